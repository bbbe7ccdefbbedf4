"""A policy's value, by carrying the law of the live threats forward."""

from collections import defaultdict
from collections.abc import Callable

from .._support.progress import Progress, tick
from .._support.validation import plural, within
from .instance import Number, outcomes
from .objectives import fraction_cost, overdue
from .policy import Law, State, later_state, reward

ADVICE = "Use simulate, which takes any number of threats."
Chances = dict[tuple[int, ...], Number]  # of each set of live threats


def check_work(first: State) -> float:
    """Estimate the operations for one allocation a state, and refuse too many."""
    n, rounds = first.instance.n, first.objective.horizon
    # There are 2**n live sets, and 3**n pairs of a set and what is left of it.
    work = n * 1.0 if rounds == 1 else 2.0 ** min(n, 500) * n
    work += 3.0 ** min(n, 500) * (1 if rounds is None else max(0, rounds - 2))
    work *= 5 * fraction_cost(first.instance, first.objective) if first.exact else 1
    within(f"Evaluating it on {plural(n, 'threat')}", work, 3e7, "operations", ADVICE)
    return work


def policy_value(
    law_in: Callable[[State], Law], first: State, progress: Progress
) -> Number:
    """Return the value of the policy whose law in each state is ``law_in(state)``."""
    work, rounds = check_work(first), first.objective.horizon
    opening = law_in(first)
    if first.exact or rounds != 1:
        work *= len(opening)
        within("Evaluating this random policy", work, 1e9, "operations", ADVICE)
    follow = _expected_reward if rounds else _expected_time
    return follow(lambda s: opening if s == first else law_in(s), first, progress)


def _expected_time(
    law_in: Callable[[State], Law], first: State, progress: Progress
) -> Number:
    """Add up the rounds spent with each set of live threats, the largest sets first."""
    instance, time = first.instance, 0 * first.q[0]
    reach: list[Chances] = [defaultdict(int) for _ in range(instance.n + 1)]  # by size
    reach[-1][first.alive] = time + 1
    for m in range(instance.n, 0, -1):
        for k, (alive, mass) in enumerate(reach[m].items()):
            progress.update(1 - (m - k / len(reach[m])) / instance.n)
            moves: Chances = defaultdict(int)
            for x, chance in law_in(later_state(first, alive)).items():
                tick()
                for S, p in outcomes(instance, alive, x, first.exact):
                    moves[S] += chance * p
            moves.pop(alive, None)
            if not moves:
                raise ValueError(
                    f"policy never fires while the threats {alive} are alive"
                )
            rounds = mass / sum(moves.values())  # The wait for a change is geometric.
            time += rounds
            for S, p in moves.items():
                reach[len(S)][S] += rounds * p
    return time


def _expected_reward(
    law_in: Callable[[State], Law], first: State, progress: Progress
) -> Number:
    """Add up what each round earns, until the deadline."""
    value, rounds = 0 * first.q[0], first.rounds_left or 0
    now: Chances = {first.alive: value + 1}
    for elapsed in range(rounds):
        after: Chances = defaultdict(int)
        for k, (alive, mass) in enumerate(now.items()):
            progress.update((elapsed + k / len(now)) / rounds)
            if not alive or overdue(first.objective, alive, elapsed):
                continue
            state = later_state(first, alive, elapsed)
            for x, chance in law_in(state).items():
                tick()
                weight = mass * chance
                value += weight * reward(state, x)
                if state.rounds_left != 1:
                    for S, p in outcomes(first.instance, alive, x, first.exact):
                        after[S] += weight * p
        now = after
    return value

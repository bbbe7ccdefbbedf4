"""The paper's simple rules, in plain Python."""

import heapq
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

from .._support.progress import Progress, tick
from .._support.validation import one_of, within
from .instance import Allocation, Number, all_allocations
from .objectives import deadlines
from .policy import Law, Policy, State, check_law_size

TIE = 1e-12  # Floats this close, relatively, are tied: 0.7**2 is not quite 0.49.


@dataclass(frozen=True)
class SteepestAscent(Policy):
    """Give each effector in turn to the live threat with the lowest score."""

    ties: str = "random"

    def __post_init__(self) -> None:
        one_of("ties", self.ties, "random", "index", "hardest")

    def score(self, state: State, i: int, x: int) -> Number:
        """Threat ``i``'s score when it has ``x`` effectors: here Algorithm 1's.

        In floats it is the logarithm, which cannot overflow.
        """
        if x == 0:
            return 0
        if state.exact:
            q = state.q[i]
            return (q**-x - 1) / (1 - q) if q else math.inf
        rate = state.instance.rates[i]
        return x * rate + math.log(math.expm1(-x * rate) / math.expm1(-rate))

    def ascend(
        self, state: State, among: Sequence[int], start: Allocation
    ) -> tuple[list[int], list[int], int]:
        """Add one round's effectors to ``start``, as far as the scores decide.

        Returns the sum, the threats that tie for the last effectors, in order of
        priority, and how many of them get one.
        """
        x, left = list(start), state.capacity
        slack = 1 if state.exact else 1 + TIE

        def entry(i: int) -> tuple[Number, int, int]:
            # Once served, threats with q = 0 all score infinity, and share evenly.
            score = self.score(state, i, x[i])
            return score, x[i] if score == math.inf else 0, i

        queue = sorted(map(entry, among))
        while True:
            lowest, level, _ = queue[0]
            tied = []
            while queue and queue[0][0] <= lowest * slack and queue[0][1] == level:
                tied.append(heapq.heappop(queue)[2])
            if len(tied) >= left:
                tied.sort(
                    key=lambda i: (-state.q[i] if self.ties == "hardest" else 0, i)
                )
                return x, tied, left
            tick()
            for i in tied:
                x[i] += 1
                heapq.heappush(queue, entry(i))
            left -= len(tied)

    def _round(self, state: State, among: Sequence[int], start: Allocation) -> Law:
        x, tied, extra = self.ascend(state, among, start)
        tied = tied if self.ties == "random" else tied[:extra]
        count = math.comb(len(tied), extra)
        check_law_size(count, len(x))
        chance = Fraction(1, count)
        return {
            tuple([a + (i in lucky) for i, a in enumerate(x)]): chance
            for lucky in map(set, combinations(tied, extra))
        }

    def __call__(self, state: State) -> Law:
        return self._round(state, state.alive, (0,) * state.instance.n)


class Fair(SteepestAscent):
    """Fair allocation: spread the effectors evenly over the live threats.

    Parameters
    ----------
    ties : {"random", "index", "hardest"}
        Who gets the last effectors when several threats have the same claim: a uniform
        choice among the candidate allocations (the paper's rule), the lowest indices,
        or the largest difficulties and then the lowest indices.

    Examples
    --------
    >>> wta.Fair().allocations(wta.Instance([0.2, 0.9], capacity=3))
    {(2, 1): 0.5, (1, 2): 0.5}
    """

    def score(self, state: State, i: int, x: int) -> Number:
        return x


class GreedySL(SteepestAscent):
    r"""Algorithm 1: maximise the chance that this round neutralises every threat.

    The next effector goes to the smallest :math:`s_i = \sum_{k=1}^{x_i} q_i^{-k}`. With
    fewer effectors than threats, the tie rule picks who gets one. A threat with
    :math:`q_i = 0` gets a second only if no other kind is alive.

    Parameters
    ----------
    ties : {"random", "index", "hardest"}
        As for :class:`Fair`. In floats, scores within one part in :math:`10^{12}` tie.

    Examples
    --------
    >>> wta.GreedySL().allocations(wta.Instance([0.7, 0.4], capacity=4))
    {(2, 2): 1.0}
    """


class GreedyEA(SteepestAscent):
    r"""Algorithm 2: maximise the expected effective assignments of this round.

    The next effector goes to the largest :math:`q_i^{x_i}`.

    Parameters
    ----------
    ties : {"random", "index", "hardest"}
        As for :class:`GreedySL`.

    Examples
    --------
    >>> wta.GreedyEA().allocations(wta.Instance([0.7, 0.49], capacity=4))
    {(3, 1): 0.5, (2, 2): 0.5}
    """

    def score(self, state: State, i: int, x: int) -> Number:
        if state.exact:
            return state.q[i] ** -x if state.q[i] or x == 0 else math.inf
        return x * state.instance.rates[i]


class DeadlineGreedy(SteepestAscent):
    """Algorithm 3, as we read its intent: plan backwards from the last deadline.

    Each round ``r``, from the last to the first, is given by Algorithm 1's score to the
    threats whose deadline is at least ``r``, counting what later rounds have promised
    them. The plan for the first round is played. It needs an objective with a deadline.

    Parameters
    ----------
    ties : {"random", "index", "hardest"}
        As for :class:`GreedySL`, applied in each round of the plan.

    Examples
    --------
    >>> instance = wta.Instance([0.5, 0.5], capacity=4)
    >>> wta.DeadlineGreedy().allocations(instance, wta.SLM([1, 3]))
    {(4, 0): 1.0}
    """

    def __call__(self, state: State) -> Law:
        n, steps = state.instance.n, rounds_needed(self, state) * state.capacity
        within("The plan", steps, 1e7, "steps", "Use a shorter deadline, or GreedySL.")
        due = [tau - state.elapsed for tau in deadlines(state.objective, n)]
        plans: Law = {(0,) * n: Fraction(1)}
        with Progress("Planning"):
            for r in range(max(due[i] for i in state.alive), 0, -1):
                among = [i for i in state.alive if due[i] >= r]
                longer: Law = defaultdict(Fraction)
                for later, p in plans.items():
                    for total, chance in self._round(state, among, later).items():
                        first = tuple(a - b for a, b in zip(total, later, strict=True))
                        longer[total if r > 1 else first] += p * chance
                    check_law_size(len(longer), n)
                plans = dict(longer)
        return plans


@dataclass(frozen=True)
class RandomAllocation(Policy):
    """Send each effector to a live threat chosen uniformly and independently.

    Examples
    --------
    >>> wta.RandomAllocation().allocations(wta.Instance([0.2, 0.9], capacity=2))
    {(0, 2): 0.25, (1, 1): 0.5, (2, 0): 0.25}
    """

    def __call__(self, state: State) -> Law:
        m, C = len(state.alive), state.capacity
        advice = "Give simulate the policy itself, not a function that calls it."
        within("The law", C, 1e3, "effectors a round", advice)
        check_law_size(math.comb(C + m - 1, C), state.instance.n)
        ways = math.factorial
        return {
            state.expand(x): Fraction(ways(C) // math.prod(map(ways, x)), m**C)
            for x in all_allocations(m, C)
        }


def rounds_needed(policy: Policy, state: State) -> int:
    """The rounds left, for a policy that cannot do without a deadline."""
    if state.rounds_left is None:
        raise ValueError(
            f"{policy} plans towards a deadline, so objective must be SLM(deadline) "
            "or EAM(deadline)"
        )
    return state.rounds_left

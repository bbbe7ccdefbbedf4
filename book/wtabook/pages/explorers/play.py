"""An engagement that the reader plays against the optimal policy."""

import math
from fractions import Fraction
from typing import Any

from wtabook.pages.engagement import draw_engagement
from wtabook.pages.explorers.frame import present, too_large
from wtabook.pages.figures import figure
from wtabook.pages.text import number, vector
from wtalib._support.validation import whole
from wtalib.model import Allocation, Instance, all_allocations
from wtalib.plain import bellman
from wtalib.plain.objectives import DTM, EAM, SLM, Objective, check_problem, overdue
from wtalib.plain.policy import State, first_state
from wtalib.plain.rules import Fair
from wtalib.simulator import Engagement, trace

GAMES = 10
MAX_WORK = 6e4  # terms of the Bellman equations
MAX_MOVES = 25_000  # over all games
ADVICE = "Choose fewer or easier threats, a smaller capacity or a shorter deadline."
WORDS = {  # the aim, the outlook, and the unit of a cost
    "DTM": (
        "Neutralise every threat in as few rounds as you can.",
        "the expected number of rounds to go is {}",
        "rounds",
    ),
    "SLM": (
        "Neutralise every threat by {}.",
        "your chance of survival is {}%",
        "percentage points",
    ),
    "EAM": (
        "Make as many effective assignments as you can by {}.",
        "the expected number still to come is {}",
        "effective assignments",
    ),
}


def play_engagement(instance: Instance, objective: Objective, seed: int = 0) -> None:
    """Display a game: the reader allocates each round, and learns what that cost.

    The cost of a choice is the expected value that it gives away, if every later round
    is played optimally. At the end the reader sees the hidden demands, and how the
    optimal policy fared against them.

    Parameters
    ----------
    instance : Instance
    objective : DTM, SLM or EAM
    seed : int
        There are up to ten engagements, with the demands that :func:`wtalib.trace`
        draws from ``seed``, ``seed + 1``, and so on.
    """
    check_problem(instance, objective)
    seed = whole("seed", seed, least=0)
    if bellman.work(instance, objective) > MAX_WORK:
        return too_large(ADVICE)
    game = _Game(instance, objective)
    games, played = [], []
    for k in range(GAMES):
        demands = trace(instance, Fair(), SLM(1), seed + k).demands
        if not (nodes := game.tree(demands)):
            break
        played.append(trace(instance, game.optimal, objective, demands=demands))
        can_clear = any(node.get("alive") == () for node in nodes)
        hopeless = isinstance(objective, SLM) and not can_clear
        summary = _summary(played[-1], objective)
        games.append({"nodes": nodes, "hopeless": hopeless, **summary})
    if not games:
        return too_large(ADVICE)

    deadline = getattr(objective, "deadline", 0)
    due = (
        f"its own deadline: rounds {vector(deadline)}"
        if isinstance(deadline, tuple)
        else f"the end of round {deadline}"
    )
    table = {
        "aim": WORDS[objective.name][0].format(due),
        "q": [number(q) for q in instance.q],
        "capacity": instance.capacity,
        "positions": game.positions,
        "games": games,
    }
    fig, ax = figure(height=1.3 + 0.5 * instance.n)
    draw_engagement(ax, instance, played[0])
    fig.suptitle(f"The optimal policy for {objective}: {games[0]['result']}", size=11)
    present(
        "play",
        "Play an engagement",
        table,
        fig,
        alt="""One engagement under the optimal policy, with a row for each threat and a
        mark for each effector: a miss, a hit or a wasted one.""",
        advice=ADVICE,
    )


def _summary(played: Engagement, objective: Objective) -> dict[str, Any]:
    return {
        "demands": played.demands,
        "optimal": played.allocations,
        "result": _result(objective, round(played.value)),
    }


def _result(objective: Objective, value: int) -> str:
    if isinstance(objective, SLM):
        return "survived" if value else "did not survive"
    unit = "effective assignment" if isinstance(objective, EAM) else "round"
    return f"{value} {unit}{'s' * (value != 1)}"


class _Game:
    """What each choice costs, which all engagements share, and where it leads."""

    def __init__(self, instance: Instance, objective: Objective) -> None:
        self.instance, self.objective = instance, objective
        self.solved = bellman.Bellman(first_state(instance, objective, exact=True))
        self.positions: list[dict[str, Any]] = []
        self.known: dict[State, tuple[int, list[Allocation]]] = {}
        self.moves = 0

    def optimal(self, state: State) -> Allocation:
        """Of the optimal allocations, the most even."""
        best = self.solved.optima[state.alive, state.elapsed]
        return max(best, key=lambda x: (-sum(a * a for a in x), x))

    def cost(self, state: State, x: Allocation) -> Fraction:
        """What playing ``x`` for one round gives away."""
        best = self.solved.V[state.alive, state.elapsed]
        loss = abs(self.solved.value_of(state, x) - best)
        if isinstance(self.objective, DTM):  # x is repeated until a threat falls.
            loss *= 1 - math.prod(state.q[i] ** x[i] for i in state.alive)
        return loss

    def position(self, state: State) -> tuple[int, list[Allocation]]:
        """The place of ``state`` in ``positions``, and the choices that it offers."""
        if state not in self.known:
            splits = all_allocations(len(state.alive), state.capacity)
            choices = [state.expand(x) for x in splits]
            _, outlook, unit = WORDS[self.objective.name]
            scale = 100 if isinstance(self.objective, SLM) else 1
            value = scale * self.solved.V[state.alive, state.elapsed]
            costs = [scale * self.cost(state, x) for x in choices]
            self.known[state] = len(self.positions), choices
            self.positions.append(
                {
                    "alive": state.alive,
                    "outlook": outlook.format(number(value)),
                    "best": vector(self.optimal(state)),
                    "choices": [",".join(map(str, x)) for x in choices],
                    "costs": [number(cost, 3) if cost else 0 for cost in costs],
                    "unit": unit,
                }
            )
        return self.known[state]

    def tree(self, demands: tuple[int, ...]) -> list[dict[str, Any]]:
        """Every way to play against ``demands``, or nothing if there are too many.

        A node has a position, and the node that follows each choice; or it is an end.
        """
        objective, nodes = self.objective, []
        queue = [(0, demands)]  # the rounds played, and what each threat still needs
        places = {queue[0]: 0}
        for rounds, needs in queue:
            alive = tuple(i for i, need in enumerate(needs) if need)
            clock = rounds if objective.horizon else 0
            node: dict[str, Any]
            if not alive or overdue(objective, alive, clock):
                met = sum(demands) - sum(needs)
                value = {"DTM": rounds, "SLM": not alive, "EAM": met}[objective.name]
                node = {"alive": alive, "result": _result(objective, value)}
                self.moves += 12  # An end takes the room of about so many moves.
            else:
                state = State(self.instance, objective, alive, clock, exact=True)
                position, choices = self.position(state)
                node = {"position": position, "next": []}
                self.moves += 6 + len(choices)
                for x in choices:
                    left = (max(0, need - a) for need, a in zip(needs, x, strict=True))
                    after = rounds + 1, tuple(left)
                    if after not in places:
                        places[after] = len(queue)
                        queue.append(after)
                    node["next"].append(places[after])
            if self.moves > MAX_MOVES:
                return []
            nodes.append(node)
        return nodes

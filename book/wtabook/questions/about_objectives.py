"""Questions on the three objectives: a policy's value, and the Bellman equation."""

from fractions import Fraction

from wtabook.questions import by_hand
from wtabook.questions.asking import Posed, question
from wtabook.questions.by_hand import Allocation, Difficulties
from wtabook.questions.drawing import Draw
from wtabook.questions.typesetting import equals, setting, table, tex

SPLITS = [(1, 2), (2, 1), (2, 2), (1, 3), (3, 1), (2, 3), (3, 2)]
LEFT_ALIVE = ["Neither", "Threat 1", "Threat 2", "Both"]


def _policy(q: Difficulties, x: Allocation) -> str:
    return (
        f"{setting(q, sum(x))} A policy plays the split $x = {tex(x)}$ while both are "
        "alive, and fires every effector at a threat that is left alone."
    )


def _law(q: Difficulties, x: Allocation) -> list[Fraction]:
    """The chances of the cases in ``LEFT_ALIVE``."""
    a, b = by_hand.staying(q, x)
    return [(1 - a) * (1 - b), a * (1 - b), (1 - a) * b, a * b]


def _mean(law: list[Fraction], values: list[Fraction]) -> Fraction:
    return sum((p * v for p, v in zip(law, values, strict=True)), Fraction())


def _cases(columns: dict[str, list[Fraction]]) -> str:
    return table(
        ["Left alive", *columns], zip(LEFT_ALIVE, *columns.values(), strict=True)
    )


def _opening(q: Difficulties, x: Allocation) -> str:
    a, b = map(tex, by_hand.staying(q, x))
    return f"After one round the threats are alive with chances ${a}$ and ${b}$."


@question(minutes=8)
def defusing_time(draw: Draw) -> Posed:
    """The defusing time of a policy."""
    q, x = draw.difficulties(2, 20), draw.choice(SPLITS)
    _, first, second, both = map(tex, law := _law(q, x))
    alone = [1 / (1 - a ** sum(x)) for a in q]
    known = 1 + law[1] * alone[0] + law[2] * alone[1]
    answer = known / (1 - law[3])
    statement = f"{_policy(q, x)} What is its mean defusing time?"
    solution = rf"""
        A lone threat takes $1/(1 - q_i^{sum(x)})$ rounds on average, which is
        ${tex(alone[0])}$ for threat 1 and ${tex(alone[1])}$ for threat 2.
        {_opening(q, x)}

        {_cases({"Chance": law})}

        If both stay alive, we are back at the start. So the mean time $V$ satisfies
        $V = 1 + {first} \times {tex(alone[0])} + {second} \times {tex(alone[1])} +
        {both}\,V$. Hence $V = {tex(known)} / {tex(1 - law[3])} {equals(answer)}$."""
    return statement, answer, solution


@question(minutes=8)
def survival(draw: Draw) -> Posed:
    """The chance of survival under a policy."""
    q, x = draw.difficulties(2, 20), draw.choice(SPLITS)
    law = _law(q, x)
    later = [Fraction(1), *(1 - a ** sum(x) for a in q), law[0]]
    answer = _mean(law, later)
    if answer > 0.98:
        return None
    statement = rf"""
        {_policy(q, x)} What is its chance of survival, with the deadline $\tau = 2$?"""
    solution = f"""
        {_opening(q, x)} In the second round, a lone threat falls with chance
        $1 - q_i^{sum(x)}$. If both are alive, they must both fall to the same split.

        {_cases({"Chance": law, "Then we survive with chance": later})}

        Multiply along each row, and add: the chance of survival is
        $V {equals(answer)}$."""
    return statement, answer, solution


@question(minutes=9)
def effective_assignments(draw: Draw) -> Posed:
    """The effective assignments of a policy."""
    q, x = draw.difficulties(2, 20), draw.choice(SPLITS)
    law = _law(q, x)
    one, two = map(by_hand.effective, q, x)
    later = [Fraction(0), *(by_hand.effective(a, sum(x)) for a in q), one + two]
    answer = one + two + _mean(law, later)
    statement = rf"""
        {_policy(q, x)} How many effective assignments does it make, on average, by the
        deadline $\tau = 2$?"""
    solution = rf"""
        Of $k$ effectors on a live threat, $1 + q_i + \dots + q_i^{{k - 1}}$ are
        effective on average. So the first round earns
        ${tex(one)} + {tex(two)} = {tex(one + two)}$. {_opening(q, x)}

        {_cases({"Chance": law, "The second round earns": later})}

        Multiply along each row and add, to get the second round's mean. The total is
        ${tex(one + two)} + {tex(_mean(law, later))} {equals(answer)}$."""
    return statement, answer, solution


@question(minutes=12)
def best_survival(draw: Draw) -> Posed:
    """The best chance of survival."""
    q, C = draw.difficulties(2, 50, 0.3), draw.integer(4, 5)
    splits = [(C - k, k) if q[0] > q[1] else (k, C - k) for k in (2, 1)]
    laws = [_law(q, x) for x in splits]
    later = [Fraction(1), *(1 - a**C for a in q), max(law[0] for law in laws)]
    values = [_mean(law, later) for law in laws]
    if max(values) > 0.98 or max(values) - min(values) < 0.001:
        return None
    names = [f"${tex(x)}$" for x in splits]
    columns = {f"Chance after {x}": law for x, law in zip(names, laws, strict=True)}
    statement = rf"""
        {setting(q, C)} What is the best chance of survival, with the deadline
        $\tau = 2$? You may assume (Theorem 1) that while both threats are alive, each
        gets an effector, and the harder one gets at least as many as the easier."""
    solution = f"""
        Two splits remain: {names[0]} and {names[1]}. Work backwards. In the last round,
        a lone threat falls with chance $1 - q_i^{C}$. If both are alive, the better
        split is the one more likely to leave neither, as the table's first row shows.

        {_cases(columns | {"Best in the last round": later})}

        Weight the last column by each of the others. Opening with {names[0]} has the
        value ${tex(values[0])}$, and with {names[1]} it is ${tex(values[1])}$. The
        larger is the optimum: $V^* {equals(max(values))}$."""
    return statement, max(values), solution

"""Questions on what a round does, on demands, and on waste."""

from fractions import Fraction
from math import prod

from wtabook.questions import by_hand
from wtabook.questions.asking import Posed, question
from wtabook.questions.drawing import Draw
from wtabook.questions.typesetting import (
    added,
    by_threat,
    equals,
    multiplied,
    setting,
    tex,
)

SMALL = [(1, 2, 2), (1, 2, 3), (2, 2, 3), (1, 3, 3), (2, 3, 3)]


@question(minutes=4)
def clear_in_one_round(draw: Draw) -> Posed:
    """Clearing every threat in one round."""
    q, x = draw.difficulties(3), draw.sample(draw.choice(SMALL))
    statement = f"""
        {setting(q, sum(x))} You play the allocation $x = {tex(x)}$. What is the chance
        that every threat falls in this round?"""
    columns = {
        "Stays alive, $q_i^{x_i}$": by_hand.staying(q, x),
        "Falls": by_hand.falling(q, x),
    }
    solution = f"""
        A threat stays alive only if all its effectors fail.

        {by_threat(columns)}

        The threats are independent, so all fall with chance
        ${by_hand.clearing_worked(q, x)}$."""
    return statement, by_hand.clearing(q, x), solution


@question(minutes=6)
def one_left_alive(draw: Draw) -> Posed:
    """One threat left alive."""
    q, x = draw.difficulties(3), draw.sample(draw.choice(SMALL))
    p = by_hand.staying(q, x)
    factors = [[p[j] if j == i else 1 - p[j] for j in range(3)] for i in range(3)]
    alone = [prod(row) for row in factors]
    answer = sum(alone)
    statement = f"""
        {setting(q, sum(x))} You play the allocation $x = {tex(x)}$. What is the chance
        that exactly one threat is alive after this round?"""
    cases = "\n".join(
        f"- Threat {i + 1} alone: ${multiplied(factors[i])} {equals(alone[i])}$."
        for i in range(3)
    )
    solution = f"""
        The chances $q_i^{{x_i}}$ of staying alive are ${tex(p)}$. For one threat to be
        left alone, it must stay alive while both the others fall.

        {cases}

        These cases exclude each other, so the chance is
        ${added(alone)} {equals(answer)}$."""
    return statement, answer, solution


@question(minutes=5)
def waste_in_one_round(draw: Draw) -> Posed:
    """The waste of one round."""
    q = draw.difficulties(3)
    x = draw.sample(
        draw.choice([(2, 2, 3), (2, 3, 3), (2, 3, 4), (2, 2, 4), (3, 3, 4)])
    )
    useful = list(map(by_hand.effective, q, x))
    answer = sum(x) - sum(useful)
    statement = f"""
        {setting(q, sum(x))} You play the allocation $x = {tex(x)}$. How many effectors
        does this round waste, on average?"""
    solution = rf"""
        An effector is effective if all those before it on its threat have failed. So
        threat $i$ has $1 + q_i + \dots + q_i^{{x_i - 1}}$ effective ones on average.

        {by_threat({"$q_i$": q, "$x_i$": x, "Effective": useful})}

        The others are wasted: ${sum(x)} - ({added(useful)}) {equals(answer)}$."""
    return statement, answer, solution


@question(minutes=5)
def replay_the_demands(draw: Draw) -> Posed:
    """An engagement, replayed from its demands."""
    C = draw.choice([12, 18, 24])
    L = draw.sample(range(1, 2 * C), 3)
    rounds = by_hand.fair_rounds(L, C)
    answer = C * len(rounds) - sum(L)
    if len(rounds) != 3 or answer < 2:
        return None
    statement = f"""
        Three threats turn out to have the demands $L = {tex(L)}$, and the capacity is
        $C = {C}$. FA plays until all have fallen. How many effectors does it waste in
        all, counting the whole of the last round?"""
    solution = rf"""
        FA does not know the demands. It spreads the effectors evenly over the live
        threats, and a threat falls once its demand is met.

        {by_hand.rounds_worked(rounds)}

        Three rounds fire $3 \times {C} = {3 * C}$ effectors, of which
        ${added(L)} = {sum(L)}$ are effective. The other ${answer}$ are wasted."""
    return statement, answer, solution


@question(minutes=7)
def time_and_waste(draw: Draw) -> Posed:
    """Time and waste."""
    q, C = draw.difficulties(3, 20), draw.integer(2, 3)
    times, demands = [1 / (1 - a**C) for a in q], [1 / (1 - a) for a in q]
    answer = C * sum(times) - sum(demands)
    statement = f"""
        {setting(q, C)} In each round, a policy fires every effector at the first live
        threat in this list. How many effectors does it waste, on average, until all
        the threats have fallen?"""
    solution = rf"""
        While it is the target, threat $i$ falls in each round with chance
        $1 - q_i^{C}$. So it takes $1/(1 - q_i^{C})$ rounds on average. Its mean demand
        is $1/(1 - q_i)$.

        {by_threat({"Mean rounds": times, "Mean demand": demands})}

        Each effector is either wasted or meets one unit of demand. So the mean waste is
        $C$ times the mean defusing time, less the mean total demand:
        ${C} \times {tex(sum(times))} - {tex(sum(demands))} {equals(answer)}$."""
    return statement, answer, solution


@question(minutes=6)
def aim_at_random(draw: Draw) -> Posed:
    """Aiming at random."""
    q, C = draw.difficulties(4, 20), draw.integer(3, 4)
    spared = [1 - (1 - a) / 4 for a in q]
    alive = [a**C for a in spared]
    answer = sum(alive, Fraction())
    statement = f"""
        {setting(q, C)} Each effector is sent to a threat drawn uniformly at random,
        independently of the others. How many threats are alive after one round, on
        average?"""
    columns = {"Spared by one": spared, f"Spared by all {C}": alive}
    solution = f"""
        An effector goes to threat $i$ and succeeds with chance $(1 - q_i)/4$. Otherwise
        it spares that threat, and the {C} effectors do so independently.

        {by_threat(columns)}

        The threats' fates are not independent, but means add all the same:
        ${added(alive)} {equals(answer)}$."""
    return statement, answer, solution

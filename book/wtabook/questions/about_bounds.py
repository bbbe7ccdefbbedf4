"""Questions on values that no policy can beat."""

from fractions import Fraction
from itertools import count, takewhile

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


@question(minutes=4)
def demand_bound(draw: Draw) -> Posed:
    """A bound on the defusing time."""
    q, C = draw.difficulties(3, 20, 0.3), draw.integer(2, 5)
    demands = [1 / (1 - a) for a in q]
    answer = sum(demands) / C
    if answer < 1.5:
        return None
    statement = f"""
        {setting(q, C)} Even with no waste, a round meets at most $C$ units of demand.
        What lower bound on every policy's mean defusing time follows from this and the
        mean total demand? Do not round it to a whole number."""
    solution = rf"""
        Every demand $L_i$ is met by the defusing time $T$, so $C\,T \ge \sum_i L_i$.
        Take means: that of $L_i$ is $1/(1 - q_i)$.

        {by_threat({"$q_i$": q, "Mean demand": demands})}

        So $\mathbb E[T] \ge ({added(demands)})/{C} {equals(answer)}$."""
    return statement, answer, solution


@question(minutes=10)
def feedback_bound(draw: Draw) -> Posed:
    """A bound from instant feedback."""
    q = draw.difficulties(4, 20, 0.05)
    if max(q) > 0.8:
        return None
    base = by_hand.clearing(q, (1,) * 4)
    one, squares = sum(q), sum(a * a for a in q)
    two = (one**2 + squares) / 2
    answer = base * (1 + one + two)
    statement = rf"""
        {setting(q, 3)} The deadline is $\tau = 2$. Suppose that you could see each
        effector's result before firing the next, with $C \tau$ effectors in all. What
        would the best chance of survival be? No real policy can do better."""
    solution = rf"""
        Nothing need be wasted, so we survive exactly when the four demands add up to at
        most 6. That allows two failures. Since $\Pr(L_i = 1 + k) = (1 - q_i)\,q_i^k$,
        each way has the chance $P = \prod_i (1 - q_i)$, times $q_i$ for each failure on
        threat $i$. Here $P = {multiplied(1 - a for a in q)} {equals(base)}$.

        - No failure contributes $1$.
        - One contributes $S = \sum_i q_i = {tex(one)}$.
        - Two contribute $\sum_{{i \le j}} q_i q_j = (S^2 + \sum_i q_i^2)/2$, which is
          $({tex(one**2)} + {tex(squares)})/2 = {tex(two)}$.

        The chance is $P (1 + {added([one, two])}) {equals(answer)}$."""
    return statement, answer, solution


@question(minutes=9)
def priced_bound(draw: Draw) -> Posed:
    """A bound from a price."""
    *q, price = draw.difficulties(4, 20, 0.2)
    gains = [list(takewhile(price.__lt__, map(a.__pow__, count()))) for a in q]
    x, C = [len(row) for row in gains], draw.integer(5, 8)
    edges = [a**j for a, k in zip(q, x, strict=True) for j in (k - 1, k)]
    if any(max(g / price, price / g) < by_hand.MARGIN for g in edges):
        return None
    if max(x) > 4 or sum(x) < 6 or not 0 < abs(sum(x) - C) <= 2:
        return None
    profits = [sum(row) - price * len(row) for row in gains]
    answer = price * C + sum(profits)
    statement = rf"""
        {setting(q, C)} Let $f_i(k)$ be the mean number of effective assignments when
        threat $i$ gets $k$ effectors. For any price $\lambda \ge 0$, no round can make
        more on average than $\lambda C + \sum_i \max_k (f_i(k) - \lambda k)$, where
        $k$ ranges over $0, 1, 2, \dots$ Find this bound for
        $\lambda = {tex(price)}$."""
    columns = {
        "Best $k$": x,
        "$f_i(k)$": list(map(sum, gains)),
        "Less the cost": profits,
    }
    solution = rf"""
        Successive effectors on threat $i$ gain $1, q_i, q_i^2, \dots$ The gains fall,
        so it is best to buy exactly those that exceed the price, ${tex(price)}$.

        {by_threat(columns)}

        The bound is ${tex(price)} \times {C} + {added(profits)} {equals(answer)}$."""
    return statement, answer, solution


@question(minutes=6)
def fair_against_oracle(draw: Draw) -> Posed:
    """Fair allocation against an oracle."""
    C = draw.choice([18, 24, 30])
    L = draw.sample(range(1, 3 * C // 2), 3)
    rounds = by_hand.fair_rounds(L, C)[:2]
    made, most = [row[2] for row in rounds], min(2 * C, sum(L))
    if len(made) < 2 or max(made) == C or sum(made) == most:
        return None
    answer = Fraction(sum(made), most)
    statement = rf"""
        Three threats turn out to have the demands $L = {tex(L)}$. The capacity is
        $C = {C}$, and the deadline is $\tau = 2$. An oracle knows the demands, and
        makes as many effective assignments as possible. What fraction of that number
        does FA make?"""
    solution = rf"""
        FA spreads the effectors evenly over the live threats.

        {by_hand.rounds_worked(rounds)}

        The oracle wastes nothing until every demand is met, so it makes
        $\min(C \tau, \sum_i L_i) = \min({2 * C}, {sum(L)}) = {most}$. The fraction is
        $({added(made)})/{most} {equals(answer)}$. Theorem 7 promises at least
        $1/\sqrt3$."""
    return statement, answer, solution

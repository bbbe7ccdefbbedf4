"""Questions on the greedy rules, SL and EA."""

from itertools import count

from wtabook.questions import by_hand
from wtabook.questions.asking import Posed, question
from wtabook.questions.by_hand import Allocation, ascend, ea_score, sl_score
from wtabook.questions.drawing import Draw
from wtabook.questions.typesetting import added, by_threat, equals, setting, tex


def _is_telling(x: Allocation) -> bool:
    """Not fair, which could be guessed, and not long to work out."""
    return max(x) - min(x) > 1 and max(x) <= 5


@question(minutes=7)
def sl_allocation(draw: Draw) -> Posed:
    """The allocation of SL."""
    q, C = draw.difficulties(3, 20), draw.integer(7, 9)
    x = ascend(q, C, sl_score)
    if x is None or not _is_telling(x):
        return None
    statement = f"""
        {setting(q, C)} Which allocation gives the best chance that every threat falls
        in this round?"""
    solution = f"That is SL's allocation (Lemma 1). {by_hand.sl_worked(q, x)}"
    return statement, x, solution


@question(minutes=5)
def ea_allocation(draw: Draw) -> Posed:
    """The allocation of EA."""
    q, C = draw.difficulties(3, 20), draw.integer(7, 9)
    x = ascend(q, C, ea_score)
    if x is None or not _is_telling(x):
        return None
    statement = f"""
        {setting(q, C)} Which allocation makes the most effective assignments in this
        round, on average?"""
    solution = f"That is EA's allocation (Lemma 1). {by_hand.ea_worked(q, x)}"
    return statement, x, solution


@question(minutes=6)
def best_round(draw: Draw) -> Posed:
    """The most that one round can earn."""
    q, C = draw.difficulties(3, 20), draw.integer(7, 9)
    x = ascend(q, C, ea_score)
    if x is None or not _is_telling(x) or x.count(1) > 1:
        return None
    earned = list(map(by_hand.effective, q, x))
    statement = f"""
        {setting(q, C)} What is the largest mean number of effective assignments that
        one round can make?"""
    solution = f"""
        With one round, EA is optimal. {by_hand.ea_worked(q, x)}

        The mean is the sum of the bold gains. Threat by threat, it is
        ${added(earned)} {equals(sum(earned))}$."""
    return statement, sum(earned), solution


@question(minutes=12)
def ea_against_sl(draw: Draw) -> Posed:
    """The wrong rule for the objective."""
    q, C = draw.difficulties(3, 20), draw.integer(6, 8)
    sl, ea = ascend(q, C, sl_score), ascend(q, C, ea_score)
    if sl is None or ea is None or max(ea) > 5:
        return None
    answer = by_hand.clearing(q, ea) / by_hand.clearing(q, sl)
    if answer > 0.98:
        return None
    statement = rf"""
        {setting(q, C)} The deadline is $\tau = 1$. What is EA's chance of survival, as
        a fraction of SL's?"""
    solution = f"""
        {by_hand.ea_worked(q, ea)}

        {by_hand.sl_worked(q, sl)}

        - EA survives with chance ${by_hand.clearing_worked(q, ea)}$.
        - SL survives with chance ${by_hand.clearing_worked(q, sl)}$.

        The fraction is the first divided by the second: ${tex(answer)}$."""
    return statement, answer, solution


@question(minutes=6)
def second_effector(draw: Draw) -> Posed:
    """A second effector for the easiest threat."""
    q = draw.difficulties(4, 20)
    bar = min(q)
    x = [next(k for k in count(1) if a**k <= bar) for a in q]
    gains = [a**j for a, k in zip(q, x, strict=True) if a != bar for j in (k - 1, k)]
    close = any(max(g / bar, bar / g) < by_hand.MARGIN for g in gains)
    if close or not 4 <= max(x) <= 6:
        return None
    statement = f"""
        Four threats have the difficulties $q = {tex(q)}$. Take the least capacity at
        which EA gives the easiest threat two effectors in the first round. Which
        allocation does EA then play?"""
    answer = tuple(k + (a == bar) for a, k in zip(q, x, strict=True))
    columns = {
        "Effectors before it": x,
        "Last of their gains": [a ** (k - 1) for a, k in zip(q, x, strict=True)],
        "Next gain": by_hand.staying(q, tuple(x)),
    }
    solution = rf"""
        EA takes the gains $1, q_i, q_i^2, \dots$ of all the threats in falling order.
        The easiest threat's second effector gains ${tex(bar)}$, so every larger gain
        comes before it.

        {by_threat(columns)}

        So ${added(x)} = {sum(x)}$ effectors go first. The capacity is ${sum(x) + 1}$,
        and the allocation is ${tex(answer)}$."""
    return statement, answer, solution

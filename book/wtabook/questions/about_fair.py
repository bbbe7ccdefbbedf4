"""Questions on fair allocation: where it is optimal, and what it loses elsewhere."""

from wtabook.questions import by_hand
from wtabook.questions.asking import Posed, question
from wtabook.questions.drawing import Draw
from wtabook.questions.typesetting import added, equals, multiplied, setting, tex


@question(minutes=7)
def fair_by_lot(draw: Draw) -> Posed:
    """Fair allocation, with the extra effectors given by lot."""
    q, C = draw.difficulties(3, 20), draw.choice([4, 5, 7])
    each, extra = divmod(C, 3)
    odd, usual = (each + 1, each) if extra == 1 else (each, each + 1)
    options = [tuple(odd if j == i else usual for j in range(3)) for i in range(3)]
    chances = [by_hand.clearing(q, x) for x in options]
    answer = sum(chances) / 3
    statement = f"""
        {setting(q, C)} FA draws uniformly among the fair allocations. What is the
        chance that every threat falls in the first round?"""
    cases = "\n".join(
        f"- ${tex(x)}$ gives ${by_hand.clearing_worked(q, x)}$." for x in options
    )
    solution = rf"""
        Three allocations are fair. Each clears all the threats with chance
        $\prod_i (1 - q_i^{{x_i}})$.

        {cases}

        They are equally likely, so the chance is
        $({added(chances)})/3 {equals(answer)}$."""
    return statement, answer, solution


@question(minutes=6)
def even_out_a_salvo(draw: Draw) -> Posed:
    """Evening out a salvo."""
    q = draw.difficulties(1, 20, 0.3) * 4
    x = tuple(draw.integer(1, 5) for _ in q)
    C = sum(x)
    each, extra = divmod(C, 4)
    fair = (each + 1,) * extra + (each,) * (4 - extra)
    answer = by_hand.clearing(q, fair) / by_hand.clearing(q, x)
    if answer < 1.05:
        return None
    statement = f"""
        Four threats all have the difficulty $q = {tex(q[0])}$, and the capacity is
        $C = {C}$. A plan for one round is $x = {tex(x)}$. By what factor does the best
        allocation multiply this plan's chance that every threat falls?"""
    solution = f"""
        In a salvo, a fair allocation is best (Theorem 2). Here that is ${tex(fair)}$,
        in any order. A threat that gets $k$ effectors falls with chance $1 - q^k$.

        - The plan gives ${by_hand.clearing_worked(q, x)}$.
        - The fair allocation gives ${by_hand.clearing_worked(q, fair)}$.

        The factor is the second divided by the first: ${tex(answer)}$."""
    return statement, answer, solution


@question(minutes=8)
def two_effectors(draw: Draw) -> Posed:
    """Two effectors a round."""
    q = draw.difficulties(3, 20, 0.05)
    falls = [1 - a for a in q]
    base = by_hand.clearing(q, (1, 1, 1))
    answer = base * (1 + sum(q))
    statement = rf"""
        {setting(q, 2)} What is the best chance of survival, with the deadline
        $\tau = 2$? You may assume (Theorem 2) that every fair policy is optimal when
        $C = 2$."""
    solution = f"""
        Open with $(1, 1, 0)$, and write $P = (1 - q_1)(1 - q_2)(1 - q_3)$, which is
        ${multiplied(falls)} {equals(base)}$. We can survive in three ways.

        - Both targets fall. Then threat 3 gets two effectors, and falls with chance
          $1 - q_3^2 = (1 - q_3)(1 + q_3)$. This way has the chance $P (1 + q_3)$.
        - Threat 1 stays alive and threat 2 falls. Then threats 1 and 3 must each fall
          to one effector. This way has the chance $P q_1$.
        - Likewise with threats 1 and 2 exchanged: $P q_2$.

        The sum is $P (1 + {added(q)}) {equals(answer)}$."""
    return statement, answer, solution


@question(minutes=10)
def fair_against_best(draw: Draw) -> Posed:
    """What fairness loses in one round."""
    q, each = draw.difficulties(3, 20), draw.integer(2, 3)
    fair, best = (each,) * 3, by_hand.ascend(q, 3 * each, by_hand.sl_score)
    if best is None or max(best) > 5:
        return None
    answer = by_hand.clearing(q, fair) / by_hand.clearing(q, best)
    if answer > 0.98:
        return None
    statement = rf"""
        {setting(q, 3 * each)} The deadline is $\tau = 1$. What is FA's chance of
        survival, as a fraction of the best chance?"""
    solution = f"""
        With one round, SL is optimal. {by_hand.sl_worked(q, best)}

        - SL survives with chance ${by_hand.clearing_worked(q, best)}$.
        - FA plays ${tex(fair)}$, for ${by_hand.clearing_worked(q, fair)}$.

        The fraction is the second divided by the first: ${tex(answer)}$."""
    return statement, answer, solution

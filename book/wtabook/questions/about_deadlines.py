"""Questions in which each threat has a deadline of its own."""

from wtabook.questions import by_hand
from wtabook.questions.asking import Posed, question
from wtabook.questions.drawing import Draw
from wtabook.questions.typesetting import (
    added,
    by_threat,
    equals,
    multiplied,
    setting,
    table,
    tex,
)


@question(minutes=7)
def two_deadlines(draw: Draw) -> Posed:
    """Equal threats with two deadlines."""
    (q,), C = draw.difficulties(1, 100, 0.6), draw.integer(2, 4)
    early = draw.integer(2, 3)
    late = early + draw.integer(1, 2)
    p = q**C
    missed, second = p**early, early * (1 - p) * p ** (late - 1)
    answer = 1 - missed - second
    if not 0.1 < answer < 0.95:
        return None
    statement = rf"""
        Two threats both have the difficulty $q = {tex(q)}$, and the capacity is
        $C = {C}$. Their deadlines are $\tau = {tex(draw.sample([early, late]))}$. What
        is the best chance of survival? You may assume (Proposition EC.2) that it is
        optimal to fire every effector at the live threat with the earlier deadline."""
    solution = rf"""
        A round fails on its target with chance $p = q^{C} {equals(p)}$. We can lose in
        two ways, which exclude each other.

        - The urgent threat is alive after its {early} rounds: $p^{early}
          {equals(missed)}$.
        - It falls in one of those rounds, and all the others up to round {late} fail:
          ${early} (1 - p)\,p^{late - 1} {equals(second)}$.

        So we survive with chance $1 - {tex(missed)} - {tex(second)}
        {equals(answer)}$."""
    return statement, answer, solution


@question(minutes=9)
def urgent_threat(draw: Draw) -> Posed:
    """An urgent threat and a patient one."""
    q, C = draw.difficulties(2, 20, 0.05), draw.integer(3, 4)
    totals = [(k, 2 * C - k) for k in range(1, C + 1)]
    values = [by_hand.clearing(q, x) for x in totals]
    *_, runner_up, answer = sorted(values)
    if answer > 0.98 or answer - runner_up < 0.001:
        return None
    order = draw.sample([0, 1])
    statement = rf"""
        {setting([q[i] for i in order], C)} Their deadlines are
        $\tau = {tex([i + 1 for i in order])}$. What is the best chance of survival?"""
    rows = (
        [x[0], *by_hand.falling(q, x), value]
        for x, value in zip(totals, values, strict=True)
    )
    solution = f"""
        Give $k$ effectors to the urgent threat, which must fall at once. The other gets
        the remaining ${C} - k$, and all {C} in round 2 if it is still alive. So we
        survive with chance $(1 - {tex(q[0])}^k)(1 - {tex(q[1])}^{{{2 * C} - k}})$.

        {table(["$k$", "The urgent one falls", "The other falls", "Both"], rows)}

        The best is $k = {values.index(answer) + 1}$, for ${tex(answer)}$."""
    return statement, answer, solution


@question(minutes=10)
def earliest_deadline_first(draw: Draw) -> Posed:
    """The earliest deadline first."""
    q, C = draw.difficulties(3, least=0.2), draw.integer(2, 3)
    due = draw.choice([(2, 3, 5), (1, 3, 5)])
    order = draw.sample(range(3))
    p = [a**C for a in q]
    base = by_hand.clearing(q, (C,) * 3)
    early, who, terms = p[0] + p[1], "on either of them", "(p_a + p_b)"
    if due[0] == 1:
        early, who, terms = p[1], "on $b$, since $a$ must fall at once", "p_b"
    parts = [1 + p[2] + p[2] ** 2, early * (1 + p[2])]
    answer = base * sum(parts)
    if answer > 0.98:
        return None
    statement = rf"""
        {setting([q[i] for i in order], C)} Their deadlines are
        $\tau = {tex([due[i] for i in order])}$. In each round, a policy fires every
        effector at the live threat with the earliest deadline. What is its chance of
        survival?"""
    solution = rf"""
        Call the threats $a$, $b$ and $c$, in the order of their deadlines. A round
        fails on its target with chance $p_i = q_i^{C}$, so
        $(p_a, p_b, p_c) = {tex(p)}$. Each
        way to survive has one successful round for each threat, with the chance
        $P = {multiplied(1 - a for a in p)} {equals(base)}$, times $p_i$ for each round
        that fails on threat $i$. Five rounds allow two failures.

        - No round fails on $a$ or $b$, and up to two fail on $c$:
          $1 + p_c + p_c^2 {equals(parts[0])}$.
        - To be done with $a$ and $b$ by round 3, just one round may fail, {who}. Then
          up to one fails on $c$: ${terms}(1 + p_c) {equals(parts[1])}$.

        The chance is $P ({added(parts)}) {equals(answer)}$."""
    return statement, answer, solution


@question(minutes=10)
def plan_backwards(draw: Draw) -> Posed:
    """Planning back from the last deadline."""
    q, C = draw.difficulties(3, 20), draw.integer(4, 5)
    due = draw.sample([1, 2, 2])
    patient = [i for i in range(3) if due[i] == 2]
    later = by_hand.ascend(q, C, by_hand.sl_score, among=patient)
    total = later and by_hand.ascend(q, C, by_hand.sl_score, later)
    if later is None or total is None or max(total) > 5:
        return None
    x = tuple(a - b for a, b in zip(total, later, strict=True))
    if max(x) == C:
        return None
    statement = rf"""
        {setting(q, C)} Their deadlines are $\tau = {tex(due)}$. The deadline greedy
        rule plans round 2 first, and then round 1. It promises each of a round's
        effectors in turn to the least score $q_i^{{-1}} + \dots + q_i^{{-k}}$, among
        the threats whose deadline allows that round. Here $k$ counts all that a threat
        has been promised so far, and $k = 0$ scores 0. Which allocation does it play in
        round 1?"""
    columns = {"Round 2": later, "Both rounds": total, "Round 1": x}
    solution = f"""
        Here are the scores, with those that win an effector in bold.

        {by_hand.ladder(q, total, by_hand.sl_score)}

        Round 2 takes the {C} least scores of threats {patient[0] + 1} and
        {patient[1] + 1}. Round 1 takes the {C} least of all that remain.

        {by_threat(columns)}

        So the rule plays ${tex(x)}$."""
    return statement, x, solution

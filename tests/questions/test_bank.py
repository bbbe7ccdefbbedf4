"""Each question against brute force, from the numbers that its statement shows."""

import hashlib
import re
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import count, product
from math import prod
from types import SimpleNamespace

import pytest
from brute import first_values, splits

from wtabook.commands.printable import to_html
from wtabook.questions import Draw, bank, tex

SEEDS = 200
each_question = pytest.mark.parametrize("name", bank.BANK)


@cache
def variants(name):
    return [bank.for_exam(bank.BANK[name], seed, "name Ann") for seed in range(SEEDS)]


def given(statement):
    """What a student reads: ``$q = (0.5, 0.2)$`` becomes ``.q``, and so on."""
    found = {}
    for name, text in re.findall(r"\$\\?(\w+) = (\([\d., ]+\)|[\d.]+)\$", statement):
        numbers = re.findall(r"[\d.]+", text)
        values = tuple(Fraction(n) if "." in n else int(n) for n in numbers)
        found[name.replace("lambda", "price")] = values if "(" in text else values[0]
    return SimpleNamespace(**found)


def shots(q, x):
    """Every sequence of hits and misses of a round, as the first hit on each threat."""

    def first_hit(a, k):
        law = Counter()
        for hits in product([False, True], repeat=k):
            chance = prod(1 - a if hit else a for hit in hits)
            law[hits.index(True) + 1 if any(hits) else None] += chance
        return law.items()

    for case in product(*map(first_hit, q, x)):
        yield prod(chance for _, chance in case), [first for first, _ in case]


@cache
def rounds(q, alive, x):
    """The chance of each set that a round leaves, and its mean effective count."""
    law, effective = Counter(), 0
    for chance, firsts in shots(q, x):
        law[tuple(i for i in alive if firsts[i] is None)] += chance
        effective += chance * sum(firsts[i] or x[i] for i in alive)
    return law, effective


def played(q, policy, objective, due=None):
    """A policy's value. "waste" is the total until every threat has fallen."""

    @cache
    def value(alive, t):
        if not alive or (due and any(due[i] <= t for i in alive)):
            return int(objective == "SLM" and not alive)
        x = policy(alive)
        law, effective = rounds(q, alive, x)
        now = {"DTM": 1, "SLM": 0, "EAM": effective, "waste": sum(x) - effective}
        if due:
            return now[objective] + sum(p * value(s, t + 1) for s, p in law.items())
        later = sum(p * value(s, t) for s, p in law.items() if s != alive)
        return (now[objective] + later) / (1 - law[alive])

    return value(tuple(range(len(q))), 0)


def all_on(g, i):
    return tuple(g.C * (j == i) for j in range(len(g.q)))


def split_value(g, objective, due=None):
    def policy(alive):
        return g.x if len(alive) == 2 else all_on(g, alive[0])

    return played(g.q, policy, objective, due)


def cleared(q, x):
    return prod(1 - a**k for a, k in zip(q, x, strict=True))


@cache
def powers(a, k):
    return sum(a**j for j in range(k))


def earned(q, x):
    return sum(map(powers, q, x))


def only_best(values):
    """The best key, which must have no rival."""
    most = max(values.values())
    (best,) = (x for x, value in values.items() if value == most)
    return best


@cache
def allocations(n, C):
    return splits(range(n), n, C)


def best_for(measure, q, C):
    return only_best({x: measure(q, x) for x in allocations(len(q), C)})


def optimum(q, C, objective, due):
    return max(first_values(q, C, objective, due).values())


def replayed(g, deadline):
    """FA's effective and wasted effectors, dealt to the live threats one at a time."""
    left, tally = list(g.L), Counter()
    for _ in range(deadline):
        alive = [i for i in range(3) if left[i] > 0]
        assert g.C % max(len(alive), 1) == 0  # or a tie rule would matter
        for i in (alive * g.C)[: g.C]:
            tally["effective" if left[i] > 0 else "wasted"] += 1
            left[i] -= 1
    return tally


def aim_at_random(g):
    aims = Counter(
        tuple(map(targets.count, range(4))) for targets in product(range(4), repeat=g.C)
    )
    alive = (ways * sum(map(pow, g.q, x)) for x, ways in aims.items())
    return sum(alive) / 4**g.C


def fair_by_lot(g):
    fair = [x for x in allocations(3, g.C) if max(x) - min(x) <= 1]
    return sum(rounds(g.q, (0, 1, 2), x)[0][()] for x in fair) / len(fair)


def even_out_a_salvo(g):
    q, options = (g.q,) * 4, {tuple(sorted(x)) for x in allocations(4, g.C)}
    return max(cleared(q, x) for x in options) / cleared(q, g.x)


def second_effector(g):
    """Sort every gain. Lemma 1 has its own test: here the brute force is too slow."""
    gains = sorted(
        ((a**k, i) for i, a in enumerate(g.q) for k in range(12)), reverse=True
    )
    for C in count(5):
        x = tuple(map([i for _, i in gains[:C]].count, range(4)))
        if x[g.q.index(min(g.q))] == 2:
            assert gains[C - 2][0] > gains[C - 1][0] > gains[C][0]
            return x


def demand_bound(g):
    """With one effector a round nothing is wasted, and the time is the total demand."""
    return min(first_values(g.q, 1, "DTM", None).values()) / g.C


def feedback_bound(g):
    demands = (L for L in product(range(1, 4), repeat=4) if sum(L) <= g.C * g.tau)
    return sum(
        prod(a ** (k - 1) * (1 - a) for a, k in zip(g.q, L, strict=True))
        for L in demands
    )


def priced_bound(g):
    profits = ({k: earned([a], [k]) - g.price * k for k in range(10)} for a in g.q)
    bound = g.price * g.C + sum(row[only_best(row)] for row in profits)
    assert bound > max(earned(g.q, x) for x in allocations(3, g.C))
    return bound


def fair_against_oracle(g):
    best = max(sum(map(min, g.L, x)) for x in allocations(3, 2 * g.C))
    return Fraction(replayed(g, 2)["effective"], best)


def plan_backwards(g):
    """Each round of the plan is the best addition to what has been promised."""
    patient = [i for i in range(3) if g.tau[i] == 2]
    later = only_best(
        {y: prod(1 - g.q[i] ** y[i] for i in patient) for y in splits(patient, 3, g.C)}
    )
    totals = {x: map(sum, zip(x, later, strict=True)) for x in allocations(3, g.C)}
    return only_best({x: cleared(g.q, total) for x, total in totals.items()})


def over_best(g, x):
    return cleared(g.q, x) / cleared(g.q, best_for(cleared, g.q, g.C))


TRUTH = {
    "clear-in-one-round": lambda g: rounds(g.q, (0, 1, 2), g.x)[0][()],
    "one-left-alive": lambda g: sum(
        rounds(g.q, (0, 1, 2), g.x)[0][i,] for i in range(3)
    ),
    "waste-in-one-round": lambda g: g.C - rounds(g.q, (0, 1, 2), g.x)[1],
    "replay-the-demands": lambda g: replayed(g, 20)["wasted"],
    "time-and-waste": lambda g: played(g.q, lambda alive: all_on(g, alive[0]), "waste"),
    "aim-at-random": aim_at_random,
    "defusing-time": lambda g: split_value(g, "DTM"),
    "survival": lambda g: split_value(g, "SLM", [g.tau] * 2),
    "effective-assignments": lambda g: split_value(g, "EAM", [g.tau] * 2),
    "best-survival": lambda g: optimum(g.q, g.C, "SLM", [g.tau] * 2),
    "fair-by-lot": fair_by_lot,
    "even-out-a-salvo": even_out_a_salvo,
    "two-effectors": lambda g: optimum(g.q, g.C, "SLM", [g.tau] * 3),
    "fair-against-best": lambda g: over_best(g, (g.C // 3,) * 3),
    "sl-allocation": lambda g: best_for(cleared, g.q, g.C),
    "ea-allocation": lambda g: best_for(earned, g.q, g.C),
    "best-round": lambda g: earned(g.q, best_for(earned, g.q, g.C)),
    "ea-against-sl": lambda g: over_best(g, best_for(earned, g.q, g.C)),
    "second-effector": second_effector,
    "demand-bound": demand_bound,
    "feedback-bound": feedback_bound,
    "priced-bound": priced_bound,
    "fair-against-oracle": fair_against_oracle,
    "two-deadlines": lambda g: optimum([g.q] * 2, g.C, "SLM", g.tau),
    "urgent-threat": lambda g: optimum(g.q, g.C, "SLM", g.tau),
    "earliest-deadline-first": lambda g: played(
        g.q, lambda alive: all_on(g, min(alive, key=g.tau.__getitem__)), "SLM", g.tau
    ),
    "plan-backwards": plan_backwards,
}


@each_question
def test_the_answer_is_exactly_that_of_brute_force(name):
    for variant in variants(name):
        assert variant.answer == TRUTH[name](given(variant.statement)), (
            variant.statement
        )


@each_question
def test_the_working_adds_up_and_reaches_the_answer(name):
    for variant in variants(name):
        assert f"{variant.plain_answer}$" in variant.solution.split("\n\n")[-1] or (
            f"plays ${variant.plain_answer}$" in variant.solution
        )
        for maths in re.findall(r"\$([^$]+)\$", variant.solution):
            sides = re.split(r"=|\\approx|\\ge", maths.replace(r"\times", "*"))
            sums = [s for s in sides if re.fullmatch(r"[\d\s.+*/()-]+", s)]
            values = [eval(" ".join(side.split())) for side in sums]
            assert values == pytest.approx(values[:1] * len(values), rel=2e-4), maths


@each_question
def test_all_its_maths_is_typeset(name):
    for variant in [*variants(name)[:30], *bank.published(bank.BANK[name])]:
        text = f"{variant.statement}\n\n{variant.solution}\n\n{variant.shown_answer}"
        assert not re.search(
            r"[$\\*]|\|--", re.sub("(?s)<math.*?</math>", "", to_html(text))
        )


@each_question
def test_variants_differ_in_numbers_and_are_alike_in_work(name):
    found = variants(name)
    pairs = sum(k * (k - 1) for k in Counter(v.statement for v in found).values())
    assert pairs / (SEEDS * (SEEDS - 1)) < 1 / 400
    lengths = [len(variant.solution) for variant in found]
    assert max(lengths) < 1.3 * min(lengths)
    for variant in found:
        assert variant.answer not in (0, 1)
        assert all(len(number) <= 4 for number in variant.numbers)  # as in 0.35


@each_question
def test_no_exam_has_the_numbers_of_the_page_of_practice(name):
    public = {variant.numbers for variant in bank.published(bank.BANK[name])}
    assert len(public) == bank.PUBLISHED
    assert not public & {variant.numbers for variant in variants(name)}


def test_the_bank_is_wide_and_the_default_is_an_hour_on_every_topic():
    assert len(bank.BANK) == sum(map(len, bank.TOPICS.values())) >= 20
    assert all(topic.keys() & set(bank.HOUR) for topic in bank.TOPICS.values())
    assert 50 <= sum(bank.BANK[name].minutes for name in bank.HOUR) <= 60


@each_question
def test_released_questions_keep_their_numbers(name):
    """Instructors hold keys that were made from these. See the top of bank.py."""
    drawn = [
        (sorted(vars(given(v.statement)).items()), v.answer) for v in variants(name)
    ]
    text = " ".join(tex(value) for row, last in drawn for _, value in [*row, (0, last)])
    assert hashlib.sha256(text.encode()).hexdigest()[:8] == PINS[name]


def test_draws_are_digests_of_the_seed_and_cover_their_range():
    digest = hashlib.sha256(b'["exam", 7, "Zo\\u00eb", 0]').hexdigest()
    assert Draw("exam", 7, "Zoë").integer(0, 10**9 - 1) == int(digest, 16) % 10**9
    draw = Draw(0)
    orders = Counter(draw.sample("abc") for _ in range(1200))
    assert len(orders) == 6
    assert all(150 < times < 250 for times in orders.values())
    with pytest.raises(TypeError, match="sort it first"):
        draw.choice({"a", "b"})


PINS = {
    "clear-in-one-round": "230b8741",
    "one-left-alive": "c7eeb9be",
    "waste-in-one-round": "c0d80e38",
    "replay-the-demands": "cabb8ece",
    "time-and-waste": "30eb30ee",
    "aim-at-random": "b239a4e2",
    "defusing-time": "a5972ada",
    "survival": "a1af3835",
    "effective-assignments": "5e6aa2e6",
    "best-survival": "fb94463c",
    "fair-by-lot": "716277ca",
    "even-out-a-salvo": "bfe10dec",
    "two-effectors": "96f01b22",
    "fair-against-best": "40be8cc1",
    "sl-allocation": "287afc46",
    "ea-allocation": "b38ce48f",
    "best-round": "99dee3fe",
    "ea-against-sl": "3470f48f",
    "second-effector": "3e6c0dc9",
    "demand-bound": "cb8a64b8",
    "feedback-bound": "08bf0cb1",
    "priced-bound": "bd42469f",
    "fair-against-oracle": "54ce0cd3",
    "two-deadlines": "e27bd4e9",
    "urgent-threat": "90842e13",
    "earliest-deadline-first": "729d0e57",
    "plan-backwards": "b774d6d4",
}

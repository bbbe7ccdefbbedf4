"""A plain brute force that shares no code with the library."""

from fractions import Fraction
from functools import cache
from itertools import product
from math import prod


def splits(alive, n, capacity):
    choices = [range(capacity + 1) if i in alive else [0] for i in range(n)]
    return [x for x in product(*choices) if sum(x) == capacity]


def first_values(q, capacity, name, due):
    """The value of each first allocation, with optimal play afterwards."""
    q, n = [Fraction(str(a)) for a in q], len(q)

    def action(alive, t, x):
        total, stay = Fraction(0), prod(q[i] ** x[i] for i in alive)
        for survives in product([0, 1], repeat=len(alive)):
            pairs = list(zip(alive, survives, strict=True))
            chance = prod(q[i] ** x[i] if s else 1 - q[i] ** x[i] for i, s in pairs)
            left = tuple(i for i, s in pairs if s)
            if name != "DTM":
                total += chance * value(left, t + 1)
            elif left != alive:
                total += chance * value(left, 0)
        if name == "EAM":
            total += sum(q[i] ** k for i in alive for k in range(x[i]))
        return (1 + total) / (1 - stay) if name == "DTM" else total

    @cache
    def value(alive, t):
        if not alive:
            return int(name == "SLM")
        if name != "DTM" and any(due[i] <= t for i in alive):
            return 0
        values = [action(alive, t, x) for x in splits(alive, n, capacity)]
        return min(values) if name == "DTM" else max(values)

    everyone = tuple(range(n))
    return {x: action(everyone, 0, x) for x in splits(everyone, n, capacity)}

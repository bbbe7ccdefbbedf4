"""The model, under the name by which notebooks import it."""

from .plain.model import (
    Allocation,
    Instance,
    Number,
    all_allocations,
    effective,
    odds,
    outcomes,
)

__all__ = [
    "Allocation",
    "Instance",
    "Number",
    "all_allocations",
    "effective",
    "odds",
    "outcomes",
]

"""Ratios of averages over sampled instances, with their standard errors."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..plain.objectives import Objective


def percentage(part: ArrayLike, whole: ArrayLike) -> tuple[float, float]:
    """Return ``100 * mean(part) / mean(whole)`` and its standard error.

    The entries are paired, with one of each for every independent instance. The error
    is the jackknife's: it comes from leaving out one instance at a time. Whatever would
    need a division by zero is NaN.

    Examples
    --------
    >>> from wtalib.experiments.ratios import percentage
    >>> percentage([1, 2, 4], [4, 8, 16])
    (25.0, 0.0)
    """
    top, bottom = np.asarray(part, float), np.asarray(whole, float)
    if top.ndim != 1 or top.shape != bottom.shape:
        raise ValueError(
            "part and whole must be flat sequences of one length, not of shapes "
            f"{top.shape} and {bottom.shape}"
        )
    if not bottom.sum():
        return math.nan, math.nan
    ratio, others = float(100 * top.sum() / bottom.sum()), bottom.sum() - bottom
    if not others.all():
        return ratio, math.nan
    without = 100 * (top.sum() - top) / others
    return ratio, math.sqrt((len(top) - 1) * without.var())


def sampled_gap(
    values: ArrayLike, best: ArrayLike, objective: Objective
) -> tuple[float, float]:
    """Return the paper's gap of ``values`` to ``best``, and its standard error.

    Both are in percent of the average of ``best``, as :func:`percentage` gives them.

    Examples
    --------
    >>> from wtalib.experiments.ratios import sampled_gap
    >>> sampled_gap([3, 6], [2, 4], wta.DTM()), sampled_gap([3, 6], [4, 8], wta.EAM(2))
    ((50.0, 0.0), (25.0, 0.0))
    """
    excess = np.asarray(values, float) - np.asarray(best, float)
    return percentage(-excess if objective.maximise else excess, best)

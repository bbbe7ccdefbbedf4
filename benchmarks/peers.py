"""The same problems, posed to other people's solvers or to plain NumPy.

Nothing here uses wtalib, so the tests also hold the library to these.
"""

from collections.abc import Sequence
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
import scipy.sparse as sparse
from numpy.typing import NDArray
from quantecon.markov import DiscreteDP
from scipy.optimize import linprog

Array = NDArray[Any]


def discrete_dp(
    q: Sequence[float], capacity: int, beta: float = 1.0, time: bool = False
) -> Any:
    """QuantEcon's model in its sparse state-action form; a state is a bit mask.

    The reward is the effective assignments of a round, or with ``time`` -1 a round.
    """
    states, rewards, blocks = [np.zeros(1, int)], [np.zeros(1)], []
    count = 2 ** len(q)
    blocks.append(sparse.csr_matrix(([1.0], ([0], [0])), shape=(1, count)))
    for state in range(1, count):
        alive = [i for i in range(len(q)) if state >> i & 1]
        cuts = np.array(
            list(combinations_with_replacement(range(capacity + 1), len(alive) - 1)),
            int,
        )
        x = np.diff(cuts, axis=1, prepend=0, append=capacity)
        difficulty = np.asarray(q)[alive]
        survives = difficulty**x
        law, after = np.ones((len(x), 1)), np.zeros(1, int)
        for k, i in enumerate(alive):
            law = np.hstack([law * (1 - survives[:, [k]]), law * survives[:, [k]]])
            after = np.concatenate([after, after + 2**i])
        block = sparse.csr_matrix(law)
        blocks.append(
            sparse.csr_matrix(
                (block.data, after[block.indices], block.indptr), (len(x), count)
            )
        )
        states.append(np.full(len(x), state))
        effective = ((1 - survives) / (1 - difficulty)).sum(axis=1)
        rewards.append(-np.ones(len(x)) if time else effective)
    actions = np.concatenate([np.arange(len(s)) for s in states])
    R, Q = np.concatenate(rewards), sparse.vstack(blocks, format="csr")
    return DiscreteDP(R, Q, beta, np.concatenate(states), actions)


def fluid_programme(
    q: Sequence[float], capacity: int, h: int, cut: float = 0.0
) -> dict[str, Any]:
    """FR-EAM as ``linprog``'s arguments, less the columns with ``q**(a - 1) < cut``."""
    n = len(q)
    t, i, a = (index.ravel() for index in np.indices((h, n, capacity + 1)))
    keep = np.asarray(q)[i] ** np.maximum(a - 1, 0) >= cut
    t, i, a = t[keep], i[keep], a[keep]
    difficulty, column = np.asarray(q)[i], np.arange(len(a))
    shape = (n * (h + 1), len(a))
    alive = sparse.csr_matrix((np.ones(len(a)), (t * n + i, column)), shape)
    carried = sparse.csr_matrix((difficulty**a, ((t + 1) * n + i, column)), shape)
    return {
        "c": -(1 - difficulty**a) / (1 - difficulty),
        "A_eq": (alive - carried)[: n * h],
        "b_eq": np.arange(n * h) < n,
        "A_ub": sparse.csr_matrix((a, (t, column)), (h, len(a))),
        "b_ub": np.full(h, capacity),
    }


def highs(programme: dict[str, Any], method: str = "highs-ipm") -> float:
    """The optimal value, or NaN if HiGHS fails or takes more than ten seconds."""
    result = linprog(**programme, method=method, options={"time_limit": 10})
    return -float(result.fun) if result.status == 0 else np.nan


def numpy_episodes(q: Array, capacity: int, runs: int, seed: int) -> Array:
    """Defusing times under EA: a loop over episodes, vectorised in each round."""
    rng = np.random.default_rng(seed)
    gains = q[:, None] ** np.arange(capacity)
    times = np.zeros(runs)
    for run in range(runs):
        need, alive = rng.geometric(1 - q), np.arange(len(q))
        while len(alive):
            best = np.argpartition(-gains[alive].ravel(), capacity - 1)[:capacity]
            need[alive] -= np.bincount(best // capacity, minlength=len(alive))
            alive = alive[need[alive] > 0]
            times[run] += 1
    return times

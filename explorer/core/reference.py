"""Reference clusterings: k-means, k-medians, and Lloyd's algorithm in any ℓp.

They use a fixed seed, so the data and k alone decide the reference, and a new seed changes only the tree.
"""

import warnings
from collections.abc import Callable
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from explorer.core.centers import best_centers
from explorer.core.checks import InputError, count
from explorer.core.costs import nearest

Progress = Callable[[float], None]

_RESTARTS = 10
_RESTART_ROWS = 20_000
_RESTART_WORK = 6e6  # rows × k × d × restarts, where every term needs a general power
_ITERATIONS = 100
_TOLERANCE = 1e-6


def no_progress(share: float) -> None:
    """The progress callback of a caller who does not watch."""


def distinct_rows(X: np.ndarray, enough: float = np.inf) -> np.ndarray:
    """The positions where a row first appears, stopping once there are `enough`."""
    first: dict[bytes, int] = {}
    for i, row in enumerate(X):
        first.setdefault((row + 0.0).tobytes(), i)  # adding zero turns -0.0 into 0.0
        if len(first) >= enough:
            break
    return np.array(list(first.values()))


def fit_centers(X: np.ndarray, k: int, p: float, progress: Progress = no_progress) -> np.ndarray:
    """k centres with a low ℓp cost. Restarts compete on a sample of large data; the best finishes on all of it."""
    distinct = distinct_rows(X, k)
    if len(distinct) < k:
        raise InputError(f"k is {k}, but the data has only {count(len(distinct), 'distinct row')}.")
    rng = np.random.default_rng(0)
    sample, size = X, max(_RESTART_ROWS, 20 * k)
    if len(X) > size:
        sample = X[np.union1d(rng.choice(len(X), size, replace=False), distinct)]
    if p == 2:
        centers = _kmeans(sample, k)
        progress(0.5)
    else:
        affordable = _RESTART_WORK * (20 if p == 1 else 1) / (sample.size * k)
        restarts, runs = int(np.clip(affordable, 2, _RESTARTS)), []
        for restart in range(restarts + 1):
            runs.append(lloyd(sample, _seeds(sample, k, p, rng) if restart else _kmeans(sample, k), p))
            progress(0.5 * restart / restarts)
        centers = min(runs, key=lambda run: run[1])[0]
    centers = lloyd(X, centers, p, lambda share: progress(0.5 + share / 2))[0]
    return centers[np.lexsort(centers.T[::-1])]


def _kmeans(X: np.ndarray, k: int) -> np.ndarray:
    from sklearn.cluster import KMeans

    span = np.ptp(X, axis=0).max() or 1.0  # squares must not overflow, whatever scale p called for
    # On one thread the result is the same on any machine, and a busy server does not stall in spin locks.
    # It warns of rows too close for its arithmetic; the exact steps that follow refill any empty cluster.
    with _thread_pools().limit(limits=1), warnings.catch_warnings(action="ignore", category=UserWarning):
        return KMeans(k, n_init=_RESTARTS, random_state=0).fit((X - X[0]) / span).cluster_centers_ * span + X[0]


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def _seeds(X: np.ndarray, k: int, p: float, rng: np.random.Generator) -> np.ndarray:
    """Greedy k-means++ in ℓp: of a few rows drawn in proportion to their cost, keep the most useful."""
    chosen = [int(rng.integers(len(X)))]
    paid = nearest(X, X[chosen], p)[1]
    while len(chosen) < k:
        rows = rng.choice(len(X), 2 + int(np.log(k)), p=paid / paid.sum() if paid.any() else None)
        trials = [(np.minimum(paid, nearest(X, X[[row]], p)[1]), row) for row in rows]
        paid, row = min(trials, key=lambda trial: trial[0].sum())
        chosen.append(row)
    return X[chosen]


def lloyd(X: np.ndarray, centers: np.ndarray, p: float, progress: Progress = no_progress) -> tuple[np.ndarray, float]:
    """Alternate assigning and re-centring until the cost stops falling. Returns the centres and their cost."""
    cost = np.inf
    for iteration in range(_ITERATIONS):
        centers, new_cost = lloyd_step(X, centers, p)
        if new_cost >= cost * (1 - _TOLERANCE):
            break
        cost = new_cost
        progress(1 - 0.9**iteration)
    return centers, new_cost


def lloyd_step(X: np.ndarray, centers: np.ndarray, p: float) -> tuple[np.ndarray, float]:
    """The next centres, and the cost of the given ones. An empty cluster restarts at the dearest row."""
    labels, paid = nearest(X, centers, p)
    cost = float(paid.sum())
    for empty in np.flatnonzero(np.bincount(labels, minlength=len(centers)) == 0):
        distance = nearest(X, X[[paid.argmax()]], p)[1]
        labels[distance < paid] = empty
        paid = np.minimum(paid, distance)
    return best_centers(X, labels, centers, p), cost

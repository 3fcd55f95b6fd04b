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
from explorer.core.weights import Weights, are_copies, of_rows, or_ones, weighted

Progress = Callable[[float], None]

_RESTARTS = 10
_RESTART_ROWS = 20_000
_RESTART_WORK = 6e6  # rows × k × d × restarts, where every term needs a general power
_ITERATIONS = 100
_TOLERANCE = 1e-6
_KMEANS_RESOLUTION = 1e-4  # scikit-learn stops once centres move by less than this share of the variance
_KMEANS_ITERATIONS = 300  # or after this many
_TIE = 1e-11  # squared distances this close, in data that spans 1, are ordered by rounding
_FEW_ROWS, _FEW_TERMS = 500, 200_000  # the terms are rows × k × d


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


def fit_centers(
    X: np.ndarray, k: int, p: float, progress: Progress = no_progress, weights: Weights = None
) -> np.ndarray:
    """k centres with a low ℓp cost. Restarts compete on a sample of large data; the best finishes on all of it."""
    distinct = distinct_rows(X, k)
    if len(distinct) < k:
        raise InputError(f"k is {k}, but the data has only {count(len(distinct), 'distinct row')}.")
    rng = np.random.default_rng(0)
    sample, sample_weights = _sample(X, weights, max(_RESTART_ROWS, 20 * k), distinct, rng)
    centers, inexact = _kmeans(sample, k, sample_weights)
    if p != 2 or inexact:
        affordable = _RESTART_WORK * (20 if p in (1, 2) else 1) / (sample.size * k)
        restarts = int(np.clip(affordable, 2, _RESTARTS))
        runs = [lloyd(sample, centers, p, weights=sample_weights)]
        for restart in range(1, restarts + 1):
            seeds, _ = _seeds(sample, k, p, sample_weights, first=int(rng.integers(len(sample))), rng=rng)
            runs.append(lloyd(sample, seeds, p, weights=sample_weights))
            progress(0.5 * restart / restarts)
        centers = min(runs, key=lambda run: run[1])[0]
    progress(0.5)
    centers = lloyd(X, centers, p, lambda share: progress(0.5 + share / 2), weights)[0]
    return centers[np.lexsort(centers.T[::-1])]


def _sample(
    X: np.ndarray, weights: Weights, size: int, kept: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, Weights]:
    """About `size` rows, among them those `kept`. Whole weights give the very sample that repeated rows would."""
    if weights is not None and are_copies(weights):
        ends = weights.cumsum().astype(np.int64)
        first_copies = ends[kept] - weights[kept].astype(np.int64)
        return X[ends.searchsorted(_some_of(int(ends[-1]), size, first_copies, rng), side="right")], None
    if len(X) <= size:
        return X, weights
    rows = _some_of(len(X), size, kept, rng)
    return X[rows], of_rows(weights, rows)


def _some_of(total: int, size: int, kept: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    return np.arange(total) if total <= size else np.union1d(rng.choice(total, size, replace=False), kept)


def is_small(X: np.ndarray, k: int) -> bool:
    """Whether importing scikit-learn would take longer than all the rest of a fit."""
    return len(X) <= _FEW_ROWS and X.size * k <= _FEW_TERMS


def _kmeans(X: np.ndarray, k: int, weights: Weights) -> tuple[np.ndarray, bool]:
    """scikit-learn's centres, and whether far-off rows have left the others too close for its arithmetic."""
    span = np.ptp(X, axis=0).max() or 1.0  # squares must not overflow, whatever scale p called for
    Z = (X - X[0]) / span
    found = _as_scikit_learn_would(Z, k) if weights is None and is_small(Z, k) else None
    centers, cost = found or _by_scikit_learn(Z, k, weights)
    mean_cost = cost / or_ones(weights, len(X)).sum()
    return centers * span + X[0], mean_cost < _KMEANS_RESOLUTION * Z.var(axis=0).sum()


def _as_scikit_learn_would(X: np.ndarray, k: int) -> tuple[np.ndarray, float] | None:
    """Its result without its import: our own steps, with its random numbers and its rule for stopping.

    None if a tie is met. Its rounding settles those, so only it can say what its result would be.
    """
    rng = np.random.RandomState(0)
    best, best_labels, least = X[:k], None, np.inf
    for _ in range(_RESTARTS):
        centers = _one_restart(X, k, rng)
        if centers is None:
            return None
        labels, paid = nearest(X, centers, 2)
        if best_labels is not None and len(np.unique(labels * k + best_labels)) == k:
            continue  # the same clusters, of which it keeps the first
        if abs(paid.sum() - least) < _TIE:
            return None
        if paid.sum() < least:
            best, best_labels, least = centers, labels, float(paid.sum())
    return best, least


def _one_restart(X: np.ndarray, k: int, rng: np.random.RandomState) -> np.ndarray | None:
    """The centres that it ends with, or None after a tie."""
    centers, lead = _seeds(X, k, 2, None, first=int(rng.random() * len(X)), rng=rng)
    resolution = _KMEANS_RESOLUTION * X.var(axis=0).mean()
    for _ in range(_KMEANS_ITERATIONS):
        if lead < _TIE or not _assigns_clearly(X, centers):
            return None
        previous, centers = centers, lloyd_step(X, centers, 2)[0]
        if ((centers - previous) ** 2).sum() <= resolution:
            break
    return centers


def _assigns_clearly(X: np.ndarray, centers: np.ndarray) -> bool:
    """Whether each row has just one nearest centre, and each centre a row."""
    distances = ((X[:, None] - centers) ** 2).sum(axis=2)  # `costs.distances` would wake the compiler
    is_nearest = distances < distances.min(axis=1, keepdims=True) + _TIE
    return bool(is_nearest.sum() == len(X) and is_nearest.any(axis=0).all())


def _by_scikit_learn(X: np.ndarray, k: int, weights: Weights) -> tuple[np.ndarray, float]:
    from sklearn.cluster import KMeans

    # On one thread the result is the same on any machine, and a busy server does not stall in spin locks.
    # It warns of rows too close for its arithmetic; the exact steps that follow refill any empty cluster.
    with _thread_pools().limit(limits=1), warnings.catch_warnings(action="ignore", category=UserWarning):
        model = KMeans(k, n_init=_RESTARTS, random_state=0).fit(X, sample_weight=weights)
    return model.cluster_centers_, model.inertia_


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def _seeds(
    X: np.ndarray, k: int, p: float, weights: Weights, *, first: int, rng: np.random.Generator | np.random.RandomState
) -> tuple[np.ndarray, float]:
    """Greedy k-means++ in ℓp: of a few rows drawn in proportion to their cost, keep the most useful.

    Also returns the narrowest lead by which a seed beat a different row.
    """
    chosen, lead = [first], np.inf
    paid = weighted(nearest(X, X[chosen], p)[1], weights)
    while len(chosen) < k:
        rows = rng.choice(len(X), 2 + int(np.log(k)), p=paid / paid.sum() if paid.any() else None)
        trials = [np.minimum(paid, weighted(nearest(X, X[[row]], p)[1], weights)) for row in rows]
        costs = np.array([trial.sum() for trial in trials])
        best = costs.argmin()
        is_other = (X[rows] != X[rows[best]]).any(axis=1)
        lead = min(lead, costs[is_other].min(initial=np.inf) - costs[best])
        paid = trials[best]
        chosen.append(rows[best])
    return X[chosen], lead


def lloyd(
    X: np.ndarray, centers: np.ndarray, p: float, progress: Progress = no_progress, weights: Weights = None
) -> tuple[np.ndarray, float]:
    """Alternate assigning and re-centring until the cost stops falling. Returns the centres and their cost."""
    cost = np.inf
    for iteration in range(_ITERATIONS):
        centers, new_cost = lloyd_step(X, centers, p, weights)
        if new_cost >= cost * (1 - _TOLERANCE):
            break
        cost = new_cost
        progress(1 - 0.9**iteration)
    return centers, new_cost


def lloyd_step(X: np.ndarray, centers: np.ndarray, p: float, weights: Weights = None) -> tuple[np.ndarray, float]:
    """The next centres, and the cost of the given ones. An empty cluster restarts at the dearest row."""
    labels, paid = nearest(X, centers, p)
    cost = float(weighted(paid, weights).sum())
    for empty in np.flatnonzero(np.bincount(labels, minlength=len(centers)) == 0):
        distance = nearest(X, X[[paid.argmax()]], p)[1]
        labels[distance < paid] = empty
        paid = np.minimum(paid, distance)
    return best_centers(X, labels, centers, p, weights), cost

"""scikit-learn's k-means. Small tables get the same centres without the wait for its import."""

import warnings
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from explorer.core.costs import nearest
from explorer.core.lloyd import draw_seeds, lloyd_step
from explorer.core.weights import Weights, or_ones

RESTARTS = 10
_RESOLUTION = 1e-4  # scikit-learn stops once centres move by less than this share of the variance
_ITERATIONS = 300  # or after this many
_TIE = 1e-11  # squared distances this close, in data that spans 1, are ordered by rounding
_FEW_ROWS, _FEW_TERMS = 500, 200_000  # the terms are rows × k × d


def is_small(X: np.ndarray, k: int) -> bool:
    """Whether importing scikit-learn would take longer than all the rest of a fit."""
    return len(X) <= _FEW_ROWS and X.size * k <= _FEW_TERMS


def kmeans(X: np.ndarray, k: int, weights: Weights) -> tuple[np.ndarray, bool]:
    """scikit-learn's centres, and whether far-off rows have left the others too close for its arithmetic."""
    span = np.ptp(X, axis=0).max() or 1.0  # squares must not overflow, whatever scale p called for
    Z = (X - X[0]) / span
    found = _as_scikit_learn_would(Z, k) if weights is None and is_small(Z, k) else None
    centers, cost = found or _by_scikit_learn(Z, k, weights)
    mean_cost = cost / or_ones(weights, len(X)).sum()
    return centers * span + X[0], mean_cost < _RESOLUTION * Z.var(axis=0).sum()


def _as_scikit_learn_would(X: np.ndarray, k: int) -> tuple[np.ndarray, float] | None:
    """Its result without its import: our own steps, with its random numbers and its rule for stopping.

    None if a tie is met. Its rounding settles those, so only it can say what its result would be.
    """
    rng = np.random.RandomState(0)
    best, best_labels, least = X[:k], None, np.inf
    for _ in range(RESTARTS):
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
    centers, lead = draw_seeds(X, k, 2, None, first=int(rng.random() * len(X)), rng=rng)
    resolution = _RESOLUTION * X.var(axis=0).mean()
    for _ in range(_ITERATIONS):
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
        model = KMeans(k, n_init=RESTARTS, random_state=0).fit(X, sample_weight=weights)
    return model.cluster_centers_, model.inertia_


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()

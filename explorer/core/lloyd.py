"""Lloyd's algorithm in any ℓp, and the seeds that it starts from."""

import numpy as np

from explorer.core.centers import best_centers
from explorer.core.costs import nearest
from explorer.core.progress import Progress, no_progress
from explorer.core.weights import Weights, weighted

_ITERATIONS = 100
_TOLERANCE = 1e-6


def draw_seeds(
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

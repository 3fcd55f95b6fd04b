"""The second stage of a fit: the reference clustering. It stands alone so that a new tree never refits it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from explorer.core.centers import best_centers
from explorer.core.checks import MAX_LEAVES, InputError, check_centers, check_choice, check_count, check_number, count
from explorer.core.costs import cluster_costs, nearest
from explorer.core.kernels import frozen
from explorer.core.problem import Problem
from explorer.core.random_cuts import merge_equal_centers
from explorer.core.reference import Progress, fit_centers, no_progress
from explorer.data.prepare import Prepared
from explorer.fit.inputs import Labels

REFERENCES = {"auto": None, "kmeans": 2.0, "kmedians": 1.0}  # the p that each is fitted for
_SAFE_BITS = 600


@dataclass(frozen=True)
class Reference:
    prepared: Prepared
    problem: Problem  # on the fitted rows, scaled, and then divided by `unit`
    centers: np.ndarray  # in the user's units
    labels: np.ndarray  # for every row, fitted or not
    names: tuple[str, ...] | None
    unit: float  # 1, unless p-th powers would overflow or vanish

    def true_cost(self, cost: Any) -> Any:
        """A cost of `problem`, in the scaled data's own units."""
        with np.errstate(all="ignore"):
            return np.where(cost == 0, 0.0, cost * np.float64(self.unit) ** self.problem.p)

    @property
    def cost(self) -> float:
        return float(self.true_cost(self.problem.cost))


def find_reference(
    prepared: Prepared,
    k: int | None,
    p: float,
    kind: str = "auto",
    centers: Any = None,
    labels: Labels | None = None,
    progress: Progress = no_progress,
) -> Reference:
    """The reference clustering: from `labels`, from `centers` (in the user's units), or fitted with k centres."""
    p, Z, names = check_number(p, "p"), prepared.Z, None
    check_choice(kind, "The reference", REFERENCES)
    if centers is not None and labels is not None:
        raise InputError("Give either reference centres or reference labels, not both.")
    if centers is not None:
        centers = check_centers(centers)
        if centers.shape[1] != Z.shape[1]:
            raise InputError(f"The centres have {count(centers.shape[1], 'column')}, but the data has {Z.shape[1]}.")
        check_count(len(centers), "The number of centres", most=MAX_LEAVES)
        centers = centers[merge_equal_centers(prepared.scaled(centers))]
    unit = _unit([Z] if centers is None else [Z, prepared.scaled(centers)], p)
    Z = Z if unit == 1 else frozen(Z / unit)
    if labels is not None:
        present, own = np.unique(labels.codes[prepared.fitted], return_inverse=True)
        names = tuple(labels.names[code] for code in present)
        names = None if names == tuple(map(str, range(len(names)))) else names
        found = frozen(best_centers(Z, own, np.zeros((len(present), Z.shape[1])), p))
        problem = Problem(Z, p, found, own, cluster_costs(Z, own, found, p), by_labels=True)
    elif centers is not None:
        problem = Problem.from_centers(Z, prepared.scaled(centers) / unit, p)
    else:
        found = fit_centers(Z, check_count(k, "k", most=MAX_LEAVES), REFERENCES[kind] or p, progress)
        problem = Problem.from_centers(Z, found, p)
    if problem.cost == 0 and (problem.centers[problem.labels] != Z).any():
        raise InputError(f"At p = {p:g} this data's costs are too small for floating point, so use a smaller p.")

    all_labels = problem.labels
    if len(Z) < len(prepared.X):
        all_labels = nearest(prepared.scaled(prepared.X) / unit, problem.centers, p)[0]
        all_labels[prepared.fitted] = problem.labels
    in_units = prepared.unscaled(problem.centers * unit) if centers is None else centers
    return Reference(prepared, problem, in_units, all_labels, names, unit)


def _unit(arrays: list[np.ndarray], p: float) -> float:
    """A power of two to divide by, which is exact, so that p-th powers of distances stay in range."""
    if p <= 4 and np.ptp(arrays[0][:1000], axis=0).max() > 1e-6 and max(max(a.max(), -a.min()) for a in arrays) < 1e30:
        return 1.0  # the usual case, told without the slower pass over each column
    low, high = np.min([a.min(axis=0) for a in arrays], axis=0), np.max([a.max(axis=0) for a in arrays], axis=0)
    bits = math.log2((high - low).max() or 1)
    if -_SAFE_BITS / 4 <= p * bits <= _SAFE_BITS:
        return 1.0
    return 2.0 ** max(math.ceil(bits - _SAFE_BITS / max(p, 2)), -1022)

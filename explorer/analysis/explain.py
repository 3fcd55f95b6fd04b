"""A fit in two stages, so that a new tree never refits the reference: `find_reference`, then `explain`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from explorer.analysis.inputs import Labels
from explorer.core.centers import best_centers
from explorer.core.checks import MAX_LEAVES, InputError, check_centers, check_choice, check_count, check_number, count
from explorer.core.costs import cluster_costs, nearest, price
from explorer.core.kernels import frozen
from explorer.core.problem import Options, Problem
from explorer.core.random_cuts import merge_equal_centers
from explorer.core.reference import Progress, distinct_rows, fit_centers, no_progress
from explorer.core.rounding import centred_thresholds, margins, rounded_thresholds
from explorer.core.steps import Growth
from explorer.core.tree import leaves_of, replaced, summed_up
from explorer.data.features import Feature
from explorer.data.prepare import Prepared, prepare
from explorer.export.rules import Rules, routing_gaps
from explorer.methods import METHODS, grow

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


@dataclass(frozen=True)
class Explanation:
    reference: Reference
    method: str | None
    growth: Growth  # as the method made it, on the problem's scale
    rules: Rules  # the same nodes, with short thresholds in the user's units
    leaves: np.ndarray  # for every row
    costs: np.ndarray  # per cluster, on the problem's scale

    @property
    def labels(self) -> np.ndarray:
        return self.rules.tree.cluster[self.leaves]

    @property
    def cost(self) -> float:
        return float(self.reference.true_cost(self.costs.sum()))

    @property
    def price(self) -> float:
        return price(self.costs.sum(), self.reference.problem.cost)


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


def explain(reference: Reference, method: str, options: Options) -> Explanation:
    return explanation_of(reference, method, grow(method, reference.problem, options), options.seed)


def explanation_of(reference: Reference, method: str | None, growth: Growth, seed: Any = None) -> Explanation:
    """Put a grown tree into the user's units, and measure it. A tree made by hand has no method."""
    prepared, problem, tree = reference.prepared, reference.problem, growth.tree
    leaves = leaves_of(tree, problem.X)
    costs = problem.costs_of(tree.cluster[leaves])
    if len(problem.X) < len(prepared.X):
        leaves = leaves_of(tree, prepared.scaled(prepared.X) / reference.unit)

    rows = margins(tree, prepared.X, leaves)
    centers = margins(tree, reference.centers, leaves_of(tree, problem.centers))
    in_units = replaced(tree, threshold=prepared.unscaled(tree.threshold * reference.unit, tree.feature))
    was_placed = method is None or METHODS[method].draws_cuts
    near = in_units.threshold if was_placed else centred_thresholds(in_units, rows, centers)
    final = routing_gaps(replaced(tree, threshold=rounded_thresholds(growth, near, rows, centers)), prepared.features)

    wrong = leaves[tree.cluster[leaves] != reference.labels]
    sizes, mistakes = (summed_up(tree, np.bincount(at, minlength=len(tree.feature))) for at in (leaves, wrong))
    rules = Rules(final, prepared.features, problem.k, reference.names, sizes, mistakes)
    result = Explanation(reference, method, growth, rules, leaves, costs)
    about: dict[str, Any] = {"method": method, "p": problem.p, "scale": prepared.scale, "n_rows": len(leaves)}
    about |= {"seed": int(seed)} if method and METHODS[method].seeded and isinstance(seed, int | np.integer) else {}
    about |= {"cost": result.cost, "reference_cost": reference.cost, "price": result.price}
    return replace(result, rules=replace(rules, about=about))


def rules_from_centers(centers: Any, features: Sequence[Feature], p: float, options: Options) -> Rules:
    """Random cuts with no data at all. A missing value counts as the median of the centres.

    The thresholds stay as drawn. With no rows to hold them, rounding could move them right up to a centre.
    """
    centers = check_centers(centers)
    if len(centers[0]) != len(features):
        raise InputError(f"The centres have {count(len(centers[0]), 'column')}, but {len(features)} are named.")
    reference = find_reference(prepare(centers[distinct_rows(centers)], features), None, p, centers=centers)
    result = explain(reference, "random", replace(options, max_leaves=None))
    rules, drawn = result.rules, result.growth.tree
    tree = routing_gaps(replaced(drawn, threshold=drawn.threshold * reference.unit), rules.features)
    about = {key: value for key, value in rules.about.items() if key in ("method", "p", "scale", "seed")}
    return replace(rules, tree=tree, rows=None, mistakes=None, about=about)


def price_in_words(value: float) -> str:
    """Completes "The rules cost …".

    >>> price_in_words(1.086), price_in_words(3.21)
    ('8.6% more than the reference', '3.2 times as much as the reference')
    """
    if value == math.inf:
        return "something, where the reference costs nothing"
    if abs(value - 1) < 1e-9:
        return "exactly as much as the reference"
    if value >= 2:
        return f"{value:,.1f} times as much as the reference" if value < 1e6 else f"{value:.1e} times the reference"
    change = f"{abs(value - 1):.1%}" if abs(value - 1) >= 0.0005 else "under 0.1%"
    return f"{change} {'more' if value > 1 else 'less'} than the reference"

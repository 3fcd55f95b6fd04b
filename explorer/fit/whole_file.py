"""The k-means price over any number of rows, in one pass and constant memory."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from explorer.core.centers import best_centers
from explorer.core.costs import cluster_costs, nearest, price
from explorer.core.tree import leaves_of, summed_up
from explorer.data.features import encode
from explorer.fit.explain import Explanation
from explorer.fit.inputs import labels_of
from explorer.rules.model import Rules
from explorer.tables.table import Table


class _Scatter:
    """Each cluster's size, mean and sum of squares about that mean, merged batch by batch (Chan's method)."""

    def __init__(self, k: int, d: int) -> None:
        self._size, self._mean, self.cost = np.zeros(k), np.zeros((k, d)), 0.0

    def add(self, Z: np.ndarray, labels: np.ndarray) -> None:
        size, mean = np.bincount(labels, minlength=len(self._size)), best_centers(Z, labels, self._mean, 2)
        share, shift = size / np.maximum(self._size + size, 1), mean - self._mean
        self.cost += float(cluster_costs(Z, labels, mean, 2).sum() + (self._size * share) @ (shift**2).sum(axis=1))
        self._size, self._mean = self._size + size, self._mean + share[:, None] * shift


def measured_on_all(result: Explanation, batches: Iterable[Table], missing: str, label: str | None) -> Rules:
    """The rules of a fit on a sample, with counts from every row, and for p = 2 costs too."""
    reference, rules = result.reference, result.rules
    problem, fills = reference.problem, np.array([feature.fill for feature in rules.features])
    ours, theirs, reference_cost = _Scatter(*problem.centers.shape), _Scatter(*problem.centers.shape), 0.0
    counts = np.zeros((2, len(rules.tree.feature)), dtype=np.int64)
    numbers = {name.casefold(): number for number, name in enumerate(reference.names or map(str, range(problem.k)))}
    for batch in batches:
        X = encode(batch, rules.features, [])
        gaps, leaves = np.isnan(X), leaves_of(rules.tree, X)
        Z = reference.prepared.scaled(np.where(gaps, fills, X)) / reference.unit
        own, paid = nearest(Z, problem.centers, problem.p)
        used = ~gaps.any(axis=1) if missing == "drop" else np.ones(len(X), dtype=bool)
        if label is not None:
            labels = labels_of(batch, label)
            given = np.array([*(numbers.get(name.casefold(), -1) for name in labels.names), -1])[labels.codes]
            own, used = np.where(given >= 0, given, own), used & (given >= 0)
            theirs.add(Z[used], own[used])
        ours.add(Z[used], rules.tree.cluster[leaves[used]])
        reference_cost += float(paid[used].sum())
        for total, reached in zip(counts, (leaves, leaves[rules.tree.cluster[leaves] != own]), strict=True):
            total += np.bincount(reached, minlength=len(total))
    about = rules.about | {"n_rows": int(counts[0].sum()), "sample_rows": len(result.leaves)}
    if problem.p == 2:
        costs = ours.cost, reference_cost if label is None else theirs.cost
        about |= {"cost": float(reference.true_cost(costs[0])), "reference_cost": float(reference.true_cost(costs[1]))}
        about["price"] = price(*costs)
    return replace(rules, rows=summed_up(rules.tree, counts[0]), mistakes=summed_up(rules.tree, counts[1]), about=about)

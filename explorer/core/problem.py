"""What a method is given: scaled rows with their reference clustering, and the user's wishes for the tree."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from explorer.core.centers import recentred_costs
from explorer.core.checks import MAX_LEAVES, InputError, check_count, check_number
from explorer.core.costs import cluster_costs, nearest
from explorer.core.kernels import frozen
from explorer.core.reference import Progress, distinct_rows, no_progress
from explorer.core.tree import ThresholdTree


@dataclass(frozen=True)
class Problem:
    """Rows `X`, the reference's centres and labels, and what each of its clusters costs.

    With `by_labels` the labels came first, and rows need not be nearest to their own centre.
    """

    X: np.ndarray
    p: float
    centers: np.ndarray
    labels: np.ndarray
    costs: np.ndarray
    by_labels: bool = False

    @classmethod
    def from_centers(cls, X: np.ndarray, centers: np.ndarray, p: float) -> "Problem":
        labels, paid = nearest(X, centers, p)
        return cls(frozen(X), float(p), frozen(centers), labels, np.bincount(labels, paid, len(centers)))

    @property
    def k(self) -> int:
        return len(self.centers)

    @property
    def cost(self) -> float:
        return float(self.costs.sum())

    @cached_property
    def distinct(self) -> np.ndarray:
        """The clusters that cuts between centres can tell apart. Two labels can share a centre."""
        return distinct_rows(self.centers)

    def costs_of(self, clusters: np.ndarray) -> np.ndarray:
        """What each cluster costs about its own best centre, given each row's cluster."""
        return recentred_costs(self.X, clusters, self.k, self.p)

    def tree_cost(self, tree: ThresholdTree, recentred: bool = True) -> float:
        """The cost of the tree's clusters, about their own best centres or about the reference's."""
        clusters = tree.predict(self.X)
        if recentred:
            return float(self.costs_of(clusters).sum())
        return float(cluster_costs(self.X, clusters, self.centers, self.p).sum())


@dataclass(frozen=True)
class Options:
    """See `ExplainableClustering`. `discard_exponent=None` turns discarding off."""

    seed: Any = 0
    max_leaves: int | None = None
    max_depth: int | None = None
    discard_exponent: float | None = 4
    n_trees: int = 100
    effort: float = 1
    progress: Progress = no_progress

    def leaves(self, k: int) -> int:
        """How many leaves the tree may have."""
        return min(self.max_leaves or k, 1 << min(self.depth, 30))

    @property
    def depth(self) -> int:
        return MAX_LEAVES if self.max_depth is None else self.max_depth

    def check(self, k: int) -> None:
        check_count(self.n_trees, "The number of trees")
        check_number(self.effort, "The effort", least=0)
        if self.discard_exponent is not None:
            check_number(self.discard_exponent, "The discard exponent")
        if self.max_leaves is not None and check_count(self.max_leaves, "The most leaves", most=MAX_LEAVES) < k:
            raise InputError(f"{k} clusters need at least {k} leaves, but the most leaves is {self.max_leaves}.")
        needed = (k - 1).bit_length()
        if self.max_depth is not None and check_count(self.max_depth, "The greatest depth", least=0) < needed:
            raise InputError(
                f"A tree of depth {self.max_depth} has at most {1 << self.max_depth} leaves, "
                f"so {k} clusters need a depth of at least {needed}."
            )

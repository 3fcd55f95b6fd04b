"""The scikit-learn face of Cutwise."""

from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from explorer.core.checks import InputError
from explorer.core.problem import Options
from explorer.data.features import has_names, plain_features
from explorer.export.diagram import to_svg
from explorer.fit.explain import explain
from explorer.fit.inputs import Labels, centers_of, labels_of, prepare_matrix, prepare_table
from explorer.fit.reference import find_reference
from explorer.tables.table import Table, array_of


class ExplainableClustering(ClusterMixin, BaseEstimator):
    """A clustering given by a small tree of threshold cuts, close in cost to a reference clustering.

    Parameters
    ----------
    n_clusters : int
        Ignored when `centers` or `reference_labels` are given.
    p : float, at least 1
        A row costs its ℓp distance to the power p: 2 is k-means, 1 is k-medians.
    method : {"refined", "random", "best_random", "imm", "emn", "greedy", "shallow", "spex", "cart", "exact"}
    centers : array or data frame of shape (k, d), optional
        Your own reference centres, in X's units.
    max_leaves : int, optional
        Above `n_clusters`, several leaves can share a cluster.
    max_depth : int, optional
    scale : {None, "standard", "robust", "minmax"}
        Costs are measured after scaling. Thresholds are in X's own units either way.
    random_state : int, NumPy generator or None
        Seeds the tree. The reference does not depend on it.
    reference : {"auto", "kmeans", "kmedians"}
        How the centres are fitted. "auto" fits them for `p`.
    missing : {"median", "drop"}
        Fill gaps with the column's median, or leave those rows out of the fit. Every row gets a cluster.
    effort : float
        How much "refined" searches, as a multiple of the default work.
    n_trees : int
        How many trees "best_random" draws.
    discard, discard_exponent
        See `random_tree`.

    Attributes
    ----------
    tree_ : ThresholdTree
        `tree_.feature` counts through `features_`.
    rules_ : explorer.export.Rules
        The tree with its column names, for exporting and saving.
    features_ : list of str
        X's columns, with each category column replaced by one feature per category.
    labels_, reference_labels_ : arrays of shape (n,)
    reference_centers_ : array of shape (k, len(features_)), in X's units
    cost_, reference_cost_, price_ : float
    notes_ : list of str
        What was filled in, left out or found odd in the data.

    Examples
    --------
    >>> X = [[23, 1.5], [25, 2.5], [44, 8.5], [47, 9.5], [68, 4.5], [71, 5.5]]
    >>> model = ExplainableClustering(n_clusters=3).fit(X)
    >>> model.labels_.tolist(), round(model.price_, 6)
    ([0, 0, 1, 1, 2, 2], 1.0)
    """

    def __init__(
        self,
        n_clusters: int = 3,
        p: float = 2,
        method: str = "refined",
        centers: Any = None,
        max_leaves: int | None = None,
        max_depth: int | None = None,
        scale: str | None = None,
        random_state: Any = 0,
        *,
        reference: str = "auto",
        missing: str = "median",
        effort: float = 1,
        n_trees: int = 100,
        discard: bool = True,
        discard_exponent: float = 4,
    ) -> None:
        self.n_clusters = n_clusters
        self.p = p
        self.method = method
        self.centers = centers
        self.max_leaves = max_leaves
        self.max_depth = max_depth
        self.scale = scale
        self.random_state = random_state
        self.reference = reference
        self.missing = missing
        self.effort = effort
        self.n_trees = n_trees
        self.discard = discard
        self.discard_exponent = discard_exponent

    def fit(self, X: Any, y: Any = None, *, reference_labels: Any = None) -> Self:
        """Fit on an array or a data frame of shape (n, d). `y` is ignored.

        Every column of a data frame is used; those that do not hold numbers count as categories.
        `reference_labels`, of shape (n,), is a clustering to explain instead of fitting one.
        """
        labels, centers = None if reference_labels is None else _labels(reference_labels), self.centers
        if has_names(X):
            validate_data(self, X, skip_check_array=True)
            if 0 in X.shape:
                raise InputError("The table is empty.")
            table = Table.from_frame(X)
            prepared = prepare_table(table, table.names, self.scale, self.missing, labels)
            centers = centers_of(Table.from_frame(centers), prepared.features) if has_names(centers) else centers
        else:
            X = validate_data(self, X, dtype=np.float64, ensure_all_finite=False)
            prepared = prepare_matrix(X, plain_features(X.shape[1]), self.scale, self.missing, labels)
        reference = find_reference(
            prepared, self.n_clusters, self.p, kind=self.reference, centers=centers, labels=labels
        )
        exponent = self.discard_exponent if self.discard else None
        options = Options(
            seed=self.random_state,
            max_leaves=self.max_leaves,
            max_depth=self.max_depth,
            discard_exponent=exponent,
            n_trees=self.n_trees,
            effort=self.effort,
        )
        result = explain(reference, self.method, options)

        self.rules_, self.tree_, self.features_ = result.rules, result.rules.tree, prepared.names
        self.labels_, self.reference_labels_ = result.labels, reference.labels
        self.reference_centers_, self.notes_ = reference.centers, list(prepared.notes)
        self.cost_, self.reference_cost_, self.price_ = result.cost, reference.cost, result.price
        self.tree_._rules = self.rules_  # type: ignore[attr-defined]  # for its diagram in a notebook
        return self

    def predict(self, X: Any) -> np.ndarray:
        """The cluster of each row. After a fit on a data frame, a data frame's columns are matched by name."""
        check_is_fitted(self)
        if has_names(X) and hasattr(self, "feature_names_in_"):
            return self.rules_.predict(X)
        return self.rules_.predict(validate_data(self, X, dtype=np.float64, ensure_all_finite=False, reset=False))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags

    def _repr_mimebundle_(self, **options: Any) -> dict[str, str]:
        """In a notebook, a fitted model shows its tree."""
        if not hasattr(self, "rules_"):
            return super()._repr_mimebundle_(**options)
        svg = to_svg(self.rules_)
        return {"text/plain": repr(self), "image/svg+xml": svg, "text/html": svg[svg.index("<svg") :]}


def _labels(values: Any) -> Labels:
    """Clusters are numbered in the sorted order of the labels."""
    values = np.asarray(values, dtype=None if hasattr(values, "dtype") else object)
    if values.ndim != 1:
        raise InputError(f"The reference labels must be one flat list, but their shape is {values.shape}.")
    return labels_of(Table.of(["labels"], [array_of(values)]), "labels")

"""SpEx-Clique (Argov and Wagner): cuts of low conductance in the graph that joins the rows of each cluster."""

import numpy as np

from explorer.core.problem import Options, Problem
from explorer.core.steps import Growth
from explorer.core.tree import TreeBuilder
from explorer.core.weights import as_copies
from explorer.methods.best_first import Criterion, grow_best_first
from explorer.methods.bins import Bins
from explorer.methods.naming import name_leaves


def spex(problem: Problem, options: Options) -> Growth:
    copies = as_copies(problem.row_weights).astype(np.float64)
    sizes = np.bincount(problem.labels, copies, problem.k)

    def conductance(low: np.ndarray, high: np.ndarray) -> np.ndarray:
        """Σ s(N − s) / Σ s(N − 1). Each term above is concave in s, so it is least at an end."""
        leaving = low * (sizes - low) if low is high else np.minimum(low * (sizes - low), high * (sizes - high))
        return leaving.sum(axis=-1) / np.maximum(high @ np.maximum(sizes - 1, 0), 1)

    def memberships(rows: np.ndarray) -> np.ndarray:
        return np.where(problem.labels[rows, None] == np.arange(problem.k), copies[rows, None], 0.0)

    criterion = Criterion(width=problem.k, vectors=memberships, least=conductance, worth_splitting=lambda counts: True)
    tree = grow_best_first(TreeBuilder().build(), Bins.of(problem.X), criterion, options.leaves(problem.k), options)
    return Growth.node_by_node(name_leaves(tree, problem))

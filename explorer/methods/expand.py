"""More leaves than clusters (ExKMC; Frost, Moshkovitz and Rashtchian): keep splitting the leaf that lowers the
fixed-centre cost most. Each side takes its best centre.
"""

import numpy as np

from explorer.core.costs import distances
from explorer.core.problem import Options, Problem
from explorer.core.steps import Growth
from explorer.core.tree import leaves_of, replaced
from explorer.methods.best_first import Criterion, grow_best_first, summed_vectors
from explorer.methods.bins import Bins


def expand(growth: Growth, problem: Problem, options: Options) -> Growth:
    """Add cuts up to the most leaves allowed. A leaf whose rows all prefer one centre is left alone."""
    start, leaves = growth.tree, options.leaves(problem.k)
    if leaves <= max(start.n_leaves, problem.k):
        return growth

    def regrets(rows: np.ndarray) -> np.ndarray:
        if problem.by_labels:
            return (problem.labels[rows, None] != np.arange(problem.k)).astype(np.float64)
        table = distances(problem.X, rows, problem.centers.copy(), problem.p)
        return (table - table.min(axis=0)).T

    criterion = Criterion(problem.k, regrets, lambda low, high: low.min(axis=-1), lambda total: total.min() > 0)
    tree = grow_best_first(start, Bins.of(problem.X), criterion, leaves, options)
    reached, cluster = leaves_of(tree, problem.X), tree.cluster.copy()
    for leaf in np.unique(reached[reached >= len(start.feature)]):
        cluster[leaf] = summed_vectors(np.flatnonzero(reached == leaf), criterion).argmin()
    step = np.where(tree.feature >= 0, (tree.left - len(start.feature)) // 2 + growth.step.max() + 1, -1)
    earlier = np.flatnonzero(start.feature >= 0)
    step[earlier] = growth.step[earlier]
    return Growth(replaced(tree, cluster=cluster), step, growth.discards)

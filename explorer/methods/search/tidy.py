"""Mending a tree between rounds: no cut that does nothing, and no cluster without a leaf."""

import numpy as np

from explorer.core.problem import Options, Problem
from explorer.core.steps import clusters_below
from explorer.core.tree import ThresholdTree, TreeBuilder, depths, leaves_of, summed_up
from explorer.methods.naming import name_leaves


def pruned(tree: ThresholdTree, problem: Problem, keep_clusters: bool = False) -> ThresholdTree:
    """The tree, level by level, without the cuts that have one cluster on both sides or no row on one.

    With `keep_clusters`, a side with no row stays if it has a cluster that no row reaches anywhere.
    """
    reached, below = leaves_of(tree, problem.X), clusters_below(tree)
    needed = np.bincount(reached, minlength=len(tree.feature))
    if keep_clusters:
        needed += (tree.feature < 0) & ~np.isin(tree.cluster, tree.cluster[reached])
    needed, builder, queue = summed_up(tree, needed), TreeBuilder(), [(0, 0)]
    for ours, node in queue:
        sides = tree.left[node], tree.right[node]
        if len(below[node]) == 1:
            builder.cluster[ours] = below[node][0]
        elif needed[sides[0]] and needed[sides[1]]:
            queue += zip(builder.split(ours, tree.feature[node], tree.threshold[node]), sides, strict=True)
        else:
            queue.append((ours, max(sides, key=needed.__getitem__)))
    return builder.build()


def with_a_leaf_per_cluster(tree: ThresholdTree, problem: Problem, options: Options) -> ThresholdTree:
    """Halve the fullest leaves until there are k, or no leaf can be split."""
    if len(np.unique(tree.cluster[tree.feature < 0])) == problem.k:
        return tree
    while tree.n_leaves < problem.k:
        reached, depth = leaves_of(tree, problem.X), depths(tree)
        for leaf in np.argsort(-np.bincount(reached), kind="stable")[: len(np.unique(reached))]:
            rows = problem.X[reached == leaf]
            if depth[leaf] < options.depth and np.ptp(rows, axis=0).any():
                f = int(np.ptp(rows, axis=0).argmax())
                values, builder = np.unique(rows[:, f]), TreeBuilder(tree)
                builder.split(leaf, f, values[(len(values) - 1) // 2])
                tree = builder.build()
                break
        else:
            break
    return name_leaves(tree, problem)

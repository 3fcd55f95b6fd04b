"""The trees that the search starts from. It never returns a dearer one than the best of them."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from explorer.core.problem import Options, Problem
from explorer.core.reference import no_progress
from explorer.core.steps import Growth
from explorer.core.tree import ThresholdTree, TreeBuilder, depths, leaves_of
from explorer.methods.between_centers import TooDeep, center_bins
from explorer.methods.cart import cart
from explorer.methods.expand import expand
from explorer.methods.greedy import DEPTH_WEIGHT, least_running_cost
from explorer.methods.mistakes import fewest_mistakes
from explorer.methods.naming import name_leaves
from explorer.methods.spex import spex

# CART and SpEx are slow on large data, and there they seldom win on cost.
_CELLS_FOR_SLOW_STARTS = 100_000


def starting_trees(problem: Problem, options: Options) -> Iterator[ThresholdTree]:
    options, bins = replace(options, progress=no_progress), center_bins(problem)
    between_centers: list[Callable[..., Growth]] = [
        partial(least_running_cost, depth_weight=DEPTH_WEIGHT),
        partial(least_running_cost, depth_weight=0.0),
        partial(fewest_mistakes, balanced=True),
        partial(fewest_mistakes, balanced=False),
    ]
    trees = []
    for method in between_centers:
        with suppress(TooDeep):
            trees.append(expand(method(problem, options, bins), problem, options).tree)
            yield trees[-1]
    if problem.by_labels or problem.X.size <= _CELLS_FOR_SLOW_STARTS or not trees:
        yield spex(problem, options).tree
        yield cart(problem, options).tree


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

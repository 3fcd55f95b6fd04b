"""The trees that the search starts from. It never returns a dearer one than the best of them."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from explorer.core.problem import Options, Problem
from explorer.core.reference import no_progress
from explorer.core.steps import Growth
from explorer.core.tree import ThresholdTree
from explorer.methods.between_centers import TooDeep, center_bins
from explorer.methods.cart import cart
from explorer.methods.expand import expand
from explorer.methods.greedy import DEPTH_WEIGHT, least_running_cost
from explorer.methods.mistakes import fewest_mistakes
from explorer.methods.spex import spex

# CART and SpEx are slow on large data, and there they seldom win on cost.
_CELLS_FOR_SLOW_STARTS = 100_000


def starting_trees(problem: Problem, options: Options) -> list[ThresholdTree]:
    options, bins = replace(options, progress=no_progress), center_bins(problem)
    running_cost = partial(least_running_cost, root=[])
    between_centers: list[Callable[..., Growth]] = [
        partial(running_cost, depth_weight=DEPTH_WEIGHT),
        partial(running_cost, depth_weight=0.0),
        partial(fewest_mistakes, balanced=True),
        partial(fewest_mistakes, balanced=False),
    ]
    trees = []
    for method in between_centers:
        with suppress(TooDeep):
            trees.append(expand(method(problem, options, bins), problem, options).tree)
    if problem.by_labels or problem.X.size <= _CELLS_FOR_SLOW_STARTS or not trees:
        trees += [spex(problem, options).tree, cart(problem, options).tree]
    return trees

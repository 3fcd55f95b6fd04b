"""The cheapest tree with k leaves, and proofs that a tree is that cheap.

`search` rules out runs of cuts by bounds, `sweeps` solves its smallest cases at p = 2, and `limits` bounds its work.
"""

import math

from explorer.core.problem import Options, Problem
from explorer.core.steps import Growth
from explorer.methods.between_centers import TooDeep
from explorer.methods.exact.limits import QUICK_WORK, Budget, GaveUp, budget_for, expected_work
from explorer.methods.exact.search import Search
from explorer.methods.greedy import greedy
from explorer.methods.naming import name_leaves

TOLERANCE = 1e-9  # a tree within this share of the least cost is the cheapest


def exact(problem: Problem, options: Options) -> Growth:
    search = Search(problem, budget_for(problem, options.progress))
    return Growth.node_by_node(name_leaves(search.tree(options.depth, _ceiling(problem, options)), problem))


def is_quick(problem: Problem, options: Options) -> bool:
    """Whether `exact` should take no more than a second or two, going by the data's shape."""
    return expected_work(problem.cut_only(options.rule_features)) <= QUICK_WORK


def proves_least(cost: float, problem: Problem, options: Options) -> bool:
    """Whether a quick search shows that no tree with k leaves, on the allowed columns and depth, costs less."""
    if cost == 0:
        return True
    if not is_quick(problem, options):
        return False
    search = Search(problem.cut_only(options.rule_features), Budget(2 * QUICK_WORK, options.progress))
    try:
        return not search.finds_cheaper(options.depth, cost * (1 - TOLERANCE))
    except GaveUp:
        return False


def _ceiling(problem: Problem, options: Options) -> float:
    """A little more than the cost of a good tree."""
    try:
        tree = greedy(problem, Options(max_depth=options.max_depth)).tree
    except TooDeep:
        return math.inf
    return math.nextafter(problem.tree_cost(tree) * (1 + TOLERANCE), math.inf)

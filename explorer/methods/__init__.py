"""The ways to build a tree. A new one is a module and a row of `METHODS`; it then appears everywhere. Internal."""

from collections.abc import Callable
from typing import NamedTuple

from explorer.core.checks import check_choice
from explorer.core.problem import Options, Problem
from explorer.core.steps import Growth
from explorer.methods import cart, exact, greedy, mistakes, oblivious, spex
from explorer.methods.expand import expand
from explorer.methods.search import refined


class Method(NamedTuple):
    grow: Callable[[Problem, Options], Growth]
    title: str
    summary: str
    follows_centers: bool = True  # each reference centre ends in the leaf of its own cluster
    draws_cuts: bool = False  # the cuts come from D_p
    seeded: bool = False
    adds_leaves: bool = False  # it handles more than k leaves itself; the others are expanded as in ExKMC


METHODS = {
    "random": Method(
        oblivious.random,
        "Random cuts",
        "The paper's algorithm. It sees only the centres, never the rows, and has a guarantee on average.",
        draws_cuts=True,
        seeded=True,
    ),
    "best_random": Method(
        oblivious.best_random,
        "Best of many random",
        "The cheapest of many random trees. Choosing it looks at the rows, so it is no longer oblivious.",
        draws_cuts=True,
        seeded=True,
    ),
    "imm": Method(mistakes.imm, "IMM", "Each cut parts the fewest rows from their own centre."),
    "emn": Method(mistakes.emn, "EMN", "Like IMM, but it favours cuts with many centres on both sides."),
    "greedy": Method(greedy.greedy, "Greedy", "Each cut adds the least cost."),
    "shallow": Method(greedy.shallow, "Shallow", "Like Greedy, but it pays a little for shorter rules."),
    "spex": Method(
        spex.spex,
        "SpEx",
        "Each cut separates the fewest pairs of rows from one cluster, for the size of its sides.",
        follows_centers=False,
        adds_leaves=True,
    ),
    "cart": Method(
        cart.cart,
        "CART",
        "An ordinary decision tree, trained to predict the reference clusters.",
        follows_centers=False,
        adds_leaves=True,
    ),
    "exact": Method(exact.exact, "Exact", "The cheapest possible tree, for small data only.", follows_centers=False),
    "refined": Method(
        refined,
        "Refined",
        "Starts from the other methods' trees, then moves cuts, leaves and centres while the real cost falls.",
        follows_centers=False,
        seeded=True,
        adds_leaves=True,
    ),
}


def grow(name: str, problem: Problem, options: Options) -> Growth:
    check_choice(name, "The method", METHODS)
    options.check(problem.k)
    method = METHODS[name]
    growth = method.grow(problem, options)
    return growth if method.adds_leaves else expand(growth, problem, options)

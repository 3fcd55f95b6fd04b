"""The plan of the search: ever fewer chains, ever cooler, on ever more of the rows."""

from typing import NamedTuple

import numpy as np

from explorer.core.checks import check_seed
from explorer.core.problem import Options, Problem
from explorer.core.steps import Growth
from explorer.core.tree import ThresholdTree, TreeBuilder, depths, leaves_of
from explorer.methods.naming import rename_clusters
from explorer.methods.search.race import DEPTH_TOLL, Heat, Sampler, race
from explorer.methods.search.starts import starting_trees
from explorer.methods.search.tidy import pruned, with_a_leaf_per_cluster

# Chains, rows per leaf, slots per feature, temperature, and share of the work.
_PLAN = [(8, 200, 128, 0.02, 0.36), (4, 400, 256, 0.012, 0.3), (2, 1000, 256, 0.006, 0.26), (2, 3600, 2048, 0.0, 0.08)]
_WORK = 1.5e9  # at effort 1, in units of about a nanosecond of one core


class _Judged(NamedTuple):
    score: float
    cost: float
    tree: ThresholdTree


def refined(problem: Problem, options: Options) -> Growth:
    rng, n = check_seed(options.seed), len(problem.X)
    if problem.k == 1:
        return Growth.node_by_node(TreeBuilder().build())

    def ranked(trees: list[ThresholdTree]) -> list[_Judged]:
        judged = (_judge(with_a_leaf_per_cluster(tree, problem, options), problem) for tree in trees)
        return sorted(judged, key=lambda entry: entry.score)

    seen = field = ranked(starting_trees(problem, options))
    ceiling = min(entry.cost for entry in field)
    patience = max(np.clip(n / 5000, 1, 2.5), problem.X.size / 2e6) ** 0.5  # a large fit is expected to take longer
    work = options.effort * min(_WORK * patience, 1e5 * n * problem.k)  # and a tiny one is soon solved
    sampler = Sampler(problem)
    for done, (chains, per_leaf, slots, temperature, share) in enumerate(_PLAN, 1):
        options.progress(done / (len(_PLAN) + 1))
        size = int(per_leaf * max(options.leaves(problem.k), 10) * max(options.effort, 1) ** 0.5)
        heat = Heat(chains, size, slots, temperature, share * work / chains)
        if ceiling > 0 and (trees := [entry.tree for entry in field if entry.tree.n_leaves > 1]):
            field = ranked([pruned(t, problem) for t in race(trees, heat, sampler, ceiling, options.depth, rng)])
            # A chain can overfit its sample, so the best tree so far stays in the race.
            field = sorted([*field, min(seen, key=lambda entry: entry.score)], key=lambda entry: entry.score)
            seen = seen + field
    best = min((entry for entry in seen if entry.cost <= ceiling), key=lambda entry: entry.score)
    return Growth.node_by_node(rename_clusters(pruned(best.tree, problem, keep_clusters=True), problem))


def _judge(tree: ThresholdTree, problem: Problem) -> _Judged:
    """The exact cost on all rows, and that cost with the toll for depth."""
    leaves = leaves_of(tree, problem.X)
    clusters = tree.cluster[leaves]
    cost = float((clusters != problem.labels).sum() if problem.by_labels else problem.costs_of(clusters).sum())
    return _Judged((cost + 1e-300) * (1 + DEPTH_TOLL * depths(tree)[leaves].mean()), cost, tree)

"""The plan of the search: a race of chains on a sample of the rows, then a finish on all of them."""

from dataclasses import dataclass

import numpy as np

from explorer.core.centers import best_centers
from explorer.core.checks import check_seed
from explorer.core.kernels import frozen, in_threads
from explorer.core.problem import Options, Problem
from explorer.core.steps import Growth
from explorer.core.tree import ThresholdTree, TreeBuilder, cuts_of, depths, leaves_of, summed_up
from explorer.methods.bins import Bins
from explorer.methods.naming import name_leaves, rename_clusters
from explorer.methods.refined.anneal import anneal
from explorer.methods.refined.starts import starting_trees, with_a_leaf_per_cluster
from explorer.methods.refined.state import Bench, Ground, state_of, tree_of
from explorer.methods.refined.sweeps import ALL, descend

# One more level of depth for every row has to save this share of the cost.
DEPTH_TOLL = 3e-4
K = dict(alpha=0.3, rebuild=0.4, relocate=0.5, heat=0.02, chains=8, work=1.2e9, sample=4000, cool=0.5, rounds=2)


def refined(problem: Problem, options: Options) -> Growth:
    if problem.k == 1:
        return Growth.node_by_node(TreeBuilder().build())
    rng, (n, d) = check_seed(options.seed), problem.X.shape
    starts = []
    for tree in starting_trees(problem, options):
        starts.append(_judge(with_a_leaf_per_cluster(tree, problem, options), problem))
        options.progress(0.02 * len(starts))
    starts.sort(key=lambda start: start.score)
    ceiling, finalists = min(start.cost for start in starts), list(starts)
    trees = [start.tree for start in starts if start.tree.n_leaves > 1]
    if trees and ceiling > 0:
        work = options.effort * min(K["work"], 4e4 * n * problem.k)
        size = int(max(K["sample"], 200 * options.leaves(problem.k)) * max(options.effort, 1) ** 0.5)
        rows = np.sort(rng.choice(n, size, replace=False)) if n > 1.5 * size else None
        race = _Race(problem, options, rows, trees, ceiling / n, 256, rng)
        chains = [trees[i % len(trees)] for i in range(K["chains"])]
        stages = int(np.log2(K["chains"]))
        heat = K["heat"]
        for stage in range(stages):
            chains = race.run(chains, heat, work / stages / len(chains))
            if rows is not None:
                chains.sort(key=lambda tree: _judge(tree, problem).score)
            chains = chains[: max(2, len(chains) // 2)]
            heat *= K["cool"]
            options.progress(0.15 + 0.7 * (stage + 1) / stages)
        race = _Race(problem, options, None, chains, ceiling / n, 2048, rng)
        chains = race.run(chains, 0.0, 0.1 * work + options.effort * 30 * n * d)
        finalists += [_judge(_pruned(tree, problem), problem) for tree in chains]
    best = min((entry for entry in finalists if entry.cost <= ceiling), key=lambda entry: entry.score)
    return Growth.node_by_node(rename_clusters(_pruned(best.tree, problem), problem))


@dataclass(frozen=True)
class _Judged:
    tree: ThresholdTree
    cost: float
    score: float


def _judge(tree: ThresholdTree, problem: Problem) -> _Judged:
    leaves = leaves_of(tree, problem.X)
    cost = float((tree.cluster[leaves] != problem.labels).sum()) if problem.by_labels else problem.tree_cost(tree)
    return _Judged(tree, cost, (cost + 1e-300) * (1 + DEPTH_TOLL * depths(tree)[leaves].mean()))


class _Race:
    def __init__(self, problem, options, rows, trees, row_cost, slots, rng):
        X = problem.X if rows is None else frozen(problem.X[rows])
        wanted: list[list[float]] = [[] for _ in range(X.shape[1])]
        for tree in trees:
            for node in cuts_of(tree):
                wanted[tree.feature[node]].append(np.nextafter(tree.threshold[node], np.inf))
        bins = Bins.of(X, [np.array(edges) for edges in wanted], slots)
        labels = problem.labels if rows is None else problem.labels[rows]
        self.ground = Ground(
            X, bins.codes, bins.edges, np.zeros(1), labels, problem.by_labels, problem.p,
            DEPTH_TOLL * row_cost, row_cost * len(X) / problem.k, options.depth,
        )
        self.problem, self.rng = problem, rng

    def run(self, trees, heat, work):
        ground = self.ground

        def chain(job):
            tree, seed = job
            bench, state = Bench.of(ground, seed), state_of(tree, self.problem.centers, ground)
            descend(ground, state, 0, ALL, np.inf, 10, bench)
            best = state.copy()
            anneal(ground, state, state.copy(), best, heat, work, bench, np.array([K["alpha"], K["rebuild"], K["relocate"]]))
            return descend(ground, best, 0, ALL, np.inf, 10, bench), tree_of(best, ground)

        results = in_threads(chain, zip(trees, self.rng.integers(2**62, size=len(trees)).tolist(), strict=True))
        return [tree for _, tree in sorted(results, key=lambda result: result[0])]


def _pruned(tree: ThresholdTree, problem: Problem) -> ThresholdTree:
    return tree

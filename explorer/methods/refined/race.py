"""Running chains of the search side by side on one set of rows."""

from typing import NamedTuple

import numpy as np

from explorer.core.kernels import frozen, in_threads
from explorer.core.problem import Problem
from explorer.core.tree import ThresholdTree, cuts_of
from explorer.methods.bins import Bins
from explorer.methods.refined.anneal import anneal
from explorer.methods.refined.state import Bench, Ground, state_of, tree_of
from explorer.methods.refined.sweeps import ALL, descend

# One more level of depth for every row has to save this share of the cost.
DEPTH_TOLL = 3e-4
_SWEEPS = 8
KNOBS = np.array([0.3, 0.4, 0.5, 2.0, 1e9, 1e-6])


class Heat(NamedTuple):
    """One round of the race."""

    chains: int
    rows: np.ndarray | None  # None for all
    slots: int
    temperature: float
    work: float  # per chain


def race(
    trees: list[ThresholdTree], heat: Heat, problem: Problem, row_cost: float, max_depth: int, rng: np.random.Generator
) -> list[ThresholdTree]:
    """Improve the first few trees, each in its own chain. The result does not depend on the number of cores."""
    trees = [trees[i % len(trees)] for i in range(heat.chains)]
    X = problem.X if heat.rows is None else frozen(problem.X[heat.rows])
    labels = problem.labels if heat.rows is None else problem.labels[heat.rows]
    edges: list[list[float]] = [[] for _ in range(X.shape[1])]
    for tree in trees:
        for node in cuts_of(tree):
            edges[tree.feature[node]].append(np.nextafter(tree.threshold[node], np.inf))
    bins = Bins.of(X, [np.array(own) for own in edges], heat.slots)
    tolls = DEPTH_TOLL * row_cost, row_cost * len(X) / problem.k
    ground = Ground(X, bins.codes, bins.edges, labels, problem.by_labels, problem.p, *tolls, int(max_depth))

    def chain(job: tuple[ThresholdTree, int]) -> ThresholdTree:
        bench, state = Bench.of(ground, job[1]), state_of(job[0], problem.centers, ground)
        descend(ground, state, 0, ALL, np.inf, 2, bench)
        best = state.copy()
        anneal(ground, state, state.copy(), best, heat.temperature, heat.work, bench, KNOBS)
        descend(ground, best, 0, ALL, np.inf, _SWEEPS, bench)
        return tree_of(best, ground)

    return in_threads(chain, zip(trees, rng.integers(2**62, size=len(trees)).tolist(), strict=True))

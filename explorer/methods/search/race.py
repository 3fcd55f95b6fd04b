"""Running chains of the search side by side on one set of rows."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.core.costs import nearest
from explorer.core.kernels import frozen, in_threads
from explorer.core.problem import Problem
from explorer.core.tree import ThresholdTree, cuts_of
from explorer.methods.bins import Bins
from explorer.methods.search.anneal import anneal
from explorer.methods.search.state import Bench, Ground, state_of, tree_of
from explorer.methods.search.sweeps import ALL, descend

# One more level of depth for every row has to save this share of the cost.
DEPTH_TOLL = 3e-4
_SWEEPS = 8
_COPIED_CELLS = 1_000_000  # larger data is used where it lies


class Heat(NamedTuple):
    """One round of the race."""

    chains: int
    size: int  # about how many rows to use
    slots: int
    temperature: float
    work: float  # per chain


class Sampler:
    """Draws rows with weights. Small clusters and far-off rows can carry much of the cost, so they are drawn more."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._order = np.argsort(problem.labels.astype(np.int16), kind="stable")

    @cached_property
    def _merit(self) -> np.ndarray:
        problem = self.problem
        merit = 2 / len(problem.X) + 1 / (problem.k * np.bincount(problem.labels)[problem.labels])
        if not problem.by_labels and problem.cost > 0:
            merit += nearest(problem.X, problem.centers, problem.p)[1] / problem.cost
        return merit

    def draw(self, size: int, rng: np.random.Generator) -> tuple[np.ndarray | slice, np.ndarray]:
        """The rows come cluster by cluster, which keeps a leaf's rows together in memory."""
        X, order = self.problem.X, self._order
        if len(X) <= 1.5 * size:
            return order if X.size <= _COPIED_CELLS else slice(None), np.ones(len(X))
        chance = np.minimum(self._merit * size / self._merit.sum(), 1)[order]
        # One draw from each unit of chance gives every cluster its share, whatever order the rows are in.
        reach, drawn = chance.cumsum(), chance == 1
        drawn[reach.searchsorted(np.arange(int(reach[-1])) + rng.random(int(reach[-1])))] = True
        return order[drawn], 1 / chance[drawn]


def race(
    trees: list[ThresholdTree], heat: Heat, sampler: Sampler, cost: float, max_depth: int, rng: np.random.Generator
) -> list[ThresholdTree]:
    """Improve the first few trees, each in its own chain. The result does not depend on the number of cores."""
    trees = [trees[i % len(trees)] for i in range(heat.chains)]
    problem, (rows, weights) = sampler.problem, sampler.draw(heat.size, rng)
    X, labels = frozen(problem.X[rows]), problem.labels[rows]
    edges: list[list[float]] = [[] for _ in range(X.shape[1])]
    for tree in trees:
        for node in cuts_of(tree):
            edges[tree.feature[node]].append(np.nextafter(tree.threshold[node], np.inf))
    bins = Bins.of(X, [np.array(own) for own in edges], heat.slots)
    tolls = DEPTH_TOLL * cost / len(X), cost / problem.k
    ground = Ground(X, bins.codes, bins.edges, weights, labels, problem.by_labels, problem.p, *tolls, int(max_depth))

    def chain(job: tuple[ThresholdTree, int]) -> ThresholdTree:
        bench, state = Bench.of(ground, job[1]), state_of(job[0], problem.centers, ground)
        descend(ground, state, 0, ALL, np.inf, np.inf, 2, bench)
        best = state.copy()
        anneal(ground, state, state.copy(), best, heat.temperature, heat.work, bench)
        descend(ground, best, 0, ALL, np.inf, np.inf, _SWEEPS, bench)
        return tree_of(best, ground)

    return in_threads(chain, zip(trees, rng.integers(2**62, size=len(trees)).tolist(), strict=True))

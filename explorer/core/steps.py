"""The record of how a tree grew, and what each step cost."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from explorer.core.costs import nearest
from explorer.core.tree import ThresholdTree, cuts_of


class Discard(NamedTuple):
    """A cut that the discard rule dropped just before `step`."""

    step: int
    feature: int
    threshold: float


@dataclass(frozen=True)
class Growth:
    """A tree with the step, from 0, at which each node was split (-1 at leaves). Nodes of a step share one cut."""

    tree: ThresholdTree
    step: np.ndarray
    discards: tuple[Discard, ...] = ()

    @classmethod
    def node_by_node(cls, tree: ThresholdTree) -> "Growth":
        """One cut per step, in the order in which the tree's builder made them."""
        return cls(tree, np.where(tree.feature >= 0, (tree.left - 1) // 2, -1))

    def nodes_by_step(self) -> list[list[int]]:
        groups: list[list[int]] = [[] for _ in range(self.step.max() + 1)]
        for node in cuts_of(self.tree):
            groups[self.step[node]].append(node)
        return groups


class Moved(NamedTuple):
    """The rows that a step parted from their centre, their new centres, and the running cost after it."""

    rows: np.ndarray
    centers: np.ndarray
    cost: float


def clusters_below(tree: ThresholdTree) -> list[np.ndarray]:
    """For each node, the clusters of the leaves under it."""
    below = [np.array([cluster]) for cluster in tree.cluster]
    for node in reversed(cuts_of(tree)):
        below[node] = np.union1d(below[tree.left[node]], below[tree.right[node]])
    return below


def running_costs(growth: Growth, X: np.ndarray, centers: np.ndarray, p: float) -> Iterator[Moved]:
    """Replay the steps with each row paying for the nearest centre still in its cell.

    The first item is the start, with every row. The cost never falls, and ends at the fixed-centre cost.
    """
    tree, below = growth.tree, clusters_below(growth.tree)
    choice, paid = nearest(X, centers[below[0]], p)
    owner, cost = below[0][choice], float(paid.sum())
    cells = {0: np.arange(len(X))}
    yield Moved(cells[0], owner.copy(), cost)
    for nodes in growth.nodes_by_step():
        parted = []
        for node in nodes:
            rows = cells.pop(node)
            goes_left = X[rows, tree.feature[node]] <= tree.threshold[node]
            for child, inside in ((tree.left[node], rows[goes_left]), (tree.right[node], rows[~goes_left])):
                cells[child] = inside
                lost = inside[~np.isin(owner[inside], below[child], kind="table")]
                choice, now = nearest(X[lost], centers[below[child]], p)
                cost += float((now - paid[lost]).sum())
                owner[lost], paid[lost] = below[child][choice], now
                parted.append(lost)
        moved = np.concatenate(parted)
        yield Moved(moved, owner[moved], cost)

"""The search's working tree, in flat arrays that compiled code can edit in place."""

from typing import NamedTuple

import numpy as np

from explorer.core.kernels import compiled
from explorer.core.tree import ThresholdTree, TreeBuilder, cuts_of

# Columns of `State.nodes`. A row goes left if its slot is at most SLOT. A node's rows are rows[START:STOP].
# ROW_MARK is a checksum of those rows, and FIT_MARK of all that the node was last fitted to.
FEATURE, SLOT, LEFT, RIGHT, CLUSTER, START, STOP, DEPTH, ROW_MARK, FIT_MARK = range(10)
UNFITTED = -1


class Ground(NamedTuple):
    """The rows that the search runs on, and what it minimises."""

    X: np.ndarray
    codes: np.ndarray
    edges: np.ndarray
    weights: np.ndarray  # how many of the data's rows each stands for
    labels: np.ndarray
    by_labels: bool  # a row costs 1 if its leaf is not its label's, instead of its distance
    p: float
    toll: float  # what a row pays per level of depth, whatever its weight
    empty_leaf: float  # what a leaf with no rows pays
    max_depth: int


class State(NamedTuple):
    nodes: np.ndarray
    cost: np.ndarray  # per leaf, without tolls
    centers: np.ndarray
    rows: np.ndarray

    def copy(self) -> "State":
        return State(*(array.copy() for array in self))


class Bench(NamedTuple):
    """One thread's scratch space, random state and count of work done."""

    by_row: np.ndarray
    by_place: np.ndarray
    routed: np.ndarray
    spill: np.ndarray
    seed: np.ndarray
    work: np.ndarray

    @classmethod
    def of(cls, ground: Ground, seed: int) -> "Bench":
        n = len(ground.X)
        routed, spill = np.empty(n, dtype=np.uint32), np.empty(n, dtype=np.uint32)
        return cls(np.empty(n), np.empty(n), routed, spill, np.array([seed], dtype=np.uint64), np.zeros(1))


def state_of(tree: ThresholdTree, centers: np.ndarray, ground: Ground) -> State:
    """The tree in working form. Its thresholds must lie just below edges of the ground's slots."""
    nodes = np.zeros((len(tree.feature), 10), dtype=np.int64)
    nodes[:, FEATURE], nodes[:, LEFT], nodes[:, RIGHT] = tree.feature, tree.left, tree.right
    nodes[:, CLUSTER], nodes[0, STOP] = tree.cluster, len(ground.X)
    for node in cuts_of(tree):
        nodes[node, SLOT] = ground.edges[tree.feature[node]].searchsorted(tree.threshold[node], side="right") - 1
    return State(nodes, np.zeros(len(nodes)), centers.copy(), np.arange(len(ground.X), dtype=np.uint32))


def tree_of(state: State, ground: Ground) -> ThresholdTree:
    builder, queue = TreeBuilder(), [(0, 0)]
    for ours, node in queue:
        feature, slot, left, right, cluster = state.nodes[node, :5].tolist()
        if feature < 0:
            builder.cluster[ours] = cluster
        else:
            threshold = np.nextafter(ground.edges[feature, max(slot, 0) + 1], -np.inf)
            queue += zip(builder.split(ours, feature, threshold), (left, right), strict=True)
    return builder.build()


@compiled
def mix(value: np.uint64) -> np.uint64:
    """The SplitMix64 scrambler."""
    value = (value ^ (value >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return value ^ (value >> np.uint64(31))


@compiled
def uniform(seed: np.ndarray) -> float:
    """A number in (0, 1)."""
    seed[0] += np.uint64(0x9E3779B97F4A7C15)
    return ((mix(seed[0]) >> np.uint64(12)) + 0.5) / 2.0**52


@compiled
def pick(seed: np.ndarray, choices: int) -> int:
    return int(uniform(seed) * choices)


@compiled
def subtree(nodes: np.ndarray, top: int) -> np.ndarray:
    """The nodes from `top` down, parents first. Their depths are brought up to date."""
    found = np.empty(len(nodes), dtype=np.int64)
    found[0], size, at = top, 1, 0
    while at < size:
        node = found[at]
        at += 1
        if nodes[node, FEATURE] >= 0:
            for side in (LEFT, RIGHT):
                found[size] = nodes[node, side]
                nodes[found[size], DEPTH] = nodes[node, DEPTH] + 1
                size += 1
    return found[:size]


@compiled
def partition(rows: np.ndarray, code: np.ndarray, slot: int, spill: np.ndarray) -> np.int64:
    """Move the rows that go left to the front, keeping order and without branching. Returns their number."""
    left, right = np.uint64(0), np.uint64(0)
    for i in range(len(rows)):
        row = rows[i]
        goes_left = code[row] <= slot
        rows[left], spill[right] = row, row
        left += np.uint64(goes_left)
        right += np.uint64(not goes_left)
    for i in range(right):
        rows[left + np.uint64(i)] = spill[i]
    return np.int64(left)


@compiled
def copy_part(source: State, target: State, top: int) -> None:
    """Make `target` equal `source`, given that they differ only from `top` down."""
    for node in range(len(source.nodes)):
        target.cost[node] = source.cost[node]
        for column in range(source.nodes.shape[1]):
            target.nodes[node, column] = source.nodes[node, column]
    for c in range(source.centers.shape[0]):
        for f in range(source.centers.shape[1]):
            target.centers[c, f] = source.centers[c, f]
    start, stop = source.nodes[top, START], source.nodes[top, STOP]
    rows, copied = source.rows[start:stop], target.rows[start:stop]
    for i in range(len(rows)):
        copied[i] = rows[i]

"""Thresholds that people can read: the shortest decimal that moves no row and no centre."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np

from explorer.core.kernels import Deferred, frozen, in_slices
from explorer.core.steps import Growth
from explorer.core.tree import ThresholdTree, cuts_of, parents


def shortest_decimal(low: float, high: float, near: float) -> float:
    """The decimal with the fewest digits in [low, high); of several, the one closest to `near`.

    >>> shortest_decimal(27, 44, 33.2), shortest_decimal(2e-8, 1e-7, 6.1e-8), shortest_decimal(0.1, 0.11, 0.109)
    (30.0, 6e-08, 0.1)
    """
    if low <= 0 < high:
        return 0.0
    target = Fraction(min(max(near, low), high))
    coarsest = Decimal(max(abs(low), abs(high))).adjusted() + 1
    for exponent in range(coarsest, Decimal(min(abs(low), abs(high)) or high - low).adjusted() - 18, -1):
        below = math.floor(target / Fraction(10) ** exponent)
        multiples = (float(f"{digits}e{exponent}") for digits in range(below - 1, below + 3))
        if inside := [value for value in multiples if low <= value < high]:
            return min(inside, key=lambda value: abs(Fraction(value) - target))
    return low


def margins(tree: ThresholdTree, X: np.ndarray, leaves: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """At each cut, the greatest value that went left and the least that went right, given each row's leaf."""
    X, parent = frozen(X), parents(tree)
    parts = in_slices(
        lambda s: _margins(4 * (s.stop - s.start), X[s], leaves[s], parent, tree.feature, tree.left), len(X), 8
    )
    reach = np.max(parts, axis=0)
    return reach[tree.left], -reach[tree.right]


@Deferred
def _margins(
    X: np.ndarray, leaves: np.ndarray, parent: np.ndarray, feature: np.ndarray, left: np.ndarray
) -> np.ndarray:
    """For each child, how far its rows reach towards its parent's cut (negated for a right child)."""
    reach = np.full(len(parent), -np.inf)
    for i in range(len(X)):
        node = leaves[i]
        while node:
            above = parent[node]
            sign = 2.0 * (left[above] == node) - 1.0
            reach[node] = max(reach[node], sign * X[i, feature[above]])
            node = above
    return reach


def rounded_thresholds(
    growth: Growth, near: np.ndarray, rows: tuple[np.ndarray, np.ndarray], centers: tuple[np.ndarray, np.ndarray]
) -> np.ndarray:
    """A short threshold per node, within the `margins` of the rows and centres. Nodes of one step share theirs."""
    threshold = near.copy()
    for nodes in growth.nodes_by_step():
        low, high = rows[0][nodes].max(), rows[1][nodes].min()
        tight = max(low, centers[0][nodes].max()), min(high, centers[1][nodes].min())
        if tight[0] < tight[1]:  # undoing a scaling can round a centre onto a row; the rows then decide
            low, high = tight
        wanted = float(near[nodes[0]])
        low = low if np.isfinite(low) else min(wanted, np.nextafter(high, -np.inf))
        high = high if np.isfinite(high) else np.nextafter(max(wanted, low), np.inf)
        threshold[nodes] = shortest_decimal(float(low), float(high), wanted)
    return threshold


def centred_thresholds(
    tree: ThresholdTree, rows: tuple[np.ndarray, ...], centers: tuple[np.ndarray, ...]
) -> np.ndarray:
    """Each threshold moved to the middle of its margins, where new rows are least likely to land on the wrong side."""
    threshold = tree.threshold.copy()
    for node in cuts_of(tree):
        low, high = max(rows[0][node], centers[0][node]), min(rows[1][node], centers[1][node])
        if np.isfinite(low) and np.isfinite(high):
            threshold[node] = low / 2 + high / 2
    return threshold

"""Spending a sliver of price on round thresholds: `PURCHASES <= 5000`, not `4792`."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import NamedTuple

import numpy as np

from explorer.core.costs import cluster_costs
from explorer.core.problem import Problem, only
from explorer.core.steps import Growth
from explorer.core.tree import ThresholdTree, leaves_of, replaced
from explorer.rules.thresholds import Columns, Margins

# Each pass allows one digit to cost this share of the budget, so the cheap digits go first.
_ALLOWANCES = (1 / 256, 1 / 32, 1 / 4, 1)
_ROOM_FOR_ERROR = 1 - 1e-9


def digits_of(value: float) -> int:
    """How many significant digits a number has.

    >>> digits_of(4792), digits_of(5000), digits_of(0.025)
    (4, 1, 2)
    """
    return len(Decimal(repr(float(value))).normalize().as_tuple().digits)


def _neighbours(value: float, digits: int) -> list[float]:
    """The numbers of at most that many significant digits just below and just above `value`."""
    return [float(Context(digits, way).create_decimal(repr(value))) for way in (ROUND_FLOOR, ROUND_CEILING)]


class _Move(NamedTuple):
    """A new threshold for a step, and the rows that it sends to other leaves."""

    threshold: float
    rows: np.ndarray
    leaves: np.ndarray
    cost: float


class Rounding:
    """Drops digits from the thresholds of `tree`. It and `X`, the problem's rows, are in the user's units.

    A moved row pays for the centres that the clusters had before. Their own best centres can only cost less, so for
    any p the sum over the moved rows bounds the real rise in cost, and no other row needs a look.
    """

    def __init__(
        self, problem: Problem, X: np.ndarray, tree: ThresholdTree, columns: Columns, limits: Margins, least_size: float
    ) -> None:
        self._problem, self._X, self._columns, self._limits = problem, X, columns, limits
        self._start, self._tree = tree, replaced(tree)
        self._leaves = leaves_of(tree, X)
        clusters = tree.cluster[self._leaves]
        self._centers = only(problem.centers_of(clusters), problem.cost_features)
        self._leaf_rows = np.bincount(self._leaves, minlength=len(tree.feature))
        self._sizes = np.bincount(clusters, problem.row_weights, problem.k)
        self._least_sizes = np.minimum(self._sizes, least_size)
        self._spent = 0.0

    def thresholds(self, growth: Growth, price: float) -> np.ndarray:
        """The thresholds after spending at most `price`. The nodes of one step of `growth` move together."""
        budget = price * self._problem.cost * _ROOM_FOR_ERROR
        for share in _ALLOWANCES:
            for nodes, rows in self._cells(growth):
                feature = self._columns.features[self._tree.feature[nodes[0]]]
                if feature.is_numeric and not feature.two_valued:
                    self._shorten(nodes, rows, budget, share * budget)
        return self._tree.threshold

    def _cells(self, growth: Growth) -> Iterator[tuple[list[int], np.ndarray]]:
        """The nodes of each step, with the rows that reach them under the thresholds as they then stand."""
        tree, cells = self._tree, {0: np.arange(len(self._X))}
        for nodes in growth.nodes_by_step():
            yield nodes, np.concatenate([cells[node] for node in nodes])
            for node in nodes:
                rows = cells.pop(node)
                goes_left = self._X[rows, tree.feature[node]] <= tree.threshold[node]
                cells[tree.left[node]], cells[tree.right[node]] = rows[goes_left], rows[~goes_left]

    def _shorten(self, nodes: list[int], rows: np.ndarray, budget: float, allowance: float) -> None:
        at, start = self._tree.feature[nodes[0]], float(self._start.threshold[nodes[0]])
        low, high = self._limits[0][nodes].max(), self._limits[1][nodes].min()
        values = self._X[rows, at]
        for digits in range(digits_of(self._tree.threshold[nodes[0]]) - 1, 0, -1):
            if digits >= digits_of(self._tree.threshold[nodes[0]]):
                continue
            rounder = [t for t in _neighbours(start, digits) if low <= t < high and self._columns.is_safe(at, t)]
            moves = [self._move(nodes, rows, values, threshold) for threshold in rounder]
            allowed = [
                move for move in moves if move.cost <= min(allowance, budget - self._spent) and self._keeps_sizes(move)
            ]
            if allowed:
                self._make(nodes, min(allowed, key=lambda move: (digits_of(move.threshold), len(move.rows))))
            elif len(moves) == 2:  # any rounder number lies beyond one of these
                return

    def _move(self, nodes: list[int], rows: np.ndarray, values: np.ndarray, threshold: float) -> _Move:
        tree, now = self._tree, self._tree.threshold[nodes[0]]
        moved = rows[(values <= threshold) != (values <= now)]
        tree.threshold[nodes] = threshold
        leaves = leaves_of(tree, self._X[moved])
        tree.threshold[nodes] = now
        return _Move(threshold, moved, leaves, self._paid(moved, leaves) - self._paid(moved, self._leaves[moved]))

    def _paid(self, rows: np.ndarray, leaves: np.ndarray) -> float:
        problem, clusters = self._problem, self._tree.cluster[leaves]
        weights = problem.row_weights[rows]
        return float(cluster_costs(problem.cost_X[rows], clusters, self._centers, problem.p, weights).sum())

    def _counts_after(self, move: _Move) -> tuple[np.ndarray, np.ndarray]:
        """The rows of each leaf and the weight of each cluster."""
        leaf_rows, sizes, weights = self._leaf_rows, self._sizes, self._problem.row_weights[move.rows]
        for sign, leaves in ((-1, self._leaves[move.rows]), (1, move.leaves)):
            leaf_rows = leaf_rows + sign * np.bincount(leaves, minlength=len(leaf_rows))
            sizes = sizes + sign * np.bincount(self._tree.cluster[leaves], weights, len(sizes))
        return leaf_rows, sizes

    def _keeps_sizes(self, move: _Move) -> bool:
        leaf_rows, sizes = self._counts_after(move)
        return bool(leaf_rows[self._leaf_rows > 0].all() and (sizes >= self._least_sizes).all())

    def _make(self, nodes: list[int], move: _Move) -> None:
        self._leaf_rows, self._sizes = self._counts_after(move)
        self._tree.threshold[nodes], self._leaves[move.rows] = move.threshold, move.leaves
        self._spent += move.cost

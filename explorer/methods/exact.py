"""The cheapest tree with k leaves, by a memoised search over boxes.

The least cost of a box never falls when rows are added. So along a feature the left side's cost rises while the
right side's falls, and a whole run of cuts is ruled out by the left cost at its start plus the right cost at its end.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.core.centers import center_of
from explorer.core.checks import InputError
from explorer.core.kernels import compiled
from explorer.core.problem import Options, Problem
from explorer.core.steps import Growth
from explorer.core.tree import TreeBuilder
from explorer.methods.naming import name_leaves

MAX_CELLS = 20_000
MAX_CUT_SETS = {True: 2e8, False: 2e6}  # keyed by p == 2
MAX_BOXES = 400_000


class _Plan(NamedTuple):
    cost: float
    feature: int = -1
    threshold: float = 0.0
    leaves_left: int = 0


def refusal(X: np.ndarray, k: int, p: float) -> str | None:
    """Why the search would take too long on this input, if it would."""
    advice = "so use fewer rows, columns or clusters, or the refined method"
    if X.size > MAX_CELLS:
        return f"The exact method takes at most {MAX_CELLS:,} rows × columns, but this data has {X.size:,}, {advice}."
    cuts = int((np.diff(np.sort(X, axis=0), axis=0) > 0).sum())
    # With more features the bounds rule out less, so each set of cuts counts for more.
    size = math.comb(cuts, min(k - 1, cuts // 2)) * max(X.shape[1] // 2, 1) ** max(min(k, cuts) - 3, 0)
    if size > MAX_CUT_SETS[p == 2]:
        return (
            f"The exact method is limited to a search of {MAX_CUT_SETS[p == 2]:,.0f} sets of cuts, and choosing "
            f"{k - 1} of this data's {cuts:,} possible cuts is more than that, {advice}."
        )
    return None


def exact(problem: Problem, options: Options) -> Growth:
    if reason := refusal(problem.X, problem.k, problem.p):
        raise InputError(reason)
    search, builder = _Search(problem, options), TreeBuilder()
    queue = [(0, np.arange(len(problem.X)), problem.k, options.depth)]
    for node, rows, leaves, depth in queue:
        plan = search.best(rows, leaves, depth)
        if plan.feature >= 0:
            left, right = builder.split(node, plan.feature, plan.threshold)
            goes_left = problem.X[rows, plan.feature] <= plan.threshold
            queue.append((left, rows[goes_left], plan.leaves_left, depth - 1))
            queue.append((right, rows[~goes_left], leaves - plan.leaves_left, depth - 1))
    return Growth.node_by_node(name_leaves(builder.build(), problem))


class _Search:
    def __init__(self, problem: Problem, options: Options) -> None:
        self._X, self._p, self._k, self._progress = problem.X, problem.p, problem.k, options.progress
        self._order = np.ascontiguousarray(np.argsort(problem.X, axis=0).T)
        self._known: dict[tuple[bytes, int, int], _Plan] = {}

    def best(self, rows: np.ndarray, leaves: int, depth: int) -> _Plan:
        """The best tree on `rows` (in ascending order) with at most that many leaves and levels."""
        depth = min(depth, leaves - 1)
        inside = np.zeros(len(self._X), dtype=bool)
        inside[rows] = True
        key = np.packbits(inside).tobytes(), leaves, depth
        if key not in self._known:
            if len(self._known) >= MAX_BOXES:
                raise InputError(f"The exact method gave up after {MAX_BOXES:,} boxes, so use the refined method.")
            if self._p == 2 and depth <= 1:
                self._known[key] = _Plan(*_best_of_two_means(self._X, self._order, inside, depth == 1))
            elif depth == 0:
                residuals = np.abs(self._X[rows] - center_of(self._X, rows, self._p))
                self._known[key] = _Plan(float((residuals**self._p).sum()))
            else:
                self._known[key] = self._best_split(rows, min(leaves, 1 << min(depth, 30)), depth)
        return self._known[key]

    def _best_split(self, rows: np.ndarray, leaves: int, depth: int) -> _Plan:
        best = self.best(rows, 1, 0)
        room = 1 << min(depth - 1, 30)
        shares = sorted(range(max(1, leaves - room), min(leaves - 1, room) + 1), key=lambda m: abs(2 * m - leaves))
        for f, column in enumerate(self._X[rows].T):
            values = np.unique(column)
            for share in shares:
                # (first cut, last cut, the left cost just before the run, the right cost just after it)
                runs = [(0, len(values) - 2, 0.0, 0.0)]
                while runs:
                    first, last, left_floor, right_floor = runs.pop()
                    if first > last or left_floor + right_floor >= best.cost:
                        continue
                    middle = (first + last) // 2
                    goes_left = column <= values[middle]
                    left = self.best(rows[goes_left], share, depth - 1).cost
                    right = self.best(rows[~goes_left], leaves - share, depth - 1).cost
                    if left + right < best.cost:
                        best = _Plan(left + right, f, float(values[middle]), share)
                    runs += [(middle + 1, last, left, right_floor), (first, middle - 1, left_floor, right)]
            if leaves == self._k:
                self._progress((f + 1) / self._X.shape[1])
        return best


@compiled
def _best_of_two_means(
    X: np.ndarray, order: np.ndarray, inside: np.ndarray, may_split: bool
) -> tuple[float, int, float, int]:
    """The k-means cost of the rows `inside` as one leaf, or after their best single cut."""
    d, rows = X.shape[1], np.flatnonzero(inside)
    mean, left, total = np.zeros(d), np.zeros(d), 0.0
    for f in range(d):
        for row in rows:
            mean[f] += X[row, f] - X[rows[0], f]
        mean[f] = X[rows[0], f] + mean[f] / len(rows)
        for row in rows:
            total += (X[row, f] - mean[f]) ** 2
    gain, feature, threshold = 0.0, -1, 0.0
    for f in range(d if may_split else 0):
        left[:] = 0.0
        count, previous, norm = 0, 0.0, 0.0
        for row in order[f]:
            if not inside[row]:
                continue
            if count and X[row, f] > previous and norm * len(rows) / (count * (len(rows) - count)) > gain:
                gain, feature, threshold = norm * len(rows) / (count * (len(rows) - count)), f, previous
            count, previous, norm = count + 1, X[row, f], 0.0
            for g in range(d):
                left[g] += X[row, g] - mean[g]
                norm += left[g] * left[g]
    return max(total - gain, 0.0), feature, threshold, 1

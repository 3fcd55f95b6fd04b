"""IMM (Dasgupta, Frost, Moshkovitz and Rashtchian) and its balanced variant EMN (after Esfandiari, Mirrokni and
Narayanan): part the fewest rows from their own centre. Parted rows no longer count below.
"""

from typing import Any

import numpy as np

from explorer.core.kernels import compiled, in_slices
from explorer.core.problem import Options, Problem
from explorer.core.steps import Growth
from explorer.core.weights import as_copies, of_rows, weighted
from explorer.methods.between_centers import Cell, center_bins, separate
from explorer.methods.bins import Bins, Cut


def imm(problem: Problem, options: Options) -> Growth:
    return fewest_mistakes(problem, options, center_bins(problem), balanced=False)


def emn(problem: Problem, options: Options) -> Growth:
    return fewest_mistakes(problem, options, center_bins(problem), balanced=True)


def fewest_mistakes(problem: Problem, options: Options, bins: Bins, balanced: bool) -> Growth:
    """With `balanced`, the count is divided by the number of centres on the smaller side."""
    center_slots, (d, size) = bins.slots_of(problem.centers), bins.mixed.shape
    own, copies = problem.labels, None if problem.weights is None else as_copies(problem.weights)
    if len(problem.distinct) < problem.k:
        first = {(problem.centers[c] + 0.0).tobytes(): c for c in problem.distinct}
        own = np.array([first[(center + 0.0).tobytes()] for center in problem.centers])[own]

    def tally(rows: np.ndarray) -> np.ndarray:
        out, labels = np.zeros((2, d, size), dtype=np.int64), own.take(rows)
        counts = of_rows(copies, rows)
        in_slices(lambda s: _tally(bins.codes, rows, labels, counts, center_slots, s.start, s.stop, out), d, len(rows))
        return out

    def choose(cell: Cell) -> Cut | None:
        change, leaving = cell.memo
        mistakes = change.cumsum(axis=1)
        share = np.minimum(cell.on_left, len(cell.centers) - cell.on_left).clip(1) if balanced else np.ones((d, size))

        def sweep(f: int, s: int, rows: np.ndarray) -> np.ndarray:
            running = np.append(
                0, weighted(np.where(center_slots[f, own[rows]] > s, 1, -1), of_rows(copies, rows)).cumsum()
            )
            return (mistakes[f, s] - running[-1] + running) / share[f, s]

        at_end, floor = (np.where(cell.allowed, count / share, np.inf) for count in (mistakes, mistakes - leaving))
        return bins.best_cut(cell.rows, at_end, floor, sweep)

    def divide(cell: Cell, goes_left: np.ndarray, sides: list[np.ndarray]) -> list[tuple[np.ndarray, Any]]:
        center_left = np.zeros(problem.k, dtype=bool)
        center_left[sides[0]] = True
        kept = center_left.take(own.take(cell.rows)) == goes_left
        rows = [cell.rows.compress(kept & goes_left), cell.rows.compress(kept & ~goes_left)]
        if len(cell.centers) == 2:
            return [(rows[0], None), (rows[1], None)]
        # Only the smaller side is counted afresh; the larger is what remains.
        small = int(len(rows[1]) < len(rows[0]))
        counts = {small: tally(rows[small])}
        counts[1 - small] = cell.memo - counts[small] - tally(cell.rows.compress(~kept))
        return [(rows[side], counts[side]) for side in (0, 1)]

    return separate(problem, options, bins, choose, divide, tally(np.arange(len(own))))


@compiled
def _tally(
    codes: np.ndarray,
    rows: np.ndarray,
    labels: np.ndarray,
    copies: np.ndarray | None,
    center_slots: np.ndarray,
    first: int,
    last: int,
    out: np.ndarray,
) -> None:
    """Per slot: how the number of mistakes changes across it, and how many of its rows have their centre beyond it."""
    for f in range(first, last):
        code, center_slot, change, leaving = codes[f], center_slots[f], out[0, f], out[1, f]
        for i in range(len(rows)):
            at, home = np.uint64(code[np.uint64(rows[i])]), np.uint64(center_slot[np.uint64(labels[i])])
            count = 1 if copies is None else copies[i]
            change[min(at, home)] += count
            change[max(at, home)] -= count
            leaving[at] += count if at < home else 0

"""Descent: refit every cut from the top down with its two subtrees held, re-centre the leaves, and repeat."""

import numpy as np

from explorer.core.kernels import inner, inner_allocating
from explorer.methods.search.leaves import update_leaves
from explorer.methods.search.score import score
from explorer.methods.search.splitter import FEW_FEATURES, refit_cut
from explorer.methods.search.task import Scratch, Task, scrambled
from explorer.methods.search.working_tree import (
    FEATURE,
    FIT_MARK,
    LEFT,
    PIN,
    PINNED,
    RIGHT,
    ROW_MARK,
    SLOT,
    START,
    STOP,
    UNFITTED,
    WorkingTree,
    partition,
    subtree,
)

# Which cuts a sweep refits: only new ones; those whose rows or subtrees changed, on a few features; all, on all.
NEW, CHANGED, ALL = range(3)


@inner
def _row_mark(rows: np.ndarray) -> np.int64:
    """A checksum of a set of rows, in any order."""
    total = np.uint64(1)
    for i in range(len(rows)):
        spread = np.uint64(rows[i] + 1) * np.uint64(0x9E3779B97F4A7C15)
        total += spread ^ (spread >> np.uint64(29))
    return np.int64(total)


@inner_allocating
def _fit_mark(nodes: np.ndarray, top: int) -> np.int64:
    """A checksum of all that the best cut at `top` depends on."""
    total = np.uint64(nodes[top, ROW_MARK])
    for node in subtree(nodes, top)[1:]:
        part = nodes[node, FIT_MARK] if nodes[node, FEATURE] < 0 else nodes[node, FEATURE] << 16 | nodes[node, SLOT]
        total = scrambled(total + np.uint64(part))
    return np.int64(total)


@inner_allocating
def _sweep_cuts(task: Task, tree: WorkingTree, top: int, which: int, scratch: Scratch) -> None:
    """One pass over the subtree, which also sorts the rows into their nodes."""
    nodes = tree.nodes
    for node in subtree(nodes, top):
        start, stop = nodes[node, START], nodes[node, STOP]
        rows = tree.rows[start:stop]
        nodes[node, ROW_MARK] = _row_mark(rows)
        scratch.work[0] += 150 + 1.5 * len(rows)
        if nodes[node, FEATURE] < 0:
            continue
        if nodes[node, PIN] != PINNED and (which != NEW or nodes[node, SLOT] == UNFITTED):
            mark = _fit_mark(nodes, node)
            if which != CHANGED or mark != nodes[node, FIT_MARK]:
                refit_cut(task, tree, node, len(task.codes) if which == ALL else FEW_FEATURES, scratch)
                nodes[node, FIT_MARK] = mark
        middle = start + partition(rows, task.codes[nodes[node, FEATURE]], nodes[node, SLOT], scratch.spill)
        left, right = nodes[node, LEFT], nodes[node, RIGHT]
        nodes[left, START], nodes[left, STOP], nodes[right, START], nodes[right, STOP] = start, middle, middle, stop


@inner_allocating
def descend(
    task: Task, tree: WorkingTree, top: int, which: int, sweeps: int, target: float, hopeless: float, scratch: Scratch
) -> float:
    """Sweep until the score settles, or until its pace shows that it will not reach `target`. Returns the score.

    A first sweep only places the new cuts. A tree that is then above `hopeless` gets no other.
    """
    now = np.inf
    for done in range(sweeps + 1):
        _sweep_cuts(task, tree, top, which if done else NEW, scratch)
        update_leaves(task, tree, top, scratch)
        before, now = now, score(task, tree, top)
        if done == 0:
            if now >= hopeless:
                break
        elif before - now <= 1e-5 * now or now - 1.5 * (before - now) > target:
            break
    return now

"""Descent: refit every cut from the top down with its two subtrees held, re-centre the leaves, and repeat."""

import numpy as np

from explorer.core.kernels import compiled
from explorer.methods.search.leaves import charge, distance_work, update_leaves
from explorer.methods.search.state import (
    CLUSTER,
    DEPTH,
    FEATURE,
    FIT_MARK,
    LEFT,
    RIGHT,
    ROW_MARK,
    SLOT,
    START,
    STOP,
    UNFITTED,
    Bench,
    Ground,
    State,
    mix,
    partition,
    subtree,
    uniform,
)

# Which cuts a sweep refits: only new ones; those whose rows or subtrees changed, on a few features; all, on all.
NEW, CHANGED, ALL = range(3)
FEW_FEATURES = 8


@compiled
def promising_features(points: np.ndarray, wanted: int, bench: Bench) -> np.ndarray:
    """Flags on about `wanted` features, each drawn in proportion to the variance of `points` along it."""
    k, d = points.shape
    mean, spread, flags = np.zeros(d), np.zeros(d), np.zeros(d, dtype=np.bool_)
    for c in range(k):
        for f in range(d):
            mean[f] += points[c, f] / k
    for c in range(k):
        for f in range(d):
            spread[f] += (points[c, f] - mean[f]) ** 2
    total = spread.sum()
    for f in range(d):
        flags[f] = d <= wanted or uniform(bench.seed) * total <= wanted * spread[f]
    bench.work[0] += d * (4 + 0.5 * k)
    return flags


@compiled
def _add_costs(ground: Ground, state: State, top: int, rows: np.ndarray, sign: float, bench: Bench) -> None:
    """Send `rows` down from `top`, and add `sign` times what each would pay to `bench.by_row`."""
    nodes, routed, by_row, paid = state.nodes, bench.routed, bench.by_row, bench.by_place
    for i in range(len(rows)):
        routed[i] = rows[i]
    spans = np.empty((len(nodes), 2), dtype=np.int64)
    spans[top, 0], spans[top, 1] = 0, len(rows)
    for node in subtree(nodes, top):
        start, stop = spans[node, 0], spans[node, 1]
        here = routed[start:stop]
        if nodes[node, FEATURE] >= 0:
            middle = start + partition(here, ground.codes[nodes[node, FEATURE]], nodes[node, SLOT], bench.spill)
            spans[nodes[node, LEFT], 0], spans[nodes[node, LEFT], 1] = start, middle
            spans[nodes[node, RIGHT], 0], spans[nodes[node, RIGHT], 1] = middle, stop
            bench.work[0] += 40 + 1.2 * len(here)
        else:
            charge(ground, here, nodes[node, CLUSTER], state.centers[nodes[node, CLUSTER]], paid)
            toll = ground.toll * nodes[node, DEPTH]
            for i in range(len(here)):
                by_row[here[i]] += sign * (paid[i] + toll)
            bench.work[0] += 40 + len(here) * distance_work(ground)


@compiled
def _refit(ground: Ground, state: State, node: int, every_feature: bool, bench: Bench) -> None:
    """Give `node` its best cut. Each row has one cost going left and one going right, so it takes histograms."""
    nodes = state.nodes
    rows = state.rows[nodes[node, START] : nodes[node, STOP]]
    for row in rows:
        bench.by_row[row] = 0.0
    _add_costs(ground, state, nodes[node, LEFT], rows, 1.0, bench)
    _add_costs(ground, state, nodes[node, RIGHT], rows, -1.0, bench)
    dearer_left, total, best = bench.by_place, 0.0, 0.0
    code, slot = ground.codes[nodes[node, FEATURE]], nodes[node, SLOT]
    for i in range(len(rows)):
        dearer_left[i] = bench.by_row[rows[i]]
        total += dearer_left[i]
        best += dearer_left[i] * (code[rows[i]] <= slot)
    best = np.inf if slot == UNFITTED else best - 1e-12 * abs(best)

    below = subtree(nodes, node)
    centers, size = np.empty(((len(below) + 1) // 2, state.centers.shape[1])), 0
    for leaf in below:
        if nodes[leaf, FEATURE] < 0:
            for f in range(centers.shape[1]):
                centers[size, f] = state.centers[nodes[leaf, CLUSTER], f]
            size += 1
    tried = promising_features(centers, len(ground.codes) if every_feature else FEW_FEATURES, bench)
    tried[nodes[node, FEATURE]] = True

    histogram, swap = np.zeros(ground.edges.shape[1]), False
    for f in range(len(tried)):
        if not tried[f]:
            continue
        code, low, high = ground.codes[f], np.uint16(65535), np.uint16(0)
        for i in range(len(rows)):
            at = code[rows[i]]
            histogram[at] += dearer_left[i]
            low, high = min(low, at), max(high, at)
        running = 0.0
        for s in range(low, high):
            running += histogram[s]
            histogram[s] = 0.0
            if min(running, total - running) < best:  # the second is the same cut with the subtrees swapped
                best, swap = min(running, total - running), total - running < running
                nodes[node, FEATURE], nodes[node, SLOT] = f, s
        histogram[high] = 0.0
        bench.work[0] += 30 + len(rows) + max(float(high) - float(low), 0.0)
    if swap:
        nodes[node, LEFT], nodes[node, RIGHT] = nodes[node, RIGHT], nodes[node, LEFT]
    nodes[node, SLOT] = max(nodes[node, SLOT], 0)
    bench.work[0] += 500 + 4 * len(rows)


@compiled
def _mark(nodes: np.ndarray, top: int) -> np.int64:
    """A checksum of all that the best cut at `top` depends on."""
    total = np.uint64(nodes[top, ROW_MARK])
    for node in subtree(nodes, top)[1:]:
        part = nodes[node, FIT_MARK] if nodes[node, FEATURE] < 0 else nodes[node, FEATURE] << 16 | nodes[node, SLOT]
        total = mix(total + np.uint64(part))
    return np.int64(total)


@compiled
def sweep(ground: Ground, state: State, top: int, which: int, bench: Bench) -> float:
    """One pass over the subtree. Returns its score."""
    nodes = state.nodes
    for node in subtree(nodes, top):
        start, stop = nodes[node, START], nodes[node, STOP]
        rows, checksum = state.rows[start:stop], np.uint64(1)
        for i in range(len(rows)):
            scrambled = np.uint64(rows[i] + 1) * np.uint64(0x9E3779B97F4A7C15)
            checksum += scrambled ^ (scrambled >> np.uint64(29))
        nodes[node, ROW_MARK] = np.int64(checksum)
        bench.work[0] += 150 + 1.5 * len(rows)
        if nodes[node, FEATURE] < 0:
            continue
        if which != NEW or nodes[node, SLOT] == UNFITTED:
            mark = _mark(nodes, node)
            if which != CHANGED or mark != nodes[node, FIT_MARK]:
                _refit(ground, state, node, which == ALL, bench)
                nodes[node, FIT_MARK] = mark
        middle = start + partition(rows, ground.codes[nodes[node, FEATURE]], nodes[node, SLOT], bench.spill)
        left, right = nodes[node, LEFT], nodes[node, RIGHT]
        nodes[left, START], nodes[left, STOP], nodes[right, START], nodes[right, STOP] = start, middle, middle, stop
    return update_leaves(ground, state, top, bench)


@compiled
def descend(
    ground: Ground, state: State, top: int, which: int, target: float, hopeless: float, rounds: int, bench: Bench
) -> float:
    """Sweep until the score settles, or until its pace shows that it will not reach `target`.

    A tree that starts above `hopeless` is not swept at all.
    """
    now = sweep(ground, state, top, np.int64(NEW), bench)
    for _ in range(rounds if now < hopeless else 0):
        before, now = now, sweep(ground, state, top, which, bench)
        if before - now <= 1e-5 * now or now - 1.5 * (before - now) > target:
            break
    return now

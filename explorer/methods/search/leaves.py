"""The leaves' half of a sweep: with the cuts held, choose clusters and centres, and add up the cost."""

import numpy as np

from explorer.core.costs import power
from explorer.core.kernels import compiled, vectorised
from explorer.core.medians import select
from explorer.methods.search.state import (
    CLUSTER,
    DEPTH,
    FEATURE,
    FIT_MARK,
    ROW_MARK,
    START,
    STOP,
    Bench,
    Ground,
    State,
    subtree,
)


@compiled
def distance_work(ground: Ground) -> float:
    """The work of one distance, in units of about a nanosecond."""
    if ground.by_labels:
        return 1.0
    p = ground.p
    return 3 + ground.X.shape[1] * (0.25 if p == 1 or p == 2 else 1.5 if p == 1.5 or p == 3 or p == 4 else 16.0)


@vectorised
def distance(X: np.ndarray, row: int, center: np.ndarray, p: float) -> float:
    total = 0.0
    if p == 2:
        for f in range(len(center)):
            total += (X[row, f] - center[f]) * (X[row, f] - center[f])
    elif p == 1:
        for f in range(len(center)):
            total += abs(X[row, f] - center[f])
    else:
        for f in range(len(center)):
            total += power(abs(X[row, f] - center[f]), p)
    return total


@vectorised
def charge(ground: Ground, rows: np.ndarray, cluster: int, center: np.ndarray, out: np.ndarray) -> float:
    """Write what each of `rows` pays in a cluster to the front of `out`, and return the sum."""
    X, p, d, total = ground.X, ground.p, len(center), 0.0
    if ground.by_labels:
        for i in range(len(rows)):
            out[i] = ground.labels[rows[i]] != cluster
    elif p == 2 and d == 2:
        for i in range(len(rows)):
            out[i] = (X[rows[i], 0] - center[0]) ** 2 + (X[rows[i], 1] - center[1]) ** 2
    elif p == 2:
        for i in range(len(rows)):
            row, paid = rows[i], 0.0
            for f in range(d):
                paid += (X[row, f] - center[f]) * (X[row, f] - center[f])
            out[i] = paid
    else:
        for i in range(len(rows)):
            out[i] = distance(X, rows[i], center, p)
    for i in range(len(rows)):
        out[i] *= ground.weights[rows[i]]
        total += out[i]
    return total


@compiled
def mean_of(ground: Ground, rows: np.ndarray, out: np.ndarray) -> None:
    """Leaves `out` as it is if there are no rows."""
    if len(rows):
        X, total = ground.X, 0.0
        out[:] = 0.0
        for row in rows:
            weight = ground.weights[row]
            total += weight
            for f in range(len(out)):
                out[f] += weight * X[row, f]
        for f in range(len(out)):
            out[f] /= total


@compiled
def _recentre(ground: Ground, rows: np.ndarray, center: np.ndarray, bench: Bench) -> None:
    """Move `center` to the best centre of `rows`; for p other than 1 and 2, close to it."""
    X, p, values = ground.X, ground.p, bench.by_place[: len(rows)]
    bench.work[0] += len(rows) * (2 + 0.25 * len(center))
    if p != 1 or ground.by_labels:
        mean_of(ground, rows, center)
    if p == 2 or ground.by_labels or not len(rows):
        return
    bench.work[0] += len(rows) * (6 * len(center) if p == 1 else 4 * distance_work(ground))
    for f in range(len(center)):
        if p < 1.5:
            for i in range(len(rows)):
                values[i] = X[rows[i], f]
            center[f] = select(values, len(rows) // 2)  # weights vary little within a leaf
        for _ in range(0 if p == 1 else 3):
            # Reweighted means: a descent step for p < 2, and Newton's step for p > 2.
            pull, weight = 0.0, 0.0
            for row in rows:
                gap = abs(X[row, f] - center[f])
                if gap > 0:
                    force = ground.weights[row] * power(gap, p - 1)
                    pull += force if X[row, f] > center[f] else -force
                    weight += force / gap
            center[f] += pull / (weight * max(p - 1, 1.0)) if weight > 0 else 0.0


@compiled
def _favourite(ground: Ground, rows: np.ndarray, centers: np.ndarray, bench: Bench) -> int:
    """The cluster that suits `rows` best: their commonest label, or the centre nearest their mean."""
    merit, mean = np.zeros(len(centers)), np.zeros(centers.shape[1])
    if ground.by_labels:
        for row in rows:
            merit[ground.labels[row]] += ground.weights[row]
    else:
        mean_of(ground, rows, mean)
        for c in range(len(centers)):
            merit[c] = -distance(centers, c, mean, ground.p)
    bench.work[0] += (len(rows) + len(centers)) * distance_work(ground)
    return int(merit.argmax())


@compiled
def update_leaves(ground: Ground, state: State, top: int, bench: Bench) -> float:
    """Refit the leaves under `top` whose rows changed, and return the subtree's score.

    Every cluster keeps a leaf. A centre moves only if all of its cluster's leaves are under `top`.
    """
    nodes, k = state.nodes, len(state.centers)
    leaves_in_all, leaves_here, changed = np.zeros(k, np.int64), np.zeros(k, np.int64), np.zeros(k, np.bool_)
    for node in range(len(nodes)):
        if nodes[node, FEATURE] < 0:
            leaves_in_all[nodes[node, CLUSTER]] += 1
    below = subtree(nodes, top)
    for node in below:
        if nodes[node, FEATURE] >= 0:
            continue
        if nodes[node, FIT_MARK] != nodes[node, ROW_MARK]:
            rows, old = state.rows[nodes[node, START] : nodes[node, STOP]], nodes[node, CLUSTER]
            if leaves_in_all[old] > 1 and len(rows):
                nodes[node, CLUSTER] = _favourite(ground, rows, state.centers, bench)
                leaves_in_all[old] -= 1
                leaves_in_all[nodes[node, CLUSTER]] += 1
            changed[old] = changed[nodes[node, CLUSTER]] = True
        leaves_here[nodes[node, CLUSTER]] += 1
    for c in range(k):
        if changed[c] and leaves_here[c] == leaves_in_all[c]:
            size = 0
            for node in below:
                if nodes[node, FEATURE] < 0 and nodes[node, CLUSTER] == c:
                    for row in state.rows[nodes[node, START] : nodes[node, STOP]]:
                        bench.routed[size] = row
                        size += 1
            _recentre(ground, bench.routed[:size], state.centers[c], bench)
    for node in below:
        if nodes[node, FEATURE] < 0 and changed[nodes[node, CLUSTER]]:
            rows, c = state.rows[nodes[node, START] : nodes[node, STOP]], nodes[node, CLUSTER]
            state.cost[node] = charge(ground, rows, c, state.centers[c], bench.by_place)
            nodes[node, FIT_MARK] = nodes[node, ROW_MARK]
            bench.work[0] += len(rows) * distance_work(ground)
    return score(ground, state, top)


@compiled
def score(ground: Ground, state: State, top: int) -> float:
    """The cost of the leaves under `top`, with the charges for depth and for empty leaves."""
    nodes, total = state.nodes, 0.0
    for node in subtree(nodes, top):
        if nodes[node, FEATURE] < 0:
            size = nodes[node, STOP] - nodes[node, START]
            total += state.cost[node] + ground.toll * size * nodes[node, DEPTH] if size else ground.empty_leaf
    return total

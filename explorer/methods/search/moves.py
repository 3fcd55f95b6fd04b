"""Changes to a subtree's shape, which descent alone cannot make."""

import numpy as np

from explorer.core.kernels import compiled, vectorised
from explorer.methods.search.leaves import charge, distance, distance_work, mean_of
from explorer.methods.search.state import (
    CLUSTER,
    DEPTH,
    FEATURE,
    FIT_MARK,
    LEFT,
    RIGHT,
    SLOT,
    START,
    STOP,
    UNFITTED,
    Bench,
    Ground,
    State,
    partition,
    pick,
    subtree,
    uniform,
)
from explorer.methods.search.sweeps import promising_features

_SAMPLE_PER_LEAF = 48
_MOST_REBUILT_LEAVES = 128  # its table of costs grows with the square of this


@compiled
def _move_node(state: State, source: int, target: int) -> None:
    """Copy a node's contents to another place. The place keeps its rows and depth."""
    for column in (FEATURE, SLOT, LEFT, RIGHT, CLUSTER, FIT_MARK):
        state.nodes[target, column] = state.nodes[source, column]
    state.cost[target] = state.cost[source]


@compiled
def _any_row(state: State, node: int, bench: Bench) -> int:
    return state.rows[state.nodes[node, START] + pick(bench.seed, state.nodes[node, STOP] - state.nodes[node, START])]


@compiled
def regraft(ground: Ground, state: State, top: int, relocate: bool, bench: Bench) -> None:
    """Cut off a branch, and hang it in again somewhere on the path of one of its rows. Rotations are such moves.

    With `relocate` the branch is a leaf, which starts afresh at a row of a dear leaf elsewhere.
    """
    nodes, below = state.nodes, subtree(state.nodes, top)
    branch = below[1 + pick(bench.seed, len(below) - 1)]
    while relocate and nodes[branch, FEATURE] >= 0:
        branch = below[1 + pick(bench.seed, len(below) - 1)]
    donor = branch
    if relocate:
        ticket = -1.0
        for node in below:
            drawn = state.cost[node] * uniform(bench.seed)
            if nodes[node, FEATURE] < 0 and node != branch and drawn > ticket:
                donor, ticket = node, drawn
    row = _any_row(state, donor if nodes[donor, STOP] > nodes[donor, START] else top, bench)
    if relocate:
        own, shared = nodes[branch, CLUSTER], False
        for node in range(len(nodes)):
            shared |= node != branch and nodes[node, FEATURE] < 0 and nodes[node, CLUSTER] == own
        if shared or ground.by_labels:
            # The leaf serves a cluster that is fixed, so look for a row that wants one and sits in the wrong leaf.
            for _ in range(32):
                row = _any_row(state, donor if shared and nodes[donor, STOP] > nodes[donor, START] else top, bench)
                if ground.labels[row] != nodes[donor, CLUSTER] if shared else ground.labels[row] == own:
                    break
            nodes[branch, CLUSTER] = ground.labels[row] if shared else own
        else:
            for f in range(state.centers.shape[1]):
                state.centers[own, f] = (ground.X[row, f] + state.centers[nodes[donor, CLUSTER], f]) / 2
        nodes[branch, FIT_MARK] = 0

    parent = top
    for node in below:
        if nodes[node, FEATURE] >= 0 and (nodes[node, LEFT] == branch or nodes[node, RIGHT] == branch):
            parent = node
    spare, feature = nodes[parent, LEFT] + nodes[parent, RIGHT] - branch, nodes[parent, FEATURE]
    _move_node(state, spare, parent)

    node, host, passed = top, top, 1
    to_leaf = relocate and uniform(bench.seed) < 0.6
    while nodes[node, FEATURE] >= 0:
        node = nodes[node, LEFT if ground.codes[nodes[node, FEATURE], row] <= nodes[node, SLOT] else RIGHT]
        if node != parent or relocate:
            passed += 1
            host = node if to_leaf or pick(bench.seed, passed) == 0 else host
    _move_node(state, host, spare)
    nodes[host, FEATURE], nodes[host, SLOT], nodes[host, LEFT], nodes[host, RIGHT] = feature, UNFITTED, spare, branch


@compiled
def _sort_by(items: np.ndarray, key: np.ndarray) -> None:
    for i in range(1, len(items)):
        item, at = items[i], i
        while at and key[items[at - 1]] > key[item]:
            items[at] = items[at - 1]
            at -= 1
        items[at] = item


@vectorised
def _side_cost(
    paid: np.ndarray, c: int, nearest: np.ndarray, turn: int, values: np.ndarray, threshold: float, is_left: bool
) -> float:
    """Add centre `c` to one side of a cut, and sum what the rows on that side then pay.

    The running minimum moves between the two rows of `nearest` by turns. In place, it would compile to masked
    stores, which are slow on AMD processors.
    """
    center, old, new, total = np.uint64(c), np.uint64(turn & 1), np.uint64(~turn & 1), 0.0
    for i in range(len(values)):
        least = min(nearest[old, i], paid[center, i])
        nearest[new, i] = least
        total += least if (values[i] <= threshold) == is_left else 0.0
    return total


@compiled
def _lloyd(ground: Ground, rows: np.ndarray, centers: np.ndarray, bench: Bench) -> None:
    """One k-means step, which frees the centres from the shape of the old tree."""
    total, size = np.zeros(centers.shape), np.zeros(len(centers))
    for row in rows:
        own, least = 0, np.inf
        for c in range(len(centers)):
            paid = distance(ground.X, row, centers[c], 2.0)
            own, least = (c, paid) if paid < least else (own, least)
        size[own] += ground.weights[row]
        for f in range(centers.shape[1]):
            total[own, f] += ground.weights[row] * ground.X[row, f]
    for c in range(len(centers)):
        for f in range(centers.shape[1]):
            centers[c, f] = total[c, f] / size[c] if size[c] else centers[c, f]
    bench.work[0] += len(rows) * len(centers) * (8 + 0.25 * centers.shape[1])


@compiled
def _noisy_cut(
    ground: Ground,
    rows: np.ndarray,
    anchors: np.ndarray,
    paid: np.ndarray,
    room: int,
    balance: float,
    noise: float,
    bench: Bench,
) -> tuple[int, float]:
    """A cut midway between two anchors that adds little cost, give or take `noise`; feature -1 if there is none."""
    X, (k, m) = ground.X, paid.shape
    order, key, added = np.arange(k), np.empty(k), np.empty(k)
    values, nearest = np.empty(m), np.empty((2, m))
    best, feature, threshold = np.inf, -1, 0.0
    tried = promising_features(anchors, 24, bench)
    for f in range(len(tried)):
        if not tried[f]:
            continue
        for c in range(k):
            key[c] = anchors[c, f]
        for i in range(m):
            values[i] = X[rows[i], np.uint64(f)]
        _sort_by(order, key)
        nearest[1] = np.inf
        for j in range(1, k):
            middle = (key[order[j - 1]] + key[order[j]]) / 2
            added[j] = _side_cost(paid, order[j - 1], nearest, j, values, middle, True)
        nearest[1] = np.inf
        for j in range(k - 1, 0, -1):
            middle = (key[order[j - 1]] + key[order[j]]) / 2
            added[j] += _side_cost(paid, order[j], nearest, k - j, values, middle, False) + ground.toll * (m + 1)
            judged = added[j] * (-np.log(uniform(bench.seed))) ** noise / min(j, k - j) ** balance
            if judged < best and middle < key[order[j]] and max(j, k - j) <= room:
                best, feature, threshold = judged, f, middle
        bench.work[0] += 2 * m + k * (80 + 0.5 * m)
    return feature, threshold


@compiled
def rebuild(ground: Ground, state: State, top: int, bench: Bench) -> bool:
    """Grow the subtree anew, greedily but with noise, on a sample of its rows. False if that got stuck."""
    nodes, below, seed = state.nodes, subtree(state.nodes, top), bench.seed
    k, d = (len(below) + 1) // 2, state.centers.shape[1]
    if k > _MOST_REBUILT_LEAVES:
        return False
    size = nodes[top, STOP] - nodes[top, START]
    rows = np.empty(min(size, _SAMPLE_PER_LEAF * k), dtype=np.uint32)
    offset = uniform(seed)
    for i in range(len(rows)):
        rows[i] = state.rows[nodes[top, START] + int((i + offset) * size / len(rows))]

    # An anchor stands for a leaf while the cuts are chosen: its centre if it has one to itself, else its mean.
    anchors, clusters, found = np.empty((k, d)), np.empty(k, dtype=np.int64), 0
    free = len(nodes) == 2 * len(state.centers) - 1 and not ground.by_labels
    for node in below:
        if nodes[node, FEATURE] < 0:
            clusters[found] = nodes[node, CLUSTER]
            for f in range(d):
                anchors[found, f] = state.centers[clusters[found], f]
            if not free:
                mean_of(ground, state.rows[nodes[node, START] : nodes[node, STOP]], anchors[found])
            found += 1
    if free:
        steps = pick(seed, 4)
        if steps > 1 and uniform(seed) < 0.6:
            moved, row = pick(seed, k), rows[pick(seed, len(rows))]
            for f in range(d):
                anchors[moved, f] = ground.X[row, f]
        for _ in range(steps):
            _lloyd(ground, rows, anchors, bench)
        for c in range(k):
            for f in range(d):
                state.centers[clusters[c], f] = anchors[c, f]
    table = np.empty((k, len(rows)))
    for c in range(k):
        charge(ground, rows, clusters[c], state.centers[clusters[c]], table[c])
    bench.work[0] += table.size * distance_work(ground)

    balance, noise, used = uniform(seed), 0.5 * uniform(seed) ** 2, 1
    places, members = np.arange(len(rows)).astype(np.uint32), np.arange(k)
    spans = np.zeros((len(below), 4), dtype=np.int64)  # of `members`, then of `places`
    spans[0, 1], spans[0, 3] = k, len(rows)
    side = np.empty(len(rows), dtype=np.uint16)
    for at in range(len(below)):
        node, ours, here = below[at], members[spans[at, 0] : spans[at, 1]], places[spans[at, 2] : spans[at, 3]]
        nodes[node, FIT_MARK] = 0
        if len(ours) == 1:
            nodes[node, FEATURE], nodes[node, CLUSTER] = -1, clusters[ours[0]]
            continue
        points, paid, inside = np.empty((len(ours), d)), np.empty((len(ours), len(here))), rows[here]
        for c in range(len(ours)):
            for f in range(d):
                points[c, f] = anchors[ours[c], f]
        for i in range(len(here)):
            least = np.inf
            for c in range(len(ours)):
                least = min(least, table[ours[c], here[i]])
            for c in range(len(ours)):
                paid[c, i] = table[ours[c], here[i]] - least
        bench.work[0] += 500 + 2 * paid.size
        room = 1 << min(ground.max_depth - nodes[node, DEPTH] - 1, 30)
        f, threshold = _noisy_cut(ground, inside, points, paid, room, balance, noise, bench)
        if f < 0:
            return False
        _sort_by(ours, anchors[:, f].copy())
        on_left, slot = 0, 0
        while anchors[ours[on_left], f] <= threshold:
            on_left += 1
        while ground.edges[f, slot + 1] <= threshold:
            slot += 1
        for i in range(len(here)):
            side[here[i]] = ground.codes[f, inside[i]]
        nodes[node, FEATURE], nodes[node, SLOT] = f, slot
        for column in range(4):
            spans[used, column] = spans[used + 1, column] = spans[at, column]
        spans[used, 1] = spans[used + 1, 0] = spans[at, 0] + on_left
        spans[used, 3] = spans[used + 1, 2] = spans[at, 2] + partition(here, side, slot, bench.spill)
        nodes[node, LEFT], nodes[node, RIGHT] = below[used], below[used + 1]
        nodes[below[used], DEPTH] = nodes[below[used + 1], DEPTH] = nodes[node, DEPTH] + 1
        used += 2
    return True

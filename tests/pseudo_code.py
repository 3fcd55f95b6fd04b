"""Algorithm 2, transcribed literally and slowly. It shares nothing with the library."""

from itertools import combinations, pairwise


def grow(centers, p, exponent, rng, fresh_cut_per_leaf=False, uniform_theta=False):
    """Returns {frozenset of centres: (feature, θ)} for every node that was split. The flags are deliberate bugs."""
    k, d = len(centers), len(centers[0])
    intervals = [(i, a, b) for i in range(d) for a, b in pairwise(sorted({center[i] for center in centers}))]
    weights = [(b - a) ** p for _, a, b in intervals]

    def pseudo_distance(g, h):
        x, y = centers[g], centers[h]
        return sum((b - a) ** p for i, a, b in intervals if min(x[i], y[i]) <= a and b <= max(x[i], y[i]))

    def sample():
        i, a, b = rng.choices(intervals, weights)[0]
        while True:  # rejection from the density ∝ min(θ − a, b − θ)^(p−1)
            theta = rng.uniform(a, b)
            if uniform_theta or rng.random() <= (min(theta - a, b - theta) / ((b - a) / 2)) ** (p - 1):
                return i, theta

    distance = {pair: pseudo_distance(*pair) for pair in combinations(range(k), 2)}
    leaves, cuts = [frozenset(range(k))], {}
    while len(leaves) < k:
        i, theta = sample()
        pairs = [pair for leaf in leaves for pair in combinations(sorted(leaf), 2)]
        c_max = max(distance[pair] for pair in pairs)
        separated = [(g, h) for g, h in pairs if (centers[g][i] <= theta) != (centers[h][i] <= theta)]
        if exponent and any(distance[pair] <= c_max / k**exponent for pair in separated):
            continue
        for leaf in list(leaves):
            left = frozenset(c for c in leaf if centers[c][i] <= theta)
            if left and left != leaf:
                leaves.remove(leaf)
                leaves += [left, leaf - left]
                cuts[leaf] = i, theta
                if fresh_cut_per_leaf:
                    break
    return cuts

"""One chain of the search: reshape a subtree, descend, and keep the result if it is cheaper or nearly so."""

import numpy as np

from explorer.core.kernels import compiled
from explorer.methods.search.leaves import score
from explorer.methods.search.moves import rebuild, regraft
from explorer.methods.search.state import (
    DEPTH,
    FEATURE,
    START,
    STOP,
    Bench,
    Ground,
    State,
    copy_part,
    subtree,
    uniform,
)
from explorer.methods.search.sweeps import CHANGED, descend


@compiled
def anneal(
    ground: Ground, state: State, trial: State, best: State, temperature: float, work: float, bench: Bench
) -> None:
    """Move `state` for a given amount of work, leaving the best tree met in `best`. All three start equal.

    A move that adds `temperature` times a mean leaf's cost is accepted about one time in three.
    """
    root, stop = np.int64(0), bench.work[0] + work
    nodes, n_leaves = state.nodes, (len(state.nodes) + 1) // 2
    now = least = score(ground, state, root)
    while bench.work[0] < stop:
        bench.work[0] += 2000 + 40 * len(nodes) + 0.3 * state.centers.size
        top, ticket = root, -np.inf
        for node in range(len(nodes)):  # large subtrees are drawn a little more often than small ones
            if nodes[node, FEATURE] >= 0 and nodes[node, STOP] > nodes[node, START]:
                drawn = np.log(uniform(bench.seed)) / (nodes[node, STOP] - nodes[node, START]) ** 0.3
                top, ticket = (np.int64(node), drawn) if drawn > ticket else (top, ticket)
        before = score(ground, state, top)
        target = before - temperature * now / n_leaves * np.log(uniform(bench.seed))
        kind, fits = uniform(bench.seed), True
        if kind < 0.35:
            fits = rebuild(ground, trial, top, bench)
        else:
            regraft(ground, trial, top, kind < 0.7, bench)
        below = subtree(trial.nodes, top) if fits else subtree(nodes, top)
        if fits and trial.nodes[below[-1], DEPTH] <= ground.max_depth:
            hopeless = target + 0.75 * before / ((len(below) + 1) // 2)
            after = descend(ground, trial, top, np.int64(CHANGED), target, hopeless, np.int64(30), bench)
            if after <= target:
                copy_part(trial, state, top)
                now += after - before
                if now < least * (1 - 1e-9):
                    least = now
                    copy_part(state, best, root)
                continue
        copy_part(state, trial, top)

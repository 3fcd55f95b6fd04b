"""One chain of the search: reshape a subtree, descend, and keep the result if it is cheaper or nearly so."""

import numpy as np

from explorer.core.kernels import compiled
from explorer.methods.refined.leaves import score
from explorer.methods.refined.moves import rebuild, regraft
from explorer.methods.refined.state import (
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
from explorer.methods.refined.sweeps import CHANGED, NEW, sweep


@compiled
def anneal(ground: Ground, state: State, trial: State, best: State, heat: float, work: float, bench: Bench, knobs: np.ndarray) -> float:
    """Move `state` for a given amount of work, leaving the best tree met in `best`. All three start equal.

    A move that costs `heat` times a mean leaf's cost is accepted about one time in three.
    """
    root, stop = np.int64(0), bench.work[0] + work
    nodes, n_leaves = state.nodes, (len(state.nodes) + 1) // 2
    now = least = score(ground, state, root)
    while bench.work[0] < stop:
        bench.work[0] += 2000 + 40 * len(nodes) + 0.3 * state.centers.size
        top, ticket = root, -np.inf
        for node in range(len(nodes)):
            if nodes[node, FEATURE] >= 0 and nodes[node, STOP] > nodes[node, START]:
                drawn = np.log(uniform(bench.seed)) / (nodes[node, STOP] - nodes[node, START]) ** knobs[0]
                top, ticket = (node, drawn) if drawn > ticket else (top, ticket)
        before = score(ground, state, top)
        target = before - heat * now / n_leaves * np.log(uniform(bench.seed))
        kind, fits = uniform(bench.seed), True
        if kind < knobs[1]:
            fits = rebuild(ground, trial, top, bench)
        else:
            regraft(ground, trial, top, uniform(bench.seed) < knobs[2], bench)
        if fits and trial.nodes[subtree(trial.nodes, top)[-1], DEPTH] <= ground.max_depth:
            after = sweep(ground, trial, top, np.int64(NEW), bench)
            if after - before < knobs[4] * before / ((len(subtree(nodes, top)) + 1) // 2):
                for _ in range(30):
                    was, after = after, sweep(ground, trial, top, np.int64(CHANGED), bench)
                    if was - after <= knobs[5] * after or after - knobs[3] * (was - after) > target or abs(after - before) < 1e-12 * before:
                        break
            if after <= target:
                copy_part(trial, state, top)
                now += after - before
                if now < least * (1 - 1e-9):
                    least = now
                    copy_part(state, best, root)
                continue
        copy_part(state, trial, top)
    return least

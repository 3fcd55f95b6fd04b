"""Everything that the player shows, worked out once. Costs and counts use every row, whatever is drawn."""

import hashlib
import json
from typing import Any

import numpy as np

from explorer.core.checks import count
from explorer.core.draws import draw_misses, leaves_by_step
from explorer.core.gaps import Gaps
from explorer.core.replay import running_costs
from explorer.core.steps import clusters_below
from explorer.core.tree import parents, walk
from explorer.export.diagram import layout, leaf_counts, text_width
from explorer.export.palette import colour_of
from explorer.fit.explain import Explanation
from explorer.fit.words import brief
from explorer.methods import METHODS
from explorer.player import narration
from explorer.player.axes import Axes, axes_of, drawn_rows, packed
from explorer.rules.conditions import conditions_on, cut_text, number, phrase
from explorer.rules.model import Rules, title_of
from explorer.rules.thresholds import shortest_decimal

_MISSES_SHOWN = 2
_FONT = 13
_LONGEST_LINE = 26


def scene_of(result: Explanation, rules: Rules, limits: tuple[float, float] | None = None) -> str:
    """The scene as JSON. `rules` are the result's, perhaps renamed. `limits` fixes the range of the axes."""
    reference, growth = result.reference, result.growth
    problem, prepared, method = reference.problem, reference.prepared, METHODS.get(result.method or "")
    one_leaf_each = rules.tree.n_leaves == len(problem.distinct)
    own_centers = not (method and method.follows_centers and one_leaf_each)
    best = problem.centers_of(result.labels[prepared.fitted])
    centers = best if own_centers else problem.centers
    drawn_from = problem.cut_only(result.options.rule_features).centers[problem.distinct]
    gaps = Gaps(drawn_from, problem.p) if method and method.draws_cuts else None
    draws = _idle_draws(result, gaps) if gaps is not None and one_leaf_each else {}

    rows, paths = drawn_rows(len(problem.X)), dict(walk(rules.tree))
    needed = {f for f in rules.tree.feature.tolist() if f >= 0} | {draw[1] for step in draws.values() for draw in step}
    axes = axes_of(result, rows, np.vstack([centers, best]), needed, gaps, limits)
    position = np.full(len(problem.X), -1)
    position[rows] = np.arange(len(rows))

    replay = running_costs(growth, problem, centers)
    start, steps = next(replay), []
    costs = [float(reference.true_cost(start.cost))]
    heights = [start.cost]
    for at, (nodes, moved) in enumerate(zip(growth.nodes_by_step(), replay, strict=True)):
        costs.append(float(reference.true_cost(moved.cost)))
        heights.append(moved.cost)
        seen = position[moved.rows] >= 0
        steps.append(
            axes.place(rules.tree.feature[nodes[0]], rules.tree.threshold[nodes[0]])
            | {"nodes": nodes, "parted": position[moved.rows][seen].tolist(), "to": moved.centers[seen].tolist()}
            | {"text": narration.cut(rules, at + 1, nodes, paths, len(moved.rows), *costs[-2:])}
            | {"draws": [axes.place(f, x) | {"kind": kind, "text": text} for kind, f, x, text in draws.get(at, [])]}
        )
    heights += [result.costs.sum(), problem.cost]
    top = max(heights) or 1.0
    everywhere = np.arange(len(prepared.X))[prepared.fitted][rows]
    scene = {
        "axes": axes.entries,
        "home": axes.home,
        "components": axes.components,
        "profile": None
        if gaps is None
        else ((1 - np.abs(np.linspace(-1, 1, 33))) ** (problem.p - 1)).round(4).tolist(),
        "rows": packed(everywhere, "<i4"),
        "leaves": packed(result.leaves[everywhere], "<i4"),
        "owners": packed(start.centers[rows], "<i4"),
        "clusters": [
            {
                "name": title_of(rules, c),
                "tag": _short(rules.names[c], 14) if rules.names else str(c),
                "colour": colour_of(c),
            }
            for c in range(problem.k)
        ],
        "nodes": _nodes(result, rules, axes, paths),
        "steps": steps,
        "opening": narration.opening(result, costs[0], own_centers),
        "closing": narration.closing(result, costs[-1]),
        "costs": [
            [height / top, brief(cost)]
            for height, cost in zip(heights, [*costs, result.cost, reference.cost], strict=True)
        ],
        "sample": f"Showing {len(rows):,} of {len(problem.X):,} rows; costs use all."
        if len(rows) < len(problem.X)
        else "",
    }
    identity = {
        "id": _digest([scene["steps"], scene["costs"], scene["leaves"]]),
        "data": _digest([scene["rows"], axes.entries[0]["values"]]),
    }
    return json.dumps(scene | identity, separators=(",", ":"), allow_nan=False)


def _digest(parts: list[Any]) -> str:
    return hashlib.blake2b(json.dumps(parts).encode(), digest_size=8).hexdigest()


def _idle_draws(result: Explanation, gaps: Gaps) -> dict[int, list[tuple[str, int, float, str]]]:
    """Before each step, the draws that miss or are discarded: (kind, feature, threshold, sentence)."""
    reference, growth = result.reference, result.growth
    rng, found = np.random.default_rng(growth.tree.threshold[:1].view(np.uint64)), {}

    def shown(feature: int, theta: float) -> tuple[float, str]:
        """θ in the user's units, shortened without leaving its gap or moving visibly."""
        gap = gaps.values[feature].searchsorted(theta, side="right")
        a, x, b = reference.prepared.unscaled(
            np.array([gaps.values[feature, gap - 1], theta, gaps.values[feature, gap]]) * reference.unit, feature
        )
        x = shortest_decimal(max(a, x - (b - a) / 50), min(b, x + (b - a) / 50), x)
        return x, cut_text(result.rules, feature, x)[0]

    for step, leaf in enumerate(leaves_by_step(growth, reference.problem.k)[:-1]):
        misses, draws = draw_misses(gaps, leaf[reference.problem.distinct], _MISSES_SHOWN, rng), []
        for at, (feature, theta) in enumerate(zip(misses.features.tolist(), misses.thresholds, strict=True), 1):
            x, question = shown(feature, theta)
            draws.append(("miss", feature, x, narration.miss(question, at, misses.total, len(misses.features))))
        for dropped in [dropped for dropped in growth.discards if dropped.step == step]:
            x, question = shown(dropped.feature, dropped.threshold)
            draws.append(("discard", dropped.feature, x, narration.discard(question)))
        found[step] = draws
    return found


def _short(text: str, longest: int = _LONGEST_LINE) -> str:
    """Long names lose their middle in the tree. Its tooltips and the narration have them whole."""
    return text if len(text) <= longest else f"{text[: longest // 2]}…{text[-(longest // 2 - 1) :]}"


def _nodes(result: Explanation, rules: Rules, axes: Axes, paths: dict[int, list]) -> list[dict[str, Any]]:
    tree, below, parent = rules.tree, clusters_below(rules.tree), parents(rules.tree)
    nodes = []
    for at in range(len(tree.feature)):
        node: dict[str, Any] = {"parent": int(parent[at]), "depth": len(paths[at]), "cluster": int(tree.cluster[at])}
        node["rule"], rows = phrase(conditions_on(rules, paths[at])), leaf_counts(rules, at)
        if tree.feature[at] < 0:
            node["lines"] = [_short(title_of(rules, tree.cluster[at])), *rows]
        else:
            feature, (question, yes_left) = (
                rules.features[tree.feature[at]],
                cut_text(rules, tree.feature[at], tree.threshold[at]),
            )
            test = f"≤ {number(tree.threshold[at])}" if yes_left else question[len(feature.column) + 1 :]
            lines = [_short(feature.name if yes_left else feature.column), _short(test)]
            node |= axes.place(tree.feature[at], tree.threshold[at])
            node |= {"left": int(tree.left[at]), "right": int(tree.right[at]), "step": int(result.growth.step[at])}
            node |= {"lines": [" ".join(lines)] if len("".join(lines)) < 11 else lines, "question": question}
            node |= {"yesLeft": yes_left, "waiting": [count(len(below[at]), "centre"), rows[0]]}
        node["width"] = round(_FONT * max(map(text_width, node["lines"] + node.get("waiting", []))) + 12)
        nodes.append(node)
    for node, x in zip(nodes, layout(tree, [node["width"] for node in nodes]), strict=True):
        node["x"] = x
    return nodes


def blank_scene(limits: tuple[float, float]) -> str:
    """Two empty axes to draw on."""
    axis = {
        "origin": limits[0],
        "unit": limits[1] - limits[0],
        "values": "",
        "centers": [],
        "kind": "number",
        "gaps": [],
    }
    root = {
        "parent": -1,
        "depth": 0,
        "cluster": -1,
        "rule": "",
        "lines": [],
        "waiting": ["No rows yet"],
        "width": 90,
        "x": 0,
    }
    scene = {"axes": [axis | {"name": name} for name in "xy"], "home": [0, 1], "nodes": [root], "costs": [[0, "0"]] * 3}
    texts = dict.fromkeys(("id", "data", "rows", "leaves", "owners", "sample", "opening", "closing"), "")
    return json.dumps(scene | texts | {"clusters": [], "steps": []})

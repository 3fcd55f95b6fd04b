"""The small picture inside a node of the diagram: a cut's histogram, or the bar of a leaf's mix. Sizes are points."""

from typing import NamedTuple

from explorer.export.palette import colour_of
from explorer.rules.model import Rules
from explorer.rules.sketch import TALLEST, Sketch

_MIX_HEIGHT = 6
_THINNEST = 0.75  # Graphviz draws no box thinner
_INK = "#1d2433"
_OTHERS = "#b4b9c4"


class Box(NamedTuple):
    left: float
    bottom: float
    width: float
    height: float
    colour: str


def inset_height(rules: Rules, node: int) -> float:
    """0 if the rules know nothing to show there. Histograms are lower in a large tree."""
    if rules.tree.feature[node] < 0:
        return _MIX_HEIGHT if _mix(rules, node) else 0
    if not rules.sketches or not rules.sketches[node].bars:
        return 0
    return 25 if rules.tree.n_leaves <= 16 else 11


def inset_of(rules: Rules, node: int, width: float) -> list[Box]:
    height = inset_height(rules, node)
    if not height:
        return []
    if rules.tree.feature[node] >= 0 and rules.sketches:
        boxes = _histogram(rules.sketches[node], width, height)
    else:
        boxes = _bar(_mix(rules, node), width)
    return [box for box in boxes if min(box.width, box.height) >= _THINNEST / 2]


def _mix(rules: Rules, leaf: int) -> list[tuple[str, int]]:
    """(colour, rows), with the leaf's own cluster first. Without a sketch, all its mistakes share one grey."""
    own = rules.tree.cluster[leaf]
    if rules.sketches:
        mix = rules.sketches[leaf].mix
        return [(colour_of(cluster), mix[cluster]) for cluster in sorted(mix, key=lambda cluster: cluster != own)]
    if rules.rows is None or rules.mistakes is None or not rules.rows[leaf]:
        return []
    return [(colour_of(own), rules.rows[leaf] - rules.mistakes[leaf]), (_OTHERS, rules.mistakes[leaf])]


def _bar(mix: list[tuple[str, int]], width: float) -> list[Box]:
    boxes, left, total = [], 0.0, sum(rows for _, rows in mix)
    for colour, rows in mix:
        boxes.append(Box(left, 0, width * rows / total, _MIX_HEIGHT, colour))
        left += boxes[-1].width
    return boxes


def _histogram(sketch: Sketch, width: float, height: float) -> list[Box]:
    stacks = list(zip(*sketch.bars.values(), strict=True))
    boxes, wide = [], width / len(stacks)
    for bar, stack in enumerate(stacks):
        bottom = 0.0
        for cluster, tall in zip(sketch.bars, stack, strict=True):
            boxes.append(Box(bar * wide + 0.25, bottom, wide - 0.5, height * tall / TALLEST, colour_of(cluster)))
            bottom += boxes[-1].height
    return [*boxes, Box(sketch.mark * wide - 0.7, -2, 1.4, height + 3, _INK)]

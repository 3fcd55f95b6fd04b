"""The tree as a Graphviz diagram. The `pygraphviz` wheel lays it out, so no system Graphviz is needed."""

import threading
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import graphviz

from explorer.core.checks import count
from explorer.core.tree import ThresholdTree, cuts_of
from explorer.data.features import plain_features
from explorer.export.palette import colour_of
from explorer.rules.conditions import cut_text, printable
from explorer.rules.model import Rules, title_of

_GRAPHVIZ = threading.Lock()  # its C library keeps global state
_POINTS_PER_INCH = 72


def text_width(text: str) -> float:
    """Roughly how wide the text is, in units of the font size."""
    return sum(1.0 if unicodedata.east_asian_width(c) in "WF" else 0.7 if c.isupper() else 0.53 for c in text)


def leaf_counts(rules: Rules, node: int) -> list[str]:
    if rules.rows is None or rules.mistakes is None:
        return []
    return [count(rules.rows[node], "row"), count(rules.mistakes[node], "mistake")]


def _label(lines: list[str]) -> str:
    """DOT reads backslashes, entities and <…>; this keeps all of them as text."""
    return graphviz.nohtml("\\n".join(printable(line).replace("\\", "\\\\").replace("&", "&amp;") for line in lines))


def to_dot(rules: Rules) -> str:
    tree, font = rules.tree, {"fontname": "Helvetica", "fontsize": "12"}
    dot = graphviz.Digraph(
        "tree",
        graph_attr={"ordering": "out", "nodesep": "0.25", "ranksep": "0.35", "pad": "0.2"},
        node_attr={"shape": "box", "style": "rounded,filled", "color": "#9aa3b2", "fillcolor": "#f4f6fa", **font},
        edge_attr={"arrowhead": "none", "color": "#9aa3b2", "fontcolor": "#586174", **font},
    )
    for node, cluster in enumerate(tree.cluster.tolist()):
        if tree.feature[node] >= 0:
            question, yes_left = cut_text(rules, tree.feature[node], tree.threshold[node])
            lines, style = [question], {}
            dot.edge(str(node), str(tree.left[node]), " yes " if yes_left else " no ")
            dot.edge(str(node), str(tree.right[node]), " no " if yes_left else " yes ")
        else:
            lines = [title_of(rules, cluster), *leaf_counts(rules, node)]
            style = {"color": colour_of(cluster), "fillcolor": colour_of(cluster) + "38", "penwidth": "2"}
        width = (12 * 1.08 * max(map(text_width, lines)) + 20) / _POINTS_PER_INCH
        dot.node(str(node), _label(lines), width=f"{width:.2f}", **style)
    return dot.source


@contextmanager
def _graph(source: str) -> Iterator[Any]:
    import pygraphviz

    with _GRAPHVIZ, warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # remarks about fonts
        graph = pygraphviz.AGraph(string=source)
        try:
            yield graph
        finally:
            graph.close()


def to_svg(rules: Rules) -> str:
    with _graph(to_dot(rules)) as graph:
        return graph.draw(format="svg", prog="dot").decode()


def to_png(rules: Rules) -> bytes:
    with _graph(to_dot(rules)) as graph:
        graph.graph_attr.update(dpi="144", size="60,60")
        return graph.draw(format="png", prog="dot")


def bare_rules(tree: ThresholdTree) -> Rules:
    """A tree on its own, with features named by position."""
    return Rules(tree, tuple(plain_features(tree.feature.max() + 1)), tree.cluster.max() + 1)


def layout(tree: ThresholdTree, widths: list[float]) -> list[float]:
    """Where Graphviz puts the middle of each node, from left to right, given the nodes' widths in points."""
    dot = graphviz.Digraph(graph_attr={"ordering": "out", "nodesep": "0.12", "splines": "false"})
    for node, width in enumerate(widths):
        dot.node(str(node), "", shape="box", fixedsize="true", width=f"{width / _POINTS_PER_INCH:.3f}")
    for node in cuts_of(tree):
        # An unseen middle child holds the parent between its two real ones.
        dot.node(f"m{node}", "", shape="box", fixedsize="true", width="0.01")
        for child, weight in ((tree.left[node], "1"), (f"m{node}", "20"), (tree.right[node], "1")):
            dot.edge(str(node), str(child), weight=weight)
    with _graph(dot.source) as graph:
        graph.layout(prog="dot")
        return [float(graph.get_node(str(node)).attr["pos"].split(",")[0]) for node in range(len(widths))]

"""The reference and the tree's clusters, and what they cost."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from explorer.charts.style import ACCENT, GREY, curve, figure, plain
from explorer.export.palette import colour_of
from explorer.fit.explain import Explanation
from explorer.rules.model import Rules, title_of
from explorer.studies.views import principal_plane, spread_out

MOST_POINTS = 2000  # drawn as SVG, which needs no WebGL but stalls the page on many more


def partitions(result: Explanation, rules: Rules) -> list[go.Figure]:
    """Two scatters on the same axes: the reference's clusters and the tree's. Rows that differ are crosses."""
    prepared = result.reference.prepared
    rows = np.sort(np.random.default_rng(0).permutation(len(prepared.X))[:MOST_POINTS])
    X, names = prepared.X[rows], [plain(name) for name in prepared.names]
    if X.shape[1] > 2:
        points, names = principal_plane(prepared.scaled(X))[0], ["Principal component 1", "Principal component 2"]
    else:
        columns = [spread_out(X[:, f], bool(feature.spellings), f) for f, feature in enumerate(prepared.features)]
        points, names = np.column_stack([*columns, np.random.default_rng(0).random(len(X))]), [*names, ""]
    theirs, ours = result.reference.labels[rows], result.labels[rows]
    size = 8 if len(rows) < 200 else 5 if len(rows) < 1500 else 4

    def scatter(labels: np.ndarray, marked: np.ndarray) -> go.Figure:
        traces, tags = [], []
        for cluster in np.unique(labels).tolist():
            name = plain(title_of(rules, cluster))
            for crossed in (False, True):
                own = points[(labels == cluster) & (marked == crossed)]
                marker = {
                    "color": colour_of(cluster),
                    "size": size + 2.5 * crossed,
                    "symbol": "x" if crossed else "circle",
                }
                traces.append(
                    go.Scatter(
                        x=own[:, 0], y=own[:, 1], mode="markers", marker=marker, hovertext=name, hoverinfo="text"
                    )
                )
            x, y = np.median(points[labels == cluster, :2], axis=0)
            tag = {
                "text": name if rules.names else str(cluster),
                "font": {"color": "#1d2433", "size": 12},
                "borderpad": 3,
            }
            tags.append(
                {
                    "x": x,
                    "y": y,
                    "showarrow": False,
                    "bgcolor": "rgba(255,255,255,0.92)",
                    "bordercolor": colour_of(cluster),
                    **tag,
                }
            )
        span = np.ptp(points, axis=0) * 0.05 + (np.ptp(points, axis=0) == 0)
        x_range, y_range = zip((points.min(axis=0) - span)[:2], (points.max(axis=0) + span)[:2], strict=True)
        layout: dict[str, Any] = {
            "xaxis_range": x_range,
            "yaxis_range": y_range,
            "yaxis_showticklabels": bool(names[1]),
            "yaxis_showgrid": False,
        }
        return figure(traces, names[0], names[1], showlegend=False, annotations=tags, **layout)

    return [scatter(theirs, np.zeros(len(rows), dtype=bool)), scatter(ours, ours != theirs)]


def total_costs(reference: float, tree: float, fixed: float) -> go.Figure:
    names, values = ["Reference", "Tree", "Tree, centres<br>held fixed"], [reference, tree, fixed]
    marker = {"color": [GREY, ACCENT, ACCENT], "opacity": [1, 1, 0.45]}
    bars = go.Bar(
        x=names,
        y=values,
        marker=marker,
        texttemplate="%{y:,.4~r}",
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
    )
    return figure([bars], "", "Total cost", 290, xaxis_tickangle=0, margin_t=40)


def cluster_costs(result: Explanation, rules: Rules) -> go.Figure:
    reference, k = result.reference, rules.n_clusters
    names = [plain(title_of(rules, c)) if rules.names or k <= 8 else str(c) for c in range(k)]
    traces = [
        go.Bar(
            name="Reference", x=names, y=reference.true_cost(reference.problem.costs), marker_color=GREY, opacity=0.55
        ),
        go.Bar(
            name="Tree (in the cluster's colour)",
            x=names,
            y=reference.true_cost(result.costs),
            marker_color=[colour_of(c) for c in range(k)],
        ),
    ]
    return figure(
        traces, "Cluster" if k > 8 else "", "Cost per cluster", 290, xaxis_type="category", yaxis_hoverformat=".4~g"
    )


def elbow(frame: pd.DataFrame, column: str, k: int) -> go.Figure:
    chart = figure([curve(column, frame["k"], frame[column], ACCENT)], "k", column.capitalize(), 280)
    return chart.add_vline(k, line={"color": GREY, "dash": "dot"}, annotation_text="your k")

"""Lesson 4: the discard rule."""

from typing import Any

import numpy as np
import streamlit as st

from explorer.charts import lessons
from explorer.charts.style import ACCENT, GREY, curve, figure
from explorer.core.problem import Options
from explorer.fit.explain import explain
from explorer.methods import grow
from explorer.player.scene import scene_of
from explorer.studies import theory
from explorer.ui import settings
from explorer.ui.pages.learn.parts import formula, reference_for, remembered
from explorer.ui.widgets import chart, player

TREES = 100
_CENTERS = np.array([[10, 12], [17, 18], [46, 84], [54, 79], [83, 30], [90, 37]], dtype=np.float64)
_SIZES = list(range(2, 17))


def _charges(exponent: float | None) -> list[float]:
    return remembered(("charges", exponent), lambda _: [theory.doubling_charge(size, exponent) for size in _SIZES])


def why_discard() -> None:
    state, k = st.session_state, len(_CENTERS)
    left, right = st.columns(2, gap="medium")
    exponent = left.slider(
        "Exponent ℓ (the paper has 4)", step=0.5, format="%g", **settings.control("discard_exponent")
    )
    p = right.segmented_control("Power p", required=True, **settings.control("discard_p"))
    points = np.repeat(_CENTERS, 25, axis=0) + np.random.default_rng(0).normal(0, 2.2, (25 * k, 2))
    reference, distances = reference_for(points, p, centers=_CENTERS), theory.pseudo_distances(_CENTERS, p)
    limit = distances.max() / k**exponent
    close = int((distances[np.triu_indices(k, 1)] <= limit).sum())
    seeds = remembered(
        ("discards", exponent, p),
        lambda _: [
            s
            for s in range(TREES)
            if grow("random", reference.problem, Options(seed=s, discard_exponent=exponent)).discards
        ],
    )
    st.markdown(
        "A cut between two close centres parts many rows. If far centres still share the leaf, the proof must assume "
        "that those rows end up far away. So the algorithm **discards** such cuts until the far centres are "
        "separated. "
        + (f"Here {close} pairs start out too close, " if close else "With this exponent no pair is too close, ")
        + f"and {len(seeds)} of {TREES} trees discard a cut"
        + (". **Press Play** to watch one that does." if seeds else ". Lower ℓ to see it happen.")
    )

    def on_event(event: dict[str, Any]) -> None:
        state["discard_turn"] = state.get("discard_turn", 0) + (event["kind"] == "again")

    turn = state.get("discard_turn", 0)
    result = explain(
        reference, "random", Options(seed=seeds[turn % len(seeds)] if seeds else turn, discard_exponent=exponent)
    )
    player(scene_of(result, result.rules), "discard_player", on_event, again=True, misses=True, compact=True)

    free, ruled = _charges(None), _charges(exponent)
    left, right = st.columns(2, gap="medium")
    with left:
        st.markdown(
            "**What counts as close?** The pseudo-distance of two centres is the total weight of the gaps between "
            "them, so it is proportional to the chance that one cut separates them. Pairs at or under the dashed line "
            "are protected."
        )
        chart(lessons.pair_distances(distances, limit), "pairs", "Pseudo-distance of each pair of centres")
    with right:
        st.markdown(
            "**Why the proof needs it.** With one row at 0 and centres at $2^i e_i$, what the proof charges that row "
            "grows in step with k. "
            + (
                f"Discarding holds it to {ruled[-1]:.1f} instead of {free[-1]:.1f} at k = {_SIZES[-1]}."
                if free[-1] - ruled[-1] > 0.05
                else f"With this exponent the rule bites only beyond k = {_SIZES[-1]}, so the curves coincide."
            )
        )
        traces = [
            curve("Nothing discarded", _SIZES, free, GREY, marker_size=10),
            curve(f"Discarding, ℓ = {exponent:g}", _SIZES, ruled, ACCENT),
        ]
        chart(
            figure(traces, "Centres k", "The proof's bound on the price", 320), "charges", "The proof's bound against k"
        )
    formula(
        "Section 3.1.1 and Algorithm 2",
        r"d_p(x,y)=\sum_{[a,b]\text{ between }x,y}(b-a)^p\qquad\text{discard if it separates }\mu,\mu'\text{ with }"
        r"d_p(\mu,\mu')\le\frac{c_{\max}(t)}{k^{\ell}}",
        "A cut is then usable only while $c_{\\max}$ falls by a factor of about $k^\\ell$, which is $O(\\log k)$ "
        "halvings. Each halving costs $O(\\log k)$: hence $O(\\log^2k)$ for k-medians. The curve is the proof's "
        "charge at $p=1$, computed exactly; it is not the row's real cost.",
    )

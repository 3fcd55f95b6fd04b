"""Lessons 5 to 7: instances that force tall trees, dear trees, and bad greedy choices."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
import streamlit as st

from explorer.charts import comparison, lessons
from explorer.charts.style import WARNING, curve
from explorer.core.problem import Options, Problem
from explorer.core.tree import depths
from explorer.data import instances
from explorer.fit.explain import explain
from explorer.methods import METHODS, grow
from explorer.player.scene import scene_of
from explorer.studies import theory
from explorer.studies.compare import RANDOM_TREES_PER_POINT, prices
from explorer.ui import settings
from explorer.ui.pages.learn.parts import formula, reference_for, remembered
from explorer.ui.widgets import chart, player

_PRIMES = (3, 5, 7, 11, 13, 17, 19, 23)
_QUICK = Options(n_trees=10, effort=0.02)
_BASIS_TREES = 100


def _price_table(
    make: Callable[[int], instances.Instance],
    primes: Sequence[int],
    p: float,
    methods: Sequence[str],
    recentred: bool = True,
) -> pd.DataFrame:
    def measured(m: int) -> list[dict]:
        return remembered(
            (make.__name__, m, p), lambda _: prices(Problem.from_centers(*make(m), p), methods, _QUICK, recentred, k=m)
        )

    return pd.DataFrame([record for m in primes for record in measured(m)])


def basis() -> None:
    state = st.session_state
    k = st.columns(2, gap="medium")[0].slider("Centres k", **settings.control("basis_k"))
    reference = reference_for(instances.basis_vectors(k).points, 2, centers=np.eye(k))
    heights = remembered(
        ("basis", k),
        lambda _: {
            int(depths(grow("random", reference.problem, Options(seed=s)).tree).max()) for s in range(_BASIS_TREES)
        },
    )
    result, balanced = explain(reference, "random", Options(seed=state.get("basis_seed", 0))), (k - 1).bit_length()
    st.markdown(
        f"No. Each of these {k} centres is 1 on its own feature and 0 on the others, so any cut peels off exactly "
        f"one. All {_BASIS_TREES} random trees that we drew have height **{' or '.join(map(str, sorted(heights)))}**"
        + (
            f", where a balanced tree would have {balanced}. "
            if balanced < k - 1
            else "; raise k to see that outgrow a balanced tree. "
        )
        + f"Yet the price is **{result.price:g}**. Tall does not mean dear, which is why the paper's proof follows "
        "distances instead of height."
    )

    def on_event(event: dict) -> None:
        state["basis_seed"] = state.get("basis_seed", 0) + (event["kind"] == "again")

    player(scene_of(result, result.rules), "basis_player", on_event, again=True, cost=False, compact=True)
    formula(
        "Figure 2",
        r"\mu^j=e^j\in\mathbb R^k\quad\Longrightarrow\quad\text{height}=k-1",
        "Earlier bounds grow with the height $H$: $O(H)$ for k-medians and $O(Hk)$ for k-means. This instance shows "
        "that $H$ can be $k-1$.",
    )


def lower_bound() -> None:
    left, right = st.columns([2, 3], gap="medium")
    m = left.select_slider("Prime m, which is also k", **settings.control("bound_m"))
    p = right.segmented_control("Power p", required=True, **settings.control("bound_p"))
    instance, primes = instances.lower_bound(m), [prime for prime in _PRIMES if prime <= m]
    claims, floor = theory.check_claims(instance, p), [theory.proof_floor(prime, p) for prime in primes]
    table = _price_table(instances.lower_bound, primes, p, [method for method in METHODS if method != "exact"])
    left, right = st.columns([2, 3], gap="medium")
    with left:
        equal = np.allclose(claims.distances, claims.formula)
        st.markdown(
            f"These {m} centres have {instance.centers.shape[1]} features, and rows at distance 1 around each.\n"
            f"- {'✓' if equal else '✗'} **Claim 1:** all {len(claims.distances)} pairs of centres are equally far "
            f"apart, $\\delta^p$ = {claims.distances.min():,.0f}.\n- {'✓' if claims.harmful == claims.cuts else '✗'} "
            f"**Claim 2:** {claims.harmful:,} of the {claims.cuts:,} possible first cuts tear a cluster."
        )
        chart(lessons.center_map(instance.centers), "centers", "The centres' coordinates as a heat map")
    with right:
        best = table.loc[table["k"] == m, "price"].min()
        st.markdown(
            f"So every tree strands some row far from home. The best method pays **{best:.2f}** at k = {m}. The "
            f"proof's floor, {floor[-1]:.2f}, counts one stranded row only, so look at its slope: "
            + (
                "for k-medians it levels off, and this instance proves no growth."
                if p == 1
                else f"it grows like {'k' if p == 2 else 'k²'}, and no method can escape that."
            )
        )
        figure = comparison.price_curves(table, "k", "Clusters k", 420).add_trace(
            curve("The proof's floor", primes, floor, WARNING, dash="dash")
        )
        ticks = [digit * 10.0**power for power in range(-3, 4) for digit in (1, 3)]
        chart(
            figure.update_layout(
                legend={"yref": "container", "y": 0},
                xaxis_type="log",
                yaxis={"type": "log", "tickvals": ticks, "tickformat": "~g"},
            ),
            "bound",
            "Price against k",
        )
    st.caption(
        "Both axes are logarithmic. Refined runs at low effort here, and the exact method cannot take data this large."
    )
    formula(
        "Section 5",
        r"\mu^j_{a,b}=(aj+b)\bmod m\qquad\delta^p=2\sum_{i=1}^{m-1}(m-i)\,i^p\qquad"
        r"\text{price}\ge\frac{2\,((\delta-2)/2)^p}{2m^2(m-1)}=\Omega(k^{p-1})",
        "Two rows at least $\\delta-2$ apart must share a leaf, while the reference pays 1 per row. "
        "For k-means the floor is about $(m+1)/24$, so it passes 1 only beyond $m=23$.",
    )


def trap() -> None:
    m = st.columns(2, gap="medium")[0].select_slider("Largest k (a prime)", **settings.control("trap_m"))
    table = _price_table(
        instances.min_cut_trap, [prime for prime in _PRIMES[1:] if prime <= m], 1, ["random", "imm"], recentred=False
    )
    by_k = table.pivot(index="k", columns="method", values="price")
    behind = by_k.index[by_k["imm"] > by_k["random"]]
    st.markdown(
        "Yes. IMM always takes the cut that parts the fewest rows. This k-medians instance baits it with cuts that "
        "look cheap but peel off one centre at a time, so it pays again and again. Random cuts do not look, and "
        f"cannot be baited. At k = {m}, IMM pays **{by_k['imm'][m]:.2f}** and random cuts "
        f"**{by_k['random'][m]:.2f}**. "
        + (
            f"IMM wins at first, but falls behind at k = {behind[0]}."
            if len(behind)
            else "So far IMM still wins: raise k to see the curves cross."
        )
    )
    chart(comparison.price_curves(table, "k", "Clusters k"), "trap", "Price of IMM and of random cuts against k")
    st.caption(
        f"Random cuts show the mean of {RANDOM_TREES_PER_POINT} trees with its 95% confidence interval. Centres are "
        "fixed."
    )
    formula(
        "Appendix A",
        r"\frac{\mathrm{cost}_1(\text{IMM})}{\mathrm{cost}_1(\text{reference})}=\frac{\Omega(dk^2)}{\Theta(dk)}=\Omega(k)"
        r"\qquad\text{against}\qquad O(\log^2k)",
        "Take the last lesson's centres modulo 2, and add one feature per centre. A cut on an added feature parts "
        "$(k-1)/2$ rows, and any other cut as many rows as there are centres left. So IMM takes about $k/2$ peeling "
        "cuts, and each strands rows at distance $\\Theta(d)$.",
    )

"""Lessons 2 and 3: why uniform cuts work for k-medians, and why k-means needs D_p."""

from typing import Any

import numpy as np
import streamlit as st

from explorer.charts import lessons
from explorer.charts.style import ACCENT, GREY, curve, figure
from explorer.data.generators import generate
from explorer.data.instances import two_centers
from explorer.studies import theory
from explorer.studies.compare import mean_and_margin
from explorer.ui import settings
from explorer.ui.pages.learn.parts import formula, reference_for, remembered
from explorer.ui.widgets import chart

RUNS = 30
TREES = 50_000


def lemmas() -> None:
    left, right = st.columns(2, gap="medium")
    k = left.slider("Centres k", **settings.control("lemma_k"))
    spread = right.slider("Spread of the rows", step=0.25, **settings.control("lemma_spread"))
    problem = remembered(
        ("lemma data", k, spread), lambda _: reference_for(generate("blobs", 400, 2, k, spread), 1, k).problem
    )
    parted = [theory.parted_rows(problem, feature) for feature in (0, 1)]
    runs = remembered(
        ("lemma runs", k, spread),
        lambda _: [theory.c_max_run(problem.centers, np.random.default_rng(seed)) for seed in range(RUNS)],
    )
    enough = theory.halving_draws(problem.centers, runs[0][1][0])
    halved = sum(draws[np.argmax(c_max <= c_max[0] / 2)] <= enough for draws, c_max in runs)
    area, sides = sum(each.area for each in parted), sum(each.high - each.low for each in parted)
    left, right = st.columns(2, gap="medium")
    with left:
        st.markdown(
            "**A cut rarely hurts.** It parts a row from its centre only by landing between them. So the shaded area, "
            f"**{area:,.0f}**, is at most the k-medians cost, **{problem.cost:,.0f}**, and a uniform cut parts "
            f"{area / sides:.0f} of the {len(problem.X)} rows on average."
        )
        for feature, name in enumerate("xy"):
            chart(
                lessons.parted_rows(parted[feature], problem.centers[:, feature], name),
                f"parted {name}",
                f"Rows parted by a cut on {name}",
            )
    with right:
        st.markdown(
            "**And the harm shrinks fast.** A parted row loses at most $c_{\\max}$, the widest distance between "
            f"centres that share a leaf. Far pairs are easy to hit: in **{halved} of these {RUNS}** runs it halved "
            "within M draws."
        )
        chart(lessons.c_max_runs(runs, enough), "c_max", "The widest distance within a leaf, as cuts are drawn")
    formula(
        "Lemmas 1 and 2",
        r"\mathbb E[f_i(\theta)]\le\frac{\mathrm{cost}_1(\mathcal U)}{L}\qquad "
        r"\Pr\!\Big[c_{\max}(t+M)\le\tfrac12c_{\max}(t)\Big]\ge1-\frac1k,\quad M=\frac{6L\ln k}{c_{\max}(t)}",
        "$f_i(\\theta)$ counts the rows parted, and $L$ is the summed side length of the centres' bounding box. "
        "Multiply: $M$ cuts, each parting $\\mathrm{cost}/L$ rows, each losing $c_{\\max}$. Both $L$ and $c_{\\max}$ "
        "cancel, so one halving costs $O(\\log k)$ times the reference.",
    )


def _price_curves(far: int, p: float) -> list[Any]:
    fine, sampled = np.linspace(1, far, 60), np.unique(np.linspace(2, far, 5).round())
    traces = []
    for name, cuts_for, colour in (("Uniform", 1, GREY), ("D<sub>p</sub>", p, ACCENT)):
        measured = [mean_and_margin(theory.single_row_prices(two_centers(x), p, cuts_for, TREES)) for x in sampled]
        means, margins = zip(*measured, strict=True)
        traces.append(
            curve(
                f"{name}: formula", fine, [theory.two_centers_price(x, p, cuts_for) for x in fine], colour, dash="dash"
            )
        )
        traces.append(
            curve(
                f"{name}: simulated",
                sampled,
                means,
                colour,
                margins,
                mode="markers",
                marker={"size": 9, "color": colour},
            )
        )
    return traces


def other_cuts() -> None:
    left, right = st.columns(2, gap="medium")
    far = left.slider("The far centre D", **settings.control("far"))
    p = right.slider("Power p", step=0.25, **settings.control("far_p"))
    uniform, tuned = (theory.two_centers_price(far, p, cuts_for) for cuts_for in (1, p))
    st.markdown(
        f"One row at 0 sits between centres at −1 and {far}. It costs 1, unless the cut parts it from its centre: "
        f"then it costs {far**p:,.4g}. A uniform cut does that {1 / (far + 1):.1%} of the time, for an expected price "
        f"of **{uniform:,.2f}**. "
        + (
            "At p = 1 that is harmless, and $D_p$ is just the uniform cut. Raise p to see them part ways."
            if p == 1
            else "That grows without limit as D does. The paper's $D_p$ keeps its cuts away from the centres, which "
            f"brings the price down to **{tuned:.2f}**, and never above {1 + 2 ** (p - 1):.3g} however far D is."
        )
    )
    left, right = st.columns(2, gap="medium")
    with left:
        chart(lessons.cut_densities(far, p), "densities", "Where a uniform cut and a cut from D_p fall")
    with right:
        traces = remembered(("two centres", far, p), lambda _: _price_curves(far, p))
        chart(
            figure(traces, "The far centre D", "Expected price, centres fixed", 380),
            "two_centers",
            "Expected price against D",
        )
    st.caption(f"Each dot is the mean of {TREES:,} trees, with its 95% confidence interval.")
    formula(
        "Section 4",
        r"P_{a,b}(\theta)=\frac{p\,2^{p-1}}{(b-a)^p}\min(\theta-a,\ b-\theta)^{p-1}\qquad "
        r"\text{uniform: }\frac{D+D^p}{D+1}\qquad D_p:\ 1+\frac{2^{p-1}(D^p-1)}{(D+1)^p}",
        "$D_p$ picks a gap $[a,b]$ between neighbouring centres with weight $(b-a)^p$, then $\\theta$ in it with this "
        "density. For k-means the two prices are $D$ and $1+2(D-1)/(D+1)<3$.",
    )

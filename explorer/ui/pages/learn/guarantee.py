"""Lesson 8: what is proved, what was conjectured, and what we measure."""

import numpy as np
import streamlit as st

from explorer.charts.style import ACCENT, GREY, WARNING, curve, figure
from explorer.core.costs import harmonic_bound
from explorer.core.problem import Options
from explorer.data.generators import generate
from explorer.data.instances import harmonic_star
from explorer.studies import theory
from explorer.studies.compare import mean_and_margin, random_prices
from explorer.ui import settings
from explorer.ui.pages.learn.parts import formula, reference_for, remembered
from explorer.ui.widgets import chart

BLOB_TREES, STAR_TREES = 60, 30_000
_TABLE = r"""
| Proved | k-medians | k-means | any $p$ | by |
|---|---|---|---|---|
| At most | $O(k)$ | $O(k^2)$ | | Dasgupta, Frost, Moshkovitz, Rashtchian |
| | $O(d\log k)$ | $O(kd\log k)$ | | Laber, Murtinho |
| | $O(\log^2k)$ | $O(k\log^2k)$ | $O(k^{p-1}\log^2k)$ | **This paper** |
| | $O(\log k\log\log k)$ | $O(k\log k\log\log k)$ | | Makarychev, Shan |
| | $O(\log k\log\log k)$, $O(d\log^2d)$ | $O(k\log k)$ | | Esfandiari, Mirrokni, Narayanan |
| | | $O(k^{1-2/d}\,\mathrm{polylog}\,k)$ | | Charikar, Hu |
| | $1+H_{k-1}$ | | | Gupta, Pittu, Svensson, Yuan (later, 2023) |
| At least | $\Omega(\log k)$ | $\Omega(\log k)$ | | Dasgupta, Frost, Moshkovitz, Rashtchian |
| | | $\Omega(k)$ | $\Omega(k^{p-1})$ | **This paper** |
| | | $\Omega(k/\log k)$ | | Makarychev, Shan |
| | $\Omega(\min(d,\log k))$ | $\Omega(k)$ | | Esfandiari, Mirrokni, Narayanan |
| | | $\Omega(k^{1-2/d}/\mathrm{polylog}\,k)$ | | Charikar, Hu |
"""


def _on_blobs(k: int) -> tuple[float, float]:
    def measure(_: object) -> tuple[float, float]:
        problem = reference_for(generate("blobs", 240, 2, k), 1, k).problem
        return mean_and_margin(random_prices(problem, Options(discard_exponent=None), BLOB_TREES)["fixed-centre price"])

    return remembered(("blobs", k), measure)


def _on_star(k: int, far: int) -> tuple[float, float]:
    return remembered(
        ("star", k, far), lambda _: mean_and_margin(theory.single_row_prices(harmonic_star(k, far), 1, 1, STAR_TREES))
    )


def guarantee() -> None:
    left, right = st.columns(2, gap="medium")
    most = left.slider("Largest k", **settings.control("star_k"))
    far = right.select_slider("Distance M of the other centres", **settings.control("star_far"))
    sizes = np.unique(np.linspace(2, most, 5).round().astype(int)).tolist()
    blobs, star = np.array([_on_blobs(k) for k in sizes]), np.array([_on_star(k, far) for k in sizes])
    left, right = st.columns([2, 3], gap="medium")
    left.markdown(
        "**Proved in the paper:** for k-medians, random cuts have an expected price of $O(\\log^2k)$, with no stated "
        "constant.\n\n"
        "**Conjectured in the paper, proved since:** it is at most $1+H_{k-1}$ (Gupta, Pittu, Svensson and Yuan, "
        "2023). That bounds the mean, not each tree.\n\n"
        f"**Measured here:** at k = {most} the bound is {harmonic_bound(most):.2f}. Ordinary blobs pay "
        f"**{blobs[-1, 0]:.2f}**. One row at the origin, with its own centre at distance 1 and the others at {far} "
        f"along their own axes, pays **{star[-1, 0]:.2f} ± {star[-1, 1]:.2f}**. As M grows, that row's expected price "
        "approaches the bound."
    )
    with right:
        every = range(2, most + 1)
        traces = [
            curve("Proved: 1 + H<sub>k−1</sub>", every, map(harmonic_bound, every), WARNING, dash="dash"),
            curve("Measured: one row", sizes, star[:, 0], ACCENT, star[:, 1]),
            curve("Measured: blobs", sizes, blobs[:, 0], GREY, blobs[:, 1]),
        ]
        chart(
            figure(traces, "Clusters k", "Mean k-medians price, centres fixed", 380),
            "guarantee",
            "Measured price against the bound",
        )
        st.caption(
            f"Means of {STAR_TREES:,} and {BLOB_TREES} trees, with 95% confidence intervals. By chance a measured "
            "mean can lie above the bound."
        )
    st.subheader("The paper's Table 1, and what came later", anchor=False)
    st.markdown(_TABLE)
    formula(
        "Theorems 2 and 3, and the conjecture",
        r"\mathbb E[\mathrm{cost}_p(T)]\le O(k^{p-1}\log^2k)\cdot\mathrm{cost}_p(\mathcal U)\qquad "
        r"\mathbb E[\mathrm{cost}_1(T)]\le\Big(1+\sum_{i=1}^{k-1}\frac1i\Big)\cdot\mathrm{cost}_1(\mathcal U)",
        "The first is a rate of growth, not a ceiling that could be drawn. The second is for Algorithm 1, which "
        "discards nothing.",
    )

"""The Compare page: many random trees, all methods, and how the price moves, for the data chosen on Explore."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from explorer.charts import comparison
from explorer.core.checks import InputError
from explorer.core.costs import harmonic_bound
from explorer.core.reference import Progress
from explorer.fit.explain import Explanation
from explorer.methods import METHODS
from explorer.player.scene import scene_of
from explorer.studies import compare as studies
from explorer.ui import settings
from explorer.ui.fitting import Setup
from explorer.ui.memo import Memo
from explorer.ui.sidebar import sidebar
from explorer.ui.widgets import chart, download_csv, literal, method_title, player, refusals

_USUAL = ["random", "imm", "shallow", "refined"]
_CURVES = {
    "k": ("Clusters k", studies.against_k, "Each k gets its own fitted reference, and one leaf per cluster."),
    "p": ("Power p", studies.against_p, "Higher powers punish far-off rows more, so a misplaced row costs more."),
    "leaves": ("Leaves", studies.against_leaves, "With more leaves than clusters, a cluster can have several rules."),
}


Fits = dict[str, tuple[Explanation, float]]


def _all_methods(setup: Setup) -> tuple[Fits, dict[str, str]]:
    """Each method's result and seconds, and the reasons of those that refuse."""

    def run(method: str, progress: Progress) -> tuple[Explanation, float] | str:
        try:
            return studies.timed(setup.reference, method, replace(setup.options_for(method), progress=progress))
        except InputError as error:
            return str(error)

    fits, refused = {}, {}
    for done, method in enumerate(METHODS, 1):
        doing = f"Fitting {method_title(method)} ({done} of {len(METHODS)})"
        outcome = setup.memo.under(method, setup.options_for(method)).get("timed", partial(run, method), doing)
        if isinstance(outcome, str):
            refused[method] = outcome
        else:
            fits[method] = outcome
    if not fits:
        raise InputError(refused["refined"])
    return fits, refused


def _table(setup: Setup, fits: Fits) -> pd.DataFrame:
    rows = ({"method": method, **studies.summary(result), "seconds": took} for method, (result, took) in fits.items())
    return setup.memo.get(("table", setup.options), lambda _: pd.DataFrame(rows), "Measuring the trees")


def _play(result: Explanation, memo: Memo, key: str, **options: Any) -> None:
    player(memo.get("plain scene", lambda _: scene_of(result, result.rules), "Replaying the cuts"), key, **options)


def _random_trees(setup: Setup) -> None:
    state, problem = st.session_state, setup.reference.problem
    with st.container(horizontal=True, gap="medium"):
        draws = st.segmented_control(
            "Random trees", format_func="{:,}".format, required=True, **settings.control("draws")
        )
        titles = {"recentred": "Re-centred", "fixed": "Fixed centres"}
        explanation = (
            "Re-centred: each cluster pays for its own best centre. Fixed: for the reference's, as in the paper's "
            "bounds."
        )
        costs = st.segmented_control(
            "Costs", format_func=titles.__getitem__, required=True, help=explanation, **settings.control("costs")
        )
    options, column = (
        replace(setup.options_for("random"), seed=0),
        "price" if costs == "recentred" else "fixed-centre price",
    )
    frame = setup.memo.get(
        ("random", options, draws),
        lambda progress: studies.random_prices(problem, options, draws, progress),
        "Drawing random trees",
    )
    prices = frame[column].to_numpy()
    if not np.isfinite(prices).all():
        raise InputError("The reference costs nothing here, so every imperfect tree has an infinite price.")
    mean, margin = studies.mean_and_margin(prices)
    bound = harmonic_bound(problem.k) if problem.p == 1 else None
    st.markdown(
        f"Over {draws:,} random trees the mean price is **{mean:.3f} ± {margin:.3f}** (95% confidence), with "
        f"{'re-centred' if costs == 'recentred' else 'fixed-centre'} costs. The cheapest has {prices.min():.3f} and "
        f"the dearest {prices.max():.3f}."
        + (
            f" The dashed line at {bound:.2f} is the proved bound on the mean; single trees may pass it."
            if bound
            else ""
        )
    )
    table = _table(setup, _all_methods(setup)[0]).set_index("method")[column].drop("random", errors="ignore")
    figure = comparison.price_histogram(prices, mean, margin, table[np.isfinite(table)].to_dict(), bound)

    def clicked() -> None:
        for point in state["histogram"].selection.points:
            if "customdata" in point:
                state["seed"] = int(point["customdata"])

    chart(figure, "histogram", "Histogram of the price of random trees", on_select=clicked, selection_mode="points")
    by_price = np.argsort(prices, kind="stable").tolist()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("Click a bar to open one of its trees below, or pick:", width="content")
        for title, seed in (("Cheapest", by_price[0]), ("Typical", by_price[draws // 2]), ("Dearest", by_price[-1])):
            st.button(title, on_click=state.update, kwargs={"seed": seed})
        download_csv(frame, "random-trees")
    result, memo = setup.fit("random")
    st.subheader(f"The tree of seed {state['seed']}: re-centred price {result.price:.3f}", anchor=False)
    _play(result, memo, "picked_player")


def _methods(setup: Setup) -> None:
    fits, reasons = _all_methods(setup)
    table = _table(setup, fits)
    number = st.column_config.NumberColumn
    columns = {
        "method": st.column_config.TextColumn("Method"),
        "price": number("Price", format="%.4f", help="The tree's cost over the reference's, with clusters re-centred."),
        "agreement": number(
            "Agreement", format="%.1f%%", help="The share of rows that stay in their reference cluster."
        ),
        "mean depth": number("Mean depth", format="%.2f", help="Cuts on the path of an average row."),
        "greatest depth": number("Greatest depth"),
        "conditions per rule": number(
            "Conditions per rule", format="%.2f", help="After merging the cuts on one column."
        ),
        "seconds": number("Seconds", format="%.3f"),
    }
    shown = table.sort_values("price", kind="stable")
    shown = shown.assign(method=shown["method"].map(method_title), agreement=100 * shown["agreement"])
    st.dataframe(
        shown, hide_index=True, column_config=columns, column_order=list(columns), height="content", row_height=30
    )
    refused = [f"{method_title(method)} is left out. {reason}" for method, reason in reasons.items()]
    st.caption(literal(" ".join(["Best of many random looks at the rows, so it is not oblivious.", *refused])))
    download_csv(table, "methods")
    st.subheader("Two methods side by side", anchor=False)
    offered = list(table["method"])
    for column, side, first in zip(st.columns(2, gap="medium"), ("Left", "Right"), (0, len(offered) - 1), strict=True):
        with column:
            method = st.selectbox(
                f"{side} method", offered, first, method_title, key=f"{side} method", persist_state="session"
            )
            _play(fits[method][0], setup.memo.under(method, setup.options_for(method)), f"{side} player", misses=False)


def _chosen_methods() -> tuple[str, ...]:
    chosen = st.multiselect("Methods", list(METHODS), _USUAL, method_title, key="compared", persist_state="session")
    if not chosen:
        raise InputError("Choose at least one method.")
    return tuple(chosen)


def _curves(setup: Setup) -> None:
    titles = {name: curve[0] for name, curve in _CURVES.items()}
    varied = st.segmented_control(
        "Price against", format_func=titles.__getitem__, required=True, **settings.control("against")
    )
    (title, study, remark), methods = _CURVES[varied], _chosen_methods()
    frame = setup.memo.get(
        (varied, methods, setup.options),
        lambda progress: study(setup.reference, setup.kind, methods, setup.options, progress),
        "Fitting many trees",
    )
    chart(comparison.price_curves(frame, varied, title), "curves", f"Price against {title}, for each method")
    st.caption(
        f"{remark} Costs are re-centred. Random cuts show the mean of {studies.RANDOM_TREES_PER_POINT} trees with its "
        "95% confidence interval. A point is missing where a method refuses the input."
    )
    download_csv(frame, f"price-against-{varied}")


def _held_out(setup: Setup) -> None:
    methods = _chosen_methods()
    frame = setup.memo.get(
        ("held out", methods, setup.options),
        lambda progress: studies.held_out(setup.reference, setup.kind, methods, setup.options, progress),
        "Fitting on half of the rows",
    )
    st.markdown(
        "The reference and the trees are fitted on half of the rows, and priced on both halves. Random cuts never see "
        "a row, so they cannot overfit beyond what the centres do. The other methods choose their cuts to suit the "
        "fitted rows, and can do worse on new ones. Fewer rows make that easier to see."
    )
    chart(comparison.held_out_bars(frame), "held_out", "Price on the fitted rows and on held-out rows, for each method")
    st.caption(
        f"The mean of {studies.HELD_OUT_SPLITS} splits. Both halves pay for the reference's centres, held fixed, so "
        "that only the cuts are tested."
    )
    download_csv(frame, "held-out")


_STUDIES = {
    "random": ("Many random trees", _random_trees),
    "methods": ("All methods", _methods),
    "curves": ("k, p and leaves", _curves),
    "held_out": ("Held-out rows", _held_out),
}


def compare() -> None:
    study = st.segmented_control(
        "Compare",
        format_func=lambda name: _STUDIES[name][0],
        required=True,
        label_visibility="collapsed",
        **settings.control("study"),
    )
    with refusals():
        try:
            setup = sidebar()
        finally:
            settings.write_link(settings.SCENE | settings.COMPARE)
        _STUDIES[study][1](setup)

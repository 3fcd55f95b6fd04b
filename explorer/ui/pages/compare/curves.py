"""How the price moves with k, p and the number of leaves, and on rows that the fit never saw."""

import pandas as pd
import streamlit as st

from explorer.charts import comparison
from explorer.core.checks import InputError
from explorer.methods import METHODS
from explorer.studies import compare as studies
from explorer.ui import settings
from explorer.ui.drafts import Edited
from explorer.ui.fitting import Setup
from explorer.ui.widgets import chart, download_csv, method_title

_USUAL = ["random", "imm", "shallow", "refined", "faithful"]
_CURVES = {
    "k": ("Clusters k", studies.against_k, "Each k gets its own fitted reference, and one leaf per cluster."),
    "p": ("Power p", studies.against_p, "Higher powers punish far-off rows more, so a misplaced row costs more."),
    "leaves": ("Leaves", studies.against_leaves, "With more leaves than clusters, a cluster can have several rules."),
}


def _chosen_methods() -> tuple[str, ...]:
    chosen = st.multiselect("Methods", list(METHODS), _USUAL, method_title, key="compared", persist_state="session")
    if not chosen:
        raise InputError("Choose at least one method.")
    return tuple(chosen)


def _say_who_refused(methods: tuple[str, ...], frame: pd.DataFrame) -> None:
    if missing := [method_title(method) for method in methods if method not in set(frame["method"])]:
        sentence = f"{', '.join(missing)} cannot take this data with these settings; All methods says why."
        if frame.empty:
            raise InputError(sentence)
        st.info(sentence)


def curves(setup: Setup, _: Edited | None) -> None:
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
    _say_who_refused(methods, frame)
    chart(comparison.price_curves(frame, varied, title), "curves", f"Price against {title}, for each method")
    st.caption(
        f"{remark} Costs are re-centred. Random cuts show the mean of {studies.RANDOM_TREES_PER_POINT} trees with its "
        "95% confidence interval. A point is missing where a method refuses the input."
    )
    download_csv(frame, f"price-against-{varied}")


def held_out(setup: Setup, _: Edited | None) -> None:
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
    _say_who_refused(methods, frame)
    chart(comparison.held_out_bars(frame), "held_out", "Price on the fitted rows and on held-out rows, for each method")
    st.caption(
        f"The mean of {studies.HELD_OUT_SPLITS} splits. Both halves pay for the reference's centres, held fixed, so "
        "that only the cuts are tested."
    )
    download_csv(frame, "held-out")

"""The controls that Explore and Compare share."""

import streamlit as st

from explorer.core.problem import Options
from explorer.fit.reference import REFERENCES
from explorer.methods import METHODS
from explorer.ui import datasets, settings, upload
from explorer.ui.datasets import Dataset
from explorer.ui.fitting import Setup, set_up
from explorer.ui.widgets import method_title

_REFERENCE_TITLES = {
    "auto": "Fitted for this p",
    "kmeans": "k-means",
    "kmedians": "k-medians",
    "centers": "Given centres",
    "labels": "A label column",
}


def sidebar() -> Setup:
    """Draws every control, even if the data is refused, so that the visitor can mend it."""
    with st.sidebar:
        datasets.source_controls()
        own_controls, data = st.container(), None
        try:
            with own_controls:
                data = datasets.dataset()
        finally:
            _reference_controls(data)
            options = _tree_controls()
    return set_up(data, options)


def _reference_controls(data: Dataset | None) -> None:
    state = st.session_state
    labels = [
        name
        for name, reading in (data.readings if data else {}).items()
        if reading.kind in ("category", "number", "id")
    ]
    kinds = [kind for kind in _REFERENCE_TITLES if kind != "labels" or labels or data is None]
    if state["reference"] not in kinds:
        state["reference"] = "auto"
    explanation = "The ordinary clustering that the rules imitate, and whose cost they are measured against."
    st.selectbox("Reference", kinds, format_func=_REFERENCE_TITLES.__getitem__, key="reference", help=explanation)
    if state["reference"] == "labels" and data:
        if state["label"] not in labels:
            state["label"] = next((name for name in labels if data.readings[name].kind == "category"), labels[-1])
            st.rerun()  # the label must leave the default columns
        st.selectbox("Label column", labels, key="label")
    elif state["reference"] == "centers" and data and data.centers is None and state["data"] != "drawn":
        explanation = "One row per centre, with the data's column names and units."
        st.file_uploader(
            "File of centres",
            key="centers_uploader",
            help=explanation,
            on_change=lambda: state.update(centers_file=upload.keep("centers_uploader")),
        )
    left, right = st.columns(2)
    if state["reference"] in REFERENCES:
        left.number_input("Clusters k", **settings.control("k"))
    else:
        left.text_input("Clusters k", "as given", disabled=True)
    explanation = (
        "A row costs its distance to its centre, to the power p. 2 is k-means, 1 is k-medians; any p from 1 up works."
    )
    right.number_input("Power p", step=0.5, format="%g", help=explanation, **settings.control("p"))


def _tree_controls() -> Options:
    state = st.session_state
    explanation = "\n".join(f"- **{method.title}**: {method.summary}" for method in METHODS.values())
    traits = METHODS[st.selectbox("Method", format_func=method_title, help=explanation, **settings.control("method"))]
    if state["method"] == "best_random":
        st.caption("No longer oblivious: picking the best tree looks at the rows.")
    st.number_input(
        "Seed", disabled=not traits.seeded, help="The same seed gives the same tree.", **settings.control("seed")
    )
    with st.expander("Shape the tree"):
        explanation = "With more leaves than clusters, a cluster can have several rules, and the cost falls."
        st.number_input(
            "Most leaves", value=None, placeholder="One per cluster", help=explanation, **settings.control("leaves")
        )
        st.number_input(
            "Greatest depth",
            value=None,
            placeholder="No limit",
            help="The most cuts in one rule.",
            **settings.control("depth"),
        )
        if state["method"] == "refined":
            st.select_slider("Search effort", format_func="{:g}×".format, **settings.control("effort"))
        if state["method"] == "best_random":
            st.number_input("Trees to try", step=50, **settings.control("trees"))
        if traits.draws_cuts:
            explanation = "The paper's discard rule drops cuts between centres within pseudo-distance c_max / k^ℓ."
            if st.toggle("Discard cuts between close centres", help=explanation, **settings.control("discard")):
                st.slider(
                    "Exponent ℓ",
                    step=0.5,
                    format="%g",
                    help="Lower values discard more.",
                    **settings.control("exponent"),
                )
    exponent = state["exponent"] if state["discard"] else None
    return Options(
        seed=state["seed"],
        max_leaves=state["leaves"],
        max_depth=state["depth"],
        discard_exponent=exponent,
        n_trees=state["trees"],
        effort=state["effort"],
    )

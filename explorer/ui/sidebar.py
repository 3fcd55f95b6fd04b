"""The sidebar of Explore and Compare, and the fit that it describes. Each stage is remembered on its own, so a
control recomputes only what depends on it.
"""

from dataclasses import dataclass, replace

import numpy as np
import streamlit as st

from explorer.analysis.explain import REFERENCES, Explanation, Reference, explain, find_reference
from explorer.analysis.inputs import centers_of, labels_of, prepare_table
from explorer.core.checks import InputError, check_number
from explorer.core.problem import Options
from explorer.core.reference import distinct_rows
from explorer.data.read import read_file
from explorer.methods import METHODS
from explorer.ui import datasets, settings, upload
from explorer.ui.datasets import Dataset
from explorer.ui.memo import Memo
from explorer.ui.widgets import method_title

_REFERENCE_TITLES = {
    "auto": "Fitted for this p",
    "kmeans": "k-means",
    "kmedians": "k-medians",
    "centers": "Given centres",
    "labels": "A label column",
}


@dataclass(frozen=True)
class Setup:
    data: Dataset
    reference: Reference
    kind: str | None  # how the reference was fitted; None if it was given
    options: Options
    memo: Memo  # for all that depends on the reference
    notes: tuple[str, ...]

    def options_for(self, method: str) -> Options:
        """Only the options that the method reads, so that changing another one recomputes nothing."""
        own, traits = self.options, METHODS[method]
        return Options(
            own.seed if traits.seeded else 0,
            own.max_leaves,
            own.max_depth,
            own.discard_exponent if traits.draws_cuts else None,
            own.n_trees if method == "best_random" else 1,
            own.effort if method == "refined" else 1,
        )

    def fit(self, method: str) -> tuple[Explanation, Memo]:
        """A method's result, and the memo for what depends on it."""
        options = self.options_for(method)
        memo = self.memo.under(method, options)
        doing = (
            "Growing the tree (the very first time, its code is compiled too)"
            if method != "random"
            else "Growing the tree"
        )
        return memo.get(
            "result", lambda progress: explain(self.reference, method, replace(options, progress=progress)), doing
        ), memo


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
    return _setup(data, options)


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
    left.number_input("Clusters k", disabled=state["reference"] not in REFERENCES, **settings.control("k"))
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
    return Options(state["seed"], state["leaves"], state["depth"], exponent, state["trees"], state["effort"])


def _setup(data: Dataset, options: Options) -> Setup:
    state = st.session_state
    kind, p, k, notes = state["reference"], check_number(state["p"], "p"), state["k"], list(data.notes)
    if not len(data.table):
        raise NothingDrawn
    label = state["label"] if kind == "labels" else None
    scale, missing = (state["scale"], state["missing"]) if data.readings else ("none", "median")
    memo = Memo(
        ((data.key, data.columns, scale, missing, label),), data.private, 32 * len(data.table) * len(data.columns)
    )
    labels = None if label is None else memo.get("labels", lambda _: labels_of(data.table, label))
    prepared = memo.get(
        "prepared", lambda _: prepare_table(data.table, data.columns, scale, missing, labels), "Preparing the columns"
    )

    centers = data.centers if kind == "centers" else None
    if state["data"] == "drawn":
        kind, k = "auto" if kind == "centers" and centers is None else kind, len(distinct_rows(prepared.Z, k))
    if kind == "centers" and centers is None:
        file = upload.required(state.get("centers_file"), "a file of centres")
        memo = memo.under(file.identity, private=True)
        centers = memo.get("centers", lambda _: centers_of(read_file(file.content), prepared.features))
    given = len(labels.names) if labels else 0 if centers is None else len(centers)
    if given > settings.MAX_K:
        raise InputError(f"That reference has {given:,} clusters, and the app shows at most {settings.MAX_K}.")
    if centers is not None and len(distinct := distinct_rows(centers)) < len(centers):
        centers = centers[distinct]
        notes.append("No cut separates equal centres, so they were merged.")
    fitted_for = REFERENCES.get(kind)
    if fitted_for not in (None, p):
        notes.append(
            f"The centres were fitted for p = {fitted_for:g}, but costs use p = {p:g}. The reference is then not the "
            "best for this cost, so prices look lower than they should and can fall below 1."
        )
    memo = memo.under(kind, p, given or k, None if centers is None else np.asarray(centers).tobytes())
    fitted = kind if kind in REFERENCES else None
    reference = memo.get(
        "reference",
        lambda progress: find_reference(prepared, k, p, fitted or "auto", centers, labels, progress),
        "Finding the reference clustering",
    )
    return Setup(data, reference, fitted, options, memo, (*notes, *(prepared.notes if data.readings else ())))


class NothingDrawn(InputError):
    def __init__(self) -> None:
        super().__init__("There are no rows yet, so spray some on the Explore page.")

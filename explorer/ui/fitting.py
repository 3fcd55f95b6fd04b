"""The fit that the sidebar describes. Each stage is remembered on its own, so a control recomputes only what
depends on it.
"""

from dataclasses import dataclass, replace

import numpy as np
import streamlit as st

from explorer.core.checks import InputError, check_number
from explorer.core.problem import Options
from explorer.core.progress import Progress
from explorer.core.reference import distinct_rows
from explorer.data.labels import Labels, labels_of
from explorer.data.prepare import Prepared
from explorer.fit.explain import Explanation, explain
from explorer.fit.inputs import centers_of, features_in, prepare_table, weights_of
from explorer.fit.reference import REFERENCES, Reference, find_reference
from explorer.methods import METHODS
from explorer.tables.read import read_file
from explorer.ui import settings, upload
from explorer.ui.best_so_far import BestSoFar
from explorer.ui.columns import Dataset
from explorer.ui.memo import Memo


class NothingDrawn(InputError):
    def __init__(self) -> None:
        super().__init__("There are no rows yet, so spray some on the Explore page.")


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
        return replace(
            own,
            seed=own.seed if traits.seeded else 0,
            discard_exponent=own.discard_exponent if traits.draws_cuts else None,
            n_trees=own.n_trees if method == "best_random" else 1,
            effort=own.effort if traits.searches else 1,
        )

    def fit(self, method: str) -> tuple[Explanation, Memo]:
        """A method's result, and the memo for what depends on it."""
        options = self.options_for(method)
        memo = self.memo.under(method, options)

        def grow(progress: Progress) -> Explanation:
            watched = replace(options, progress=progress, best_so_far=BestSoFar(self.reference, method).show)
            return explain(self.reference, method, watched)

        doing = "Growing the tree"
        if method != "random":
            doing += " (the very first time, its code is compiled too)"
        return memo.get("result", grow, doing), memo


def _prepare(data: Dataset) -> tuple[Prepared, Labels | None, Memo]:
    state = st.session_state
    label = state["label"] if state["reference"] == "labels" else None
    scale, missing = (state["scale"], state["missing"]) if data.readings else ("none", "median")
    columns = tuple(dict.fromkeys(data.columns + data.rule_columns))
    key = data.key, data.columns, columns, scale, missing, label, data.weights
    memo = Memo((key,), data.private, 32 * len(data.table) * len(columns))
    labels = None if label is None else memo.get("labels", lambda _: labels_of(data.table, label))

    def prepare(_: object) -> Prepared:
        weights = None if data.weights is None else weights_of(data.table, data.weights)
        return prepare_table(
            data.table, columns, scale, missing, labels=labels, weights=weights, cost_columns=data.columns
        )

    return memo.get("prepared", prepare, "Preparing the columns"), labels, memo


def set_up(data: Dataset, options: Options) -> Setup:
    state = st.session_state
    kind, p, k, notes = state["reference"], check_number(state["p"], "p"), state["k"], list(data.notes)
    if not len(data.table):
        raise NothingDrawn
    prepared, labels, memo = _prepare(data)
    options = replace(options, rule_features=features_in(prepared.features, data.rule_columns or None))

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
        lambda progress: find_reference(
            prepared, k, p, kind=fitted or "auto", centers=centers, labels=labels, progress=progress
        ),
        "Finding the reference clustering",
    )
    return Setup(data, reference, fitted, options, memo, (*notes, *(prepared.notes if data.readings else ())))

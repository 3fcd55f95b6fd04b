"""What the lessons share."""

from collections.abc import Callable, Hashable
from typing import TypeVar

import numpy as np
import streamlit as st

from explorer.core.progress import Progress
from explorer.data.features import Feature, plain_features
from explorer.fit.inputs import prepare_matrix
from explorer.fit.reference import Reference, find_reference
from explorer.ui.memo import Memo

Value = TypeVar("Value")


def remembered(key: Hashable, compute: Callable[[Progress], Value]) -> Value:
    return Memo(("learn",), shelf="learn").get(key, compute, "Computing")


def reference_for(points: np.ndarray, p: float, k: int | None = None, centers: np.ndarray | None = None) -> Reference:
    features = [Feature("x"), Feature("y")] if points.shape[1] == 2 else plain_features(points.shape[1])
    return find_reference(prepare_matrix(points, features), k, p, centers=centers)


def formula(where: str, latex: str, words: str) -> None:
    with st.expander(f"The formula ({where})"):
        st.latex(latex)
        st.markdown(words)

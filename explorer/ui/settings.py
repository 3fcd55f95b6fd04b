"""One table maps the visitor's settings to the page's link. Names, values and defaults here are public:
a link made today must open the same scene in every later release.
"""

import math
from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from explorer.data.prepare import MISSING_RULES
from explorer.data.scaling import SCALES
from explorer.fit.reference import REFERENCES
from explorer.methods import METHODS
from explorer.ui.catalogue import SOURCES

MAX_K = 100
ROUNDING = 0.005  # the price that the switch “Round the thresholds” may spend
_SWITCH = {"1": True, "true": True, "0": False, "false": False}


class Setting(NamedTuple):
    default: Any
    kind: type
    allowed: Collection[Any] | None = None
    low: float | None = None
    high: float | None = None

    def parse(self, texts: list[str]) -> Any:
        """The value that a link's text stands for. Raises ValueError if there is none."""
        if not texts:
            raise ValueError
        if self.kind is list:
            return texts
        value: Any = _SWITCH.get(texts[-1].lower()) if self.kind is bool else self.kind(texts[-1])
        in_range = self.low is None or self.high is None or self.low <= value <= self.high
        if (
            value is None
            or not in_range
            or (self.allowed and value not in self.allowed)
            or (self.kind is float and not math.isfinite(value))
        ):
            raise ValueError(value)
        return value


def _between(default: Any, low: float, high: float) -> Setting:
    return Setting(default, type(low), None, low, high)


def _among(default: Any, allowed: Collection[Any]) -> Setting:
    return Setting(default, type(default), allowed)


SCENE = {
    "data": _among("blobs", SOURCES),
    "n": _between(600, 10, 200_000),
    "d": _between(2, 1, 200),
    "groups": _between(None, 1, MAX_K),
    "spread": _between(1.0, 0.1, 3.0),
    "data_seed": _between(36, 0, 999_999),
    "m": _between(5, 2, 100),
    "columns": Setting(None, list),
    "rule_columns": Setting(None, list),
    "weights": Setting(None, str),
    "scale": _among("none", SCALES),
    "missing": _among("median", MISSING_RULES),
    "reference": _among("auto", [*REFERENCES, "centers", "labels"]),
    "label": Setting(None, str),
    "k": _between(6, 1, MAX_K),
    "p": _between(2.0, 1.0, 1e15),
    "method": _among("random", METHODS),
    "seed": _between(0, 0, 999_999),
    "leaves": _between(None, 1, 4 * MAX_K),
    "depth": _between(None, 1, MAX_K),
    "min_size": _between(None, 0.0, 1e12),
    "round": Setting(False, bool),
    "discard": Setting(True, bool),
    "exponent": _between(4.0, 1.0, 8.0),
    "trees": _between(100, 2, 5000),
    "effort": _among(1.0, [0.25, 1.0, 4.0, 16.0]),
    "tab": _among("rules", ["rules", "profile", "cost", "more_rules", "stability", "rows", "export", "data"]),
    "edits": Setting(None, str),
}
COMPARE = {
    "study": _among("random", ["random", "methods", "curves", "held_out"]),
    "draws": _among(300, [100, 300, 1000, 3000]),
    "costs": _among("recentred", ["recentred", "fixed"]),
    "against": _among("k", ["k", "p", "leaves"]),
}
LEARN = {
    "lesson": _between(1, 1, 9),
    "lemma_k": _between(6, 3, 16),
    "lemma_spread": _between(1.0, 0.25, 2.0),
    "far": _between(10, 2, 20),
    "far_p": _between(2.0, 1.0, 3.0),
    "discard_exponent": _between(1.0, 1.0, 4.0),
    "discard_p": _among(1, [1, 2]),
    "basis_k": _between(5, 2, 16),
    "bound_m": _among(11, [5, 7, 11, 13]),
    "bound_p": _among(2, [1, 2, 3]),
    "trap_m": _among(13, [7, 11, 13, 17, 19, 23]),
    "star_k": _between(12, 4, 24),
    "star_far": _among(50, [2, 5, 10, 20, 50, 100]),
    "alone_rows": _among("blobs", ["blobs", "stretched", "fooling"]),
    "alone_k": _among(6, [4, 6, 8, 10, 12]),
}
_ALL = SCENE | COMPARE | LEARN
_TELL_OF_THE_DATA = ("columns", "rule_columns", "weights", "label", "edits")
_FOLLOW_THE_DATA = (
    "d",
    "groups",
    "m",
    "columns",
    "rule_columns",
    "weights",
    "scale",
    "reference",
    "label",
    "k",
    "p",
    "leaves",
    "depth",
    "min_size",
)


def _default(name: str) -> Any:
    own = SOURCES[st.session_state["data"]].defaults if name != "data" else {}
    return own.get(name, _ALL[name].default)


def restore() -> None:
    """Read the link on a visitor's first run. On later runs, keep the values of widgets that are off the page."""
    for name in _ALL:
        st.session_state[name] = st.session_state[name] if name in st.session_state else _linked(name)


def _linked(name: str) -> Any:
    try:
        return _ALL[name].parse(st.query_params.get_all(name))
    except ValueError:
        return _default(name)


def follow_history(names: Collection[str]) -> None:
    """After the browser's Back or Forward, take the page's settings from the link."""
    if not getattr(get_script_run_ctx(), "is_history_navigation", False):
        return
    state = st.session_state
    same_data = _linked("data") == state["data"]
    for name in names:
        if not (same_data and name in _private()):
            state[name] = _linked(name)
    if "data" in names and not same_data:
        state.pop("centers_file", None)


def _private() -> tuple[str, ...]:
    return _TELL_OF_THE_DATA if st.session_state["data"] in ("upload", "drawn") else ()


def write_link(names: Iterable[str]) -> None:
    """Put those of `names` that differ from their defaults into the link. What tells of private data stays out."""
    private = _private()
    shown = {name for name in names if name not in private and st.session_state[name] not in (None, _default(name))}
    for name in _ALL:
        value = st.session_state[name]
        texts = value if isinstance(value, list) else [str(int(value) if isinstance(value, bool) else value)]
        texts = [text.removesuffix(".0") if isinstance(value, float) else text for text in texts]
        if name not in shown or not texts:
            st.query_params.pop(name, None)
        elif st.query_params.get_all(name) != texts:
            st.query_params[name] = texts


def follow_the_data() -> None:
    """After a change of data, reset all that might no longer make sense. Between generators, k and p stay."""
    state = st.session_state
    kinds = {SOURCES[state.get("previous_data", "blobs")].kind, SOURCES[state["data"]].kind}
    kept = [] if "instance" in kinds else ["p"]
    if kinds == {"generated"}:
        kept += ["k", "groups"]
    state.update({name: _default(name) for name in _FOLLOW_THE_DATA if name not in kept})
    state.pop("centers_file", None)
    if "method" in SOURCES[state["data"]].defaults:
        state["method"] = _default("method")
    elif state["method"] == "exact":
        state["method"] = "refined"


def control(name: str) -> dict[str, Any]:
    """The arguments that tie a Streamlit widget to a setting."""
    setting = _ALL[name]
    if setting.allowed is not None:
        return {"key": name, "options": list(setting.allowed)}
    return {"key": name} | ({} if setting.low is None else {"min_value": setting.low, "max_value": setting.high})

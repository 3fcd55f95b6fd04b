"""Remembering results, within bounds, and showing progress while they are computed.

Each visitor keeps the latest results for the data in front of them. Results on public data are also shared, so a
class that opens one link computes it once. Nothing that comes from an upload or a drawing is ever shared.
"""

import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, TypeVar

import streamlit as st
from cachetools import LRUCache

from explorer.core.progress import Progress

Value = TypeVar("Value")

SHARED_BYTES = 400_000_000
_LEAST_WEIGHT = 2_000_000
_OWN_ENTRIES = 48

_shared: LRUCache[Hashable, tuple[Any, int]] = LRUCache(SHARED_BYTES, getsizeof=lambda entry: entry[1])
_lock = threading.Lock()


def reserve_progress_area() -> None:
    st.session_state["progress_area"] = st.container(key="progress").empty()


def show_meanwhile(html: str) -> None:
    """Show something under the progress bar of the computation that is running."""
    st.session_state["meanwhile"].html(html)


def _with_progress(doing: str, compute: Callable[[Progress], Value]) -> Value:
    area, due = st.session_state["progress_area"], time.monotonic() + 0.5
    box = area.container()
    words, bar, st.session_state["meanwhile"] = box.empty(), box.empty(), box.empty()

    def report(share: float) -> None:
        nonlocal due
        if time.monotonic() > due:  # each update is also a chance for Streamlit to abandon outdated work
            bar.progress(min(max(share, 0.0), 1.0))
            due = time.monotonic() + 0.2

    try:
        with words, st.spinner(f"{doing}…"):
            return compute(report)
    finally:
        area.empty()


@dataclass(frozen=True)
class Memo:
    """Results that depend on `key`. The first part of the key names the data."""

    key: tuple[Hashable, ...]
    private: bool = False
    weight: int = 0  # about how many bytes one result keeps alive
    shelf: str = "scene"

    def under(self, *more: Hashable, private: bool = False) -> "Memo":
        return Memo((*self.key, *more), self.private or private, self.weight, self.shelf)

    def get(self, name: Hashable, compute: Callable[[Progress], Value], doing: str | None = None) -> Value:
        shelves, key = st.session_state.setdefault("shelves", {}), (self.shelf, *self.key, name)
        if self.shelf not in shelves or shelves[self.shelf][0] != self.key[0]:
            shelves[self.shelf] = self.key[0], LRUCache(_OWN_ENTRIES)
        own = shelves[self.shelf][1]
        if key not in own:
            with _lock:
                entry = None if self.private else _shared.get(key)
            if entry is None:
                value = _with_progress(doing, compute) if doing else compute(lambda share: None)
                entry = value, min(max(self.weight, _LEAST_WEIGHT), SHARED_BYTES)
                if not self.private:
                    with _lock:
                        _shared[key] = entry
            own[key] = entry[0]
        return own[key]

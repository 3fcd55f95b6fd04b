"""Taking the results away. A download is made only when its button is pressed."""

import io
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from explorer.export import Rules, render
from explorer.export.formats import FORMATS
from explorer.export.labelled import labelled
from explorer.export.saved import dumps
from explorer.export.sql import DIALECTS
from explorer.fit.explain import Explanation
from explorer.player.report import report
from explorer.tables.excel import EXCEL_ROWS
from explorer.tables.table import Table
from explorer.tables.write import WRITERS
from explorer.ui.fitting import Setup
from explorer.ui.widgets import refusals

_CODE = {"text": None, "sql": "sql", "python": "python", "excel": "excel-formula"}
_TABLES = {"csv": "CSV", "xlsx": "Excel", "parquet": "Parquet"}


def _button(label: str, make: Callable[[], str | bytes], name: str, **more: Any) -> None:
    st.download_button(label, make, name, key=f"download {name}", on_click="ignore", icon=":material/download:", **more)


def _written(table: Table, rules: Rules, kind: str) -> bytes:
    stream = io.BytesIO()
    WRITERS[kind]([labelled(table, rules, [])], stream)
    return stream.getvalue()


def table_buttons(table: Table, rules: Rules) -> None:
    st.markdown("**The table, with a `cluster` column**")
    with st.container(horizontal=True):
        for kind, title in _TABLES.items():
            too_long = kind == "xlsx" and len(table) >= EXCEL_ROWS
            reason = "An Excel sheet cannot hold this many rows." if too_long else None
            _button(title, partial(_written, table, rules, kind), f"clusters.{kind}", disabled=too_long, help=reason)


def code_view(rules: Rules) -> str:
    """The rules as code to copy. Returns the chosen SQL dialect."""
    with st.container(horizontal=True):
        titles = {kind: FORMATS[kind].title for kind in _CODE}
        hidden: dict[str, Any] = {"label_visibility": "collapsed", "persist_state": "session"}
        kind = st.segmented_control(
            "Show the rules as",
            list(_CODE),
            format_func=titles.__getitem__,
            default="sql",
            required=True,
            key="code",
            **hidden,
        )
        dialect = st.selectbox(
            "SQL dialect",
            list(DIALECTS),
            format_func=DIALECTS.__getitem__,
            key="dialect",
            width=150,
            disabled=kind != "sql",
            **hidden,
        )
    with refusals():
        st.code(render(rules, kind, dialect=dialect), _CODE[kind], height=260, wrap_lines=True)
        if kind == "excel":
            st.caption("Paste it into a free column of the sheet, and fill down. The column names must be in row 1.")
    return dialect


def rule_buttons(rules: Rules, dialect: str) -> None:
    st.markdown("**The rules**")
    with st.container(horizontal=True):
        for kind, (title, suffix, _) in FORMATS.items():
            if kind != "excel":  # a formula is for copying, and is no use as a file
                _button(title, partial(render, rules, kind, dialect=dialect), f"rules.{suffix}")


def section(setup: Setup, result: Explanation, rules: Rules) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        dialect = code_view(rules)
    with right:
        rule_buttons(rules, dialect)
        table_buttons(setup.data.table, rules)
        st.markdown("**To use again, or to share**")
        with st.container(horizontal=True):
            _button(
                "Saved tree (JSON)",
                partial(dumps, rules),
                "tree.json",
                help="For the Apply page or `cutwise apply`. It holds no rows.",
            )
            _button(
                "HTML report (holds the plotted rows)",
                partial(report, result, rules, setup.data.title),
                "report.html",
                help="One file with the working player. It needs no network.",
            )

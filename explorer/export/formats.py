"""The table of export formats, shared by the library, the command line and the app."""

from collections.abc import Callable
from typing import NamedTuple

from explorer.core.checks import check_choice
from explorer.export.diagram import to_dot, to_png, to_svg
from explorer.export.excel import to_excel
from explorer.export.python import to_python
from explorer.export.sql import to_sql
from explorer.rules.conditions import to_text
from explorer.rules.model import Rules


class Format(NamedTuple):
    title: str
    suffix: str
    write: Callable[[Rules], str | bytes]


FORMATS = {
    "text": Format("Text", "txt", to_text),
    "sql": Format("SQL", "sql", to_sql),
    "python": Format("Python", "py", to_python),
    "excel": Format("Excel formula", "txt", to_excel),
    "dot": Format("DOT", "dot", to_dot),
    "svg": Format("SVG", "svg", to_svg),
    "png": Format("PNG", "png", to_png),
}


def render(rules: Rules, format: str = "text", *, dialect: str = "sqlite") -> str | bytes:
    """The rules as "text", "sql", "python", "excel" (a formula), "dot" or "svg" (a string), or as "png" (bytes).

    `dialect` is for SQL: "sqlite", "duckdb", "postgres", "mysql", "sqlserver", "bigquery", "snowflake" or "spark".
    """
    check_choice(format, "The format", FORMATS)
    return to_sql(rules, dialect) if format == "sql" else FORMATS[format].write(rules)

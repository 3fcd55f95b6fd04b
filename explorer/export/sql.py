"""Rules as one SQL `CASE … END` expression. A missing value is NULL."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from explorer.core.checks import check_choice
from explorer.data.features import SECONDS_IN, Feature
from explorer.export.matching import Listed, listed, missing_numbers
from explorer.rules.cases import Case, cases_of
from explorer.rules.conditions import Condition, Range, moment, number, printable
from explorer.rules.model import Rules, answer_of, columns_used


class _Dialect(NamedTuple):
    title: str
    grammar: str  # sqlglot's name for it
    as_text: str = "CAST({} AS TEXT)"
    letter_for_letter: str = "{}"  # where a comparison would otherwise overlook accents
    as_moment: str = "CAST({} AS TIMESTAMP)"
    as_seconds: str | None = None  # None where a duration must be stored as a number


_INTERVAL_SECONDS = "EXTRACT(EPOCH FROM CAST(CAST({} AS TEXT) AS INTERVAL))"  # also from a TIME or from text
_DIALECTS = {
    "sqlite": _Dialect("SQLite", "sqlite", as_moment="JULIANDAY({})"),
    "duckdb": _Dialect("DuckDB", "duckdb", as_seconds=_INTERVAL_SECONDS),
    "postgres": _Dialect("PostgreSQL", "postgres", as_seconds=_INTERVAL_SECONDS),
    "mysql": _Dialect(
        "MySQL",
        "mysql",
        as_text="CONVERT({} USING utf8mb4)",
        letter_for_letter="{} COLLATE utf8mb4_bin",
        as_moment="CAST({} AS DATETIME(6))",
        as_seconds="TIME_TO_SEC({})",
    ),
    "sqlserver": _Dialect(
        "SQL Server",
        "tsql",
        as_text="CAST({} AS NVARCHAR(4000))",
        letter_for_letter="{} COLLATE Latin1_General_BIN2",
        as_moment="CAST({} AS DATETIME2)",
    ),
    "bigquery": _Dialect("BigQuery", "bigquery", as_text="CAST({} AS STRING)"),
    "snowflake": _Dialect("Snowflake", "snowflake"),
    "spark": _Dialect("Spark", "spark", as_text="CAST({} AS STRING)", as_seconds="CAST({} AS DECIMAL(24, 6))"),
}
DIALECTS = {name: dialect.title for name, dialect in _DIALECTS.items()}
_OTHER_NAMES = {"postgresql": "postgres", "mariadb": "mysql", "tsql": "sqlserver", "mssql": "sqlserver"}


def to_sql(rules: Rules, dialect: str = "sqlite") -> str:
    name = _OTHER_NAMES.get(dialect.lower(), dialect.lower().replace(" ", ""))
    check_choice(name, "The SQL dialect", DIALECTS)
    chosen = _DIALECTS[name]
    return "\n".join(["CASE", *_unit_remarks(rules, chosen), *_lines(rules, cases_of(rules), chosen, "  "), "END\n"])


def _unit_remarks(rules: Rules, dialect: _Dialect) -> Iterator[str]:
    """For the columns whose cells had a unit, which SQL cannot read."""
    used = set(columns_used(rules))
    for feature in rules.features:
        is_converted = feature.is_date or (feature.stored_as == "duration" and dialect.as_seconds)
        if feature.unit and feature.column in used and not is_converted:
            remark = printable(f"{feature.column} must hold plain numbers, in {feature.unit}.")
            yield "  -- " + remark.replace("${", "$ {")


def _lines(rules: Rules, cases: list[Case], dialect: _Dialect, indent: str) -> Iterator[str]:
    for conditions, then in cases:
        tests = " AND ".join(_condition(condition, dialect) for condition in conditions)
        start = f"WHEN {tests or '1 = 1'} THEN" if tests or len(cases) == 1 else "ELSE"
        if isinstance(then, list):
            yield f"{indent}{start} CASE"
            yield from _lines(rules, then, dialect, indent + "  ")
            yield f"{indent}END"
        else:
            answer = answer_of(rules, then)
            yield f"{indent}{start} {_text(answer, dialect) if isinstance(answer, str) else answer}"


def _text(value: str, dialect: _Dialect) -> str:
    from sqlglot import exp

    literal = exp.Literal.string(value).sql(dialect.grammar)
    if dialect.grammar == "tsql" and not value.isascii():
        return f"N{literal}"
    if dialect.grammar == "spark":
        return literal.replace("${", "$\\u007B")  # Spark expands ${…} before parsing
    return literal


def _name(column: str, dialect: _Dialect) -> str:
    from sqlglot import exp

    if dialect.grammar == "sqlite":  # in double quotes, the name of no column would silently be read as text
        return "`" + column.replace("`", "``") + "`"
    if dialect.grammar == "bigquery":  # there a backslash could escape the closing quote
        column = column.replace("\\", "\\\\")
    return exp.to_identifier(column, quoted=True).sql(dialect.grammar)


def _number(value: float) -> str:
    """An exponent marks a long number as a double. DuckDB would read it as a decimal and round twice."""
    text = number(value)
    return text + "e0" if len(text) > 15 and "e" not in text else text


def _quantity(column: str, feature: Feature, dialect: _Dialect) -> str:
    """A numeric column in the feature's unit, NULL where it is missing."""
    if feature.is_date:
        return dialect.as_moment.format(column)
    if feature.stored_as == "duration" and dialect.as_seconds:
        seconds, size = dialect.as_seconds.format(column), SECONDS_IN[feature.unit]
        return seconds if size == 1 else f"{seconds} / {size}e0"
    for stand_in in missing_numbers(feature):
        column = f"NULLIF({column}, {_number(stand_in)})"
    return column


def _bound(value: float, feature: Feature, dialect: _Dialect) -> str:
    if not feature.is_date:
        return _number(value)
    return dialect.as_moment.format(f"'{moment(value)}'")


def _condition(condition: Condition, dialect: _Dialect) -> str:
    column = _name(condition.column, dialect)
    if isinstance(condition, Range) and condition.feature.is_numeric:
        feature, sides = condition.feature, ((">", condition.low), ("<=", condition.high))
        column = _quantity(column, feature, dialect)
        test = " AND ".join(f"{column} {sign} {_bound(x, feature, dialect)}" for sign, x in sides if math.isfinite(x))
    else:
        wanted = listed(condition)
        if not any(wanted.texts):
            return "1 = 1"
        if wanted.feature.any_case and wanted.feature.stored_as != "number":
            return _in_any_case(column, wanted, dialect)
        test = _as_stored(column, wanted, dialect)
    return f"({test} OR {column} IS NULL)" if condition.takes_missing else test


def _one_of(value: str, literals: list[str], *, negated: bool) -> str:
    literals = list(dict.fromkeys(literals))
    if len(literals) == 1:
        return f"{value} {'<>' if negated else '='} {literals[0]}"
    return f"{value} {'NOT IN' if negated else 'IN'} ({', '.join(literals)})"


def _in_any_case(column: str, wanted: Listed, dialect: _Dialect) -> str:
    """Engines disagree on the lower case of letters beyond ASCII, so each works that out for itself."""
    literals = []
    for text in (text.strip(" ") for text in wanted.texts):
        if text.isascii():
            literals.append(_text(text.lower(), dialect))
        else:
            forms = (text, text.lower(), text.upper(), text.title())
            literals += [f"LOWER({_text(form, dialect)})" for form in forms]
    cell = f"COALESCE(LOWER(TRIM({dialect.as_text.format(column)})), '')"
    return _one_of(dialect.letter_for_letter.format(cell), literals, negated=wanted.negated)


def _as_stored(column: str, wanted: Listed, dialect: _Dialect) -> str:
    """For categories that are numbers, and for all those of a version 1 tree."""
    stored_as = wanted.feature.stored_as
    if stored_as == "text":
        if dialect.letter_for_letter != "{}":
            column = dialect.letter_for_letter.format(dialect.as_text.format(column))
        texts = [text for text in wanted.texts if text or text in wanted.feature.blanks]
        return _one_of(column, [_text(text, dialect) for text in texts], negated=wanted.negated)
    literals = [text.upper() for text in wanted.texts if text]
    if stored_as == "boolean" and dialect.grammar == "tsql":
        literals = ["1" if literal == "TRUE" else "0" for literal in literals]
    return _one_of(column, literals, negated=wanted.negated)

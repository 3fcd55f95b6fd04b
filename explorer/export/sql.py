"""Rules as one SQL `CASE … END` expression. A missing value is NULL."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from explorer.core.checks import check_choice
from explorer.export.matching import Listed, listed
from explorer.rules.cases import Case, cases_of
from explorer.rules.conditions import Condition, Range, number
from explorer.rules.model import Rules, answer_of


class _Dialect(NamedTuple):
    title: str
    grammar: str  # sqlglot's name for it
    as_text: str = "CAST({} AS TEXT)"
    letter_for_letter: str = "{}"  # where a comparison would otherwise overlook accents


_DIALECTS = {
    "sqlite": _Dialect("SQLite", "sqlite"),
    "duckdb": _Dialect("DuckDB", "duckdb"),
    "postgres": _Dialect("PostgreSQL", "postgres"),
    "mysql": _Dialect("MySQL", "mysql", "CONVERT({} USING utf8mb4)", "{} COLLATE utf8mb4_bin"),
    "sqlserver": _Dialect("SQL Server", "tsql", "CAST({} AS NVARCHAR(4000))", "{} COLLATE Latin1_General_BIN2"),
    "bigquery": _Dialect("BigQuery", "bigquery", "CAST({} AS STRING)"),
    "snowflake": _Dialect("Snowflake", "snowflake"),
    "spark": _Dialect("Spark", "spark", "CAST({} AS STRING)"),
}
DIALECTS = {name: dialect.title for name, dialect in _DIALECTS.items()}
_OTHER_NAMES = {"postgresql": "postgres", "mariadb": "mysql", "tsql": "sqlserver", "mssql": "sqlserver"}


def to_sql(rules: Rules, dialect: str = "sqlite") -> str:
    name = _OTHER_NAMES.get(dialect.lower(), dialect.lower().replace(" ", ""))
    check_choice(name, "The SQL dialect", DIALECTS)
    return "\n".join(["CASE", *_lines(rules, cases_of(rules), _DIALECTS[name], "  "), "END\n"])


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
    if dialect.grammar == "bigquery":
        return "`" + column.replace("\\", "\\\\").replace("`", "\\`").replace("\n", "\\n") + "`"
    return exp.to_identifier(column, quoted=True).sql(dialect.grammar)


def _number(value: float) -> str:
    """An exponent marks a long number as a double. DuckDB would read it as a decimal and round twice."""
    text = number(value)
    return text + "e0" if len(text) > 15 and "e" not in text else text


def _condition(condition: Condition, dialect: _Dialect) -> str:
    column = _name(condition.column, dialect)
    if isinstance(condition, Range) and condition.feature.is_numeric:
        sides = [f"{column} > {_number(condition.low)}"] if condition.low > -math.inf else []
        if condition.high < math.inf:
            sides.append(f"{column} <= {_number(condition.high)}")
        test = " AND ".join(sides)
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

"""Rules as one SQL `CASE … END` expression. A missing value is NULL."""

import math

from explorer.core.checks import check_choice
from explorer.rules.conditions import Choice, Condition, leaf_rules, number
from explorer.rules.model import Rules, answer_of

DIALECTS = {"sqlite": "SQLite", "duckdb": "DuckDB", "postgres": "PostgreSQL", "spark": "Spark"}


def to_sql(rules: Rules, dialect: str = "sqlite") -> str:
    dialect = {"postgresql": "postgres"}.get(dialect.lower(), dialect.lower())
    check_choice(dialect, "The SQL dialect", DIALECTS)
    lines = ["CASE"]
    for leaf, conditions in leaf_rules(rules):
        test = _all_of([_condition(condition, dialect) for condition in conditions])
        answer = answer_of(rules, rules.tree.cluster[leaf])
        lines.append(f"  WHEN {test} THEN {_text(answer, dialect) if isinstance(answer, str) else answer}")
    return "\n".join([*lines, "END\n"])


def _all_of(tests: list[str]) -> str:
    """Long chains are bracketed in groups, because engines limit the depth of an expression."""
    if len(tests) > 100:
        tests = [f"({_all_of(tests[i : i + 100])})" for i in range(0, len(tests), 100)]
    return " AND ".join(tests) or "1 = 1"


def _text(value: str, dialect: str) -> str:
    from sqlglot import exp

    literal = exp.Literal.string(value).sql(dialect)
    return literal.replace("${", "$\\u007B") if dialect == "spark" else literal  # Spark expands ${…} before parsing


def _number(value: float) -> str:
    """An exponent marks a long number as a double. DuckDB would read it as a decimal and round twice."""
    text = number(value)
    return text + "e0" if len(text) > 15 and "e" not in text else text


def _condition(condition: Condition, dialect: str) -> str:
    from sqlglot import exp

    column = exp.to_identifier(condition.column, quoted=True).sql(dialect)
    if isinstance(condition, Choice):
        first = condition.categories[0]
        values = [spelling for category in condition.categories for spelling in category.spellings]
        values += first.blanks if condition.takes_missing != condition.negated else ()
        literals = [_text(value, dialect) if first.stored_as == "text" else value.upper() for value in values]
        if len(literals) == 1:
            test = f"{column} {'<>' if condition.negated else '='} {literals[0]}"
        else:
            test = f"{column} {'NOT IN' if condition.negated else 'IN'} ({', '.join(literals)})"
    else:
        sides = [f"{column} > {_number(condition.low)}"] if condition.low > -math.inf else []
        if condition.high < math.inf:
            sides.append(f"{column} <= {_number(condition.high)}")
        test = " AND ".join(sides)
    return f"({test} OR {column} IS NULL)" if condition.takes_missing else test

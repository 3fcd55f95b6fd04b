"""Rules as a Python function that imports nothing. Users' text only ever appears through `repr`."""

import math
from collections.abc import Iterator

from explorer.data.features import Feature, by_column
from explorer.rules.cases import Case, cases_of
from explorer.rules.conditions import Choice, Condition, number
from explorer.rules.model import Rules, answer_of, columns_used
from explorer.tables.cells import MISSING

_HEAD = '''def cluster(row):
    """The cluster of one row, a mapping from column name to value. None and NaN count as missing."""
    blanks = {blanks}
'''
_NUMBER = """
    def number(column, if_missing):
        text = str(row[column]).strip().casefold()
        return if_missing if text == "none" or text in blanks else float(row[column])
"""
_CATEGORY = """
    def category(column, known, if_missing, any_case=True):
        value = row[column]
        text = str(value) if isinstance(value, str) else str(value).removesuffix(".0").lower()
        plain = text.strip().casefold()
        if value is None or ((plain if any_case else text) not in known and plain in blanks):
            return if_missing
        return plain if any_case else text
"""
_LEVEL = """
    def level(column, places, if_missing):
        return places.get(category(column, places, None), if_missing)
"""


def to_python(rules: Rules) -> str:
    positions = by_column(rules.features)
    columns = [[rules.features[at] for at in positions[column]] for column in columns_used(rules)]
    helpers = [
        (_NUMBER, any(own[0].is_numeric for own in columns)),
        (_CATEGORY, any(not own[0].is_numeric for own in columns)),
        (_LEVEL, any(own[0].levels for own in columns)),
    ]
    head = _HEAD.format(blanks=sorted(MISSING)) + "".join(code for code, is_needed in helpers if is_needed)
    values = [f"        {own[0].column!r}: {_value(own)}," for own in columns]
    return "\n".join([head, "    x = {", *values, "    }", *_lines(rules, cases_of(rules), "    "), ""])


def _keys(feature: Feature, spellings: tuple[str, ...]) -> list[str]:
    return list(dict.fromkeys(map(feature.key, spellings)))


def _value(features: list[Feature]) -> str:
    """The code that reads the column of these features."""
    first = features[0]
    if first.is_numeric:
        return f"number({first.column!r}, {first.fill!r})"
    if first.levels:
        places = {key: place for place, level in enumerate(first.levels) for key in _keys(first, level)}
        return f"level({first.column!r}, {places!r}, {number(first.fill)})"
    known = [key for feature in features for key in _keys(first, feature.spellings)]
    commonest = next((first.key(feature.spellings[0]) for feature in features if feature.fill), None)
    exactly = "" if first.any_case or first.stored_as == "boolean" else ", any_case=False"
    return f"category({first.column!r}, {known!r}, {commonest!r}{exactly})"


def _lines(rules: Rules, cases: list[Case], indent: str) -> Iterator[str]:
    for case in cases:
        inside = indent
        if case is not cases[-1]:
            yield f"{indent}if {' and '.join(map(_condition, case.conditions))}:"
            inside += "    "
        if isinstance(case.then, list):
            yield from _lines(rules, case.then, inside)
        else:
            yield f"{inside}return {answer_of(rules, case.then)!r}"


def _condition(condition: Condition) -> str:
    value = f"x[{condition.column!r}]"
    if isinstance(condition, Choice):
        keys = [key for category in condition.categories for key in _keys(category, category.spellings)]
        return f"{value} {'not in' if condition.negated else 'in'} {keys!r}"
    if condition.high == math.inf:
        return f"{value} > {number(condition.low)}"
    if condition.low == -math.inf:
        return f"{value} <= {number(condition.high)}"
    return f"{number(condition.low)} < {value} <= {number(condition.high)}"

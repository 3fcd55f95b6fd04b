"""Rules as one spreadsheet formula. It finds its columns by their names in row 1, so it works in any cell below."""

import re

from explorer.core.checks import InputError
from explorer.core.tree import depths
from explorer.data.features import SECONDS_IN, Feature
from explorer.export.matching import listed, missing_numbers
from explorer.rules.conditions import Condition, Range, conditions_on, number
from explorer.rules.model import Rules, answer_of, columns_used
from explorer.tables.table import quoted

# Excel's own limits.
_MOST_CHARACTERS = 8192
_MOST_DEPTH = 64 - 10  # the tests themselves nest functions too
_LONGEST_TEXT = 255


def to_excel(rules: Rules) -> str:
    columns = columns_used(rules)
    names = [column.casefold() for column in columns]
    if alike := [column for column in columns if names.count(column.casefold()) > 1]:
        raise InputError(f"A spreadsheet cannot tell the columns {quoted(alike)} apart, so rename one and fit again.")
    if depths(rules.tree).max() <= _MOST_DEPTH:
        formula = _branch(rules, 0)
        if columns:  # the tests take any error for a missing cell, and must not hide a missing column
            formula = f"IF({'+'.join(map(_position, columns))},{formula})"
        if len(formula) < _MOST_CHARACTERS:
            return f"={formula}\n"
    raise InputError("The tree is too large for one Excel formula, so use SQL or the table with a cluster column.")


def _branch(rules: Rules, node: int) -> str:
    tree = rules.tree
    if tree.feature[node] < 0:
        answer = answer_of(rules, tree.cluster[node])
        return _text(answer) if isinstance(answer, str) else str(answer)
    conditions = conditions_on(rules, [(node, True)])
    if not conditions:
        return _branch(rules, tree.right[node] if conditions is None else tree.left[node])
    return f"IF({_test(conditions[0])},{_branch(rules, tree.left[node])},{_branch(rules, tree.right[node])})"


def _text(value: str) -> str:
    if len(value) > _LONGEST_TEXT:
        raise InputError(f"An Excel formula cannot hold a text of over {_LONGEST_TEXT} characters: {quoted([value])}.")
    return '"' + value.replace('"', '""') + '"'


def _position(column: str) -> str:
    without_wildcards = re.sub("([~*?])", r"~\1", column)
    by_text = f"MATCH({_text(without_wildcards)},$1:$1,0)"
    if re.fullmatch("[1-9][0-9]*", column):  # a name such as 2024 is usually a number in its cell
        return f"IFERROR(MATCH({column},$1:$1,0),{by_text})"
    return by_text


def _cell(feature: Feature) -> str:
    return f"INDIRECT(ADDRESS(ROW(),{_position(feature.column)}))"


def _number_test(condition: Range) -> str:
    feature, if_missing = condition.feature, str(condition.takes_missing).upper()
    cell = _cell(feature)
    value = as_typed = f'VALUE({cell}&"")'  # an error if the cell is empty
    # A sheet holds 12% as 0.12, and dates and durations in days.
    if feature.is_date:
        value = f"{value}-DATE(1970,1,1)"
    elif feature.stored_as == "duration":
        value = f"ROUND({value}*{86_400 // SECONDS_IN[feature.unit]},6)"
    elif feature.unit == "%":
        value = f"ROUND({value}*100,10)"
    test = f"{value}<={number(condition.high).upper()}"
    if stand_ins := missing_numbers(feature):
        test = f"IF(OR({as_typed}={{{','.join(number(x).upper() for x in stand_ins)}}}),{if_missing},{test})"
    if feature.unit and feature.unit != "%" and not feature.is_date:  # "12 kg" must not pass for a missing cell
        return f'IF({cell}&""="",{if_missing},{test})'
    return f"IFERROR({test},{if_missing})"


def _test(condition: Condition) -> str:
    """Whether a row goes left."""
    if isinstance(condition, Range) and condition.feature.is_numeric:
        return _number_test(condition)
    feature, texts, negated = listed(condition)
    cell = f'IFERROR({_cell(feature)}&"","")'
    if feature.stored_as == "boolean":  # as text, TRUE is "1" in LibreOffice
        texts = texts + [digit for word, digit in (("true", "1"), ("false", "0")) if word in texts]
    if feature.any_case or feature.stored_as == "boolean":
        cell = f"LOWER(TRIM({cell}))"
        forms = (form for text in texts for form in (text.lower(), text.upper().lower()))
        texts = [re.sub(" +", " ", form).strip(" ") for form in forms]  # TRIM also closes up inner spaces
    found = f"OR(EXACT({cell},{{{','.join(map(_text, dict.fromkeys(texts)))}}}))" if texts else "FALSE"
    return f"NOT({found})" if negated else found

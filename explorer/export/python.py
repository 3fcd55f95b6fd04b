"""Rules as a Python function that imports nothing. Users' text only ever appears through `repr`."""

import math

from explorer.rules.conditions import Choice, Condition, leaf_rules, number
from explorer.rules.model import Rules, answer_of
from explorer.tables.cells import MISSING

_HEAD = '''def cluster(row):
    """The cluster of one row, a mapping from column name to value. None and NaN count as missing."""
    blanks = {blanks}

    def number(column, if_missing):
        text = str(row[column]).strip().casefold()
        return if_missing if text == "none" or text in blanks else float(row[column])
'''
_CATEGORY = """
    def category(column, known, if_missing):
        value = row[column]
        text = str(value).lower() if str(value) in ("True", "False") and not isinstance(value, str) else str(value)
        text = text.removesuffix(".0") if isinstance(value, float) else text
        if value is None or (text not in known and text.strip().casefold() in blanks):
            return if_missing
        return text if text in known else text.strip()
"""


def to_python(rules: Rules) -> str:
    leaves = leaf_rules(rules)
    columns = list(dict.fromkeys(condition.column for _, conditions in leaves for condition in conditions))
    lines = []
    for column in columns:
        features = [feature for feature in rules.features if feature.column == column]
        if features[0].spellings:
            known = [spelling for feature in features for spelling in feature.spellings]
            commonest = next((feature.spellings[0] for feature in features if feature.fill), None)
            lines.append(f"        {column!r}: category({column!r}, {known!r}, {commonest!r}),")
        else:
            lines.append(f"        {column!r}: number({column!r}, {features[0].fill!r}),")
    lines = ["", "    x = {", *lines, "    }"]
    for leaf, conditions in leaves[:-1]:
        lines.append(f"    if {' and '.join(map(_condition, conditions))}:")
        lines.append(f"        return {answer_of(rules, rules.tree.cluster[leaf])!r}")
    lines.append(f"    return {answer_of(rules, rules.tree.cluster[leaves[-1][0]])!r}\n")
    has_categories = any(feature.spellings and feature.column in columns for feature in rules.features)
    return _HEAD.format(blanks=sorted(MISSING)) + (_CATEGORY if has_categories else "") + "\n".join(lines)


def _condition(condition: Condition) -> str:
    value = f"x[{condition.column!r}]"
    if isinstance(condition, Choice):
        spellings = [spelling for category in condition.categories for spelling in category.spellings]
        return f"{value} {'not in' if condition.negated else 'in'} {spellings!r}"
    if condition.high == math.inf:
        return f"{value} > {number(condition.low)}"
    if condition.low == -math.inf:
        return f"{value} <= {number(condition.high)}"
    return f"{number(condition.low)} < {value} <= {number(condition.high)}"

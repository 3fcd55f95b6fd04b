"""A leaf's rule: the cuts on its path, merged into one condition per column."""

import math
from dataclasses import dataclass

from explorer.core.checks import count
from explorer.core.tree import walk
from explorer.data.features import Feature
from explorer.rules.model import Rules, sizes_of, title_of


def number(value: float) -> str:
    """The shortest text that reads back as exactly this float.

    >>> number(35.0), number(6e-8), number(1.7e9 + 0.5)
    ('35', '6e-08', '1700000000.5')
    """
    return repr(float(value) + 0.0).removesuffix(".0")


@dataclass(frozen=True)
class Range:
    """low < column <= high"""

    column: str
    low: float
    high: float
    takes_missing: bool

    def __str__(self) -> str:
        if self.high == math.inf:
            return f"{self.column} > {number(self.low)}"
        if self.low == -math.inf:
            return f"{self.column} <= {number(self.high)}"
        return f"{number(self.low)} < {self.column} <= {number(self.high)}"


@dataclass(frozen=True)
class Choice:
    """The column holds one of `categories`, or with `negated` none of them."""

    column: str
    categories: tuple[Feature, ...]
    negated: bool
    takes_missing: bool

    def __str__(self) -> str:
        labels = [category.spellings[0].strip() for category in self.categories]
        if len(labels) > 1:
            return f"{self.column} is neither {' nor '.join(labels)}"
        return f"{self.column} is {'not ' if self.negated else ''}{labels[0]}"


Condition = Range | Choice


def conditions_on(rules: Rules, path: list[tuple[int, bool]]) -> list[Condition] | None:
    """What a row must meet to follow `path`; None if no row can."""
    bounds: dict[str, dict[int, tuple[float, float]]] = {}
    for node, went_left in path:
        at, threshold = int(rules.tree.feature[node]), float(rules.tree.threshold[node])
        column = bounds.setdefault(rules.features[at].column, {})
        low, high = column.get(at, (-math.inf, math.inf))
        column[at] = (low, min(high, threshold)) if went_left else (max(low, threshold), high)
    conditions: list[Condition] = []
    for name, spans in bounds.items():
        parts = [(rules.features[at], low, high) for at, (low, high) in spans.items()]
        takes_missing = all(low < feature.fill <= high for feature, low, high in parts)
        feature, low, high = parts[0]
        if not feature.spellings:
            if low >= high:
                return None
            conditions.append(Range(name, low, high, takes_missing))
            continue
        required = tuple(feature for feature, low, high in parts if not low < 0 <= high)
        excluded = tuple(feature for feature, low, high in parts if not low < 1 <= high)
        if len(required) > 1 or set(required) & set(excluded):
            return None
        if required or excluded:
            conditions.append(Choice(name, required or excluded, not required, takes_missing))
    return conditions


def leaf_rules(rules: Rules) -> list[tuple[int, list[Condition]]]:
    """(leaf, conditions) from left to right, for the leaves that a row can reach."""
    found = ((node, conditions_on(rules, path)) for node, path in walk(rules.tree) if rules.tree.feature[node] < 0)
    return [(leaf, conditions) for leaf, conditions in found if conditions is not None]


def phrase(conditions: list[Condition] | None) -> str:
    return "no row" if conditions is None else " and ".join(map(str, conditions)) or "every row"


def cut_text(rules: Rules, at: int, threshold: float) -> tuple[str, bool]:
    """The question that a cut asks, and whether "yes" goes left."""
    feature = rules.features[at]
    if feature.spellings and 0 <= threshold < 1:
        return feature.name, False
    return f"{feature.name} <= {number(threshold)}", True


def cluster_rules(rules: Rules) -> list[list[list[Condition]]]:
    """For each cluster, the conditions of each of its leaves."""
    found: list[list[list[Condition]]] = [[] for _ in range(rules.n_clusters)]
    for leaf, conditions in leaf_rules(rules):
        found[rules.tree.cluster[leaf]].append(conditions)
    return found


def rule_texts(rules: Rules) -> list[str]:
    """One line per cluster."""
    return [
        " or ".join(f"({phrase(leaf)})" if len(leaves) > 1 < len(leaf) else phrase(leaf) for leaf in leaves) or "no row"
        for leaves in cluster_rules(rules)
    ]


def to_text(rules: Rules) -> str:
    sizes = sizes_of(rules)
    lines = [
        title_of(rules, cluster) + (f" ({count(sizes[cluster], 'row')})" if sizes else "") + f": {text}"
        for cluster, text in enumerate(rule_texts(rules))
    ]
    used = {rules.features[at].column for at in rules.tree.feature if at >= 0}
    stand_ins = [
        feature.name if feature.spellings else f"{feature.column} = {feature.fill:.15g}"
        for feature in rules.features
        if feature.column in used and (feature.fill or not feature.spellings)
    ]
    if stand_ins:
        lines += ["", f"A missing value counts as: {', '.join(stand_ins)}."]
    return "".join(printable(line) + "\n" for line in lines)


def printable(text: str) -> str:
    """The text on one line, with control characters shown rather than obeyed."""
    return "".join(char if char >= " " and not "\x7f" <= char <= "\x9f" else repr(char)[1:-1] for char in text)

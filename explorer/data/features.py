"""Features: the numbers that trees cut on. A numeric column gives one, and a category column one per category."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from explorer.core.checks import InputError
from explorer.data.columns import categories_of, holds_numbers, numbers_of, spellings_of
from explorer.tables.cells import MISSING, as_text, decoded, is_numeric_type
from explorer.tables.limits import check_shape
from explorer.tables.table import Table, quoted


@dataclass(frozen=True)
class Feature:
    """A numeric column; or, with `spellings`, 1 where a column holds that category and 0 where it holds another."""

    column: str
    spellings: tuple[str, ...] = ()
    stored_as: str = "text"  # a category's type in the user's table: text, number or boolean
    blanks: tuple[str, ...] = ()  # how that table spelled a missing category, other than null
    fill: float = 0.0  # stands in for a missing value
    shift: float = 0.0  # costs are measured on (value − shift) / scale
    scale: float = 1.0
    log_unit: float = 0.0  # if not 0, the value is first compressed to asinh(value / log_unit)
    in_cost: bool = True  # whether distances use it; if not, it is only there for rules to test

    @property
    def name(self) -> str:
        return f"{self.column} is {self.spellings[0].strip()}" if self.spellings else self.column


def plain_features(d: int) -> list[Feature]:
    """The features of an array without names."""
    return [Feature(f"x{i}") for i in range(d)]


def features_of(table: Table, columns: Sequence[str], notes: list[str]) -> list[Feature]:
    if not columns:
        raise InputError("Choose at least one column to cluster on.")
    features = []
    for name in columns:
        if holds_numbers(table, name):
            features.append(Feature(name))
            continue
        kind, categories = decoded(table.cells[name][:0]).type, categories_of(table, name)[0]
        if not categories:
            raise InputError(f"Column {quoted([name])} has no values.")
        stored_as = "boolean" if pa.types.is_boolean(kind) else "number" if is_numeric_type(kind) else "text"
        cells = pc.unique(as_text(table.cells[name])).drop_null().to_pylist() if stored_as == "text" else []
        named = {spelling.strip() for spellings in categories for spelling in spellings}
        blanks = tuple(sorted(cell for cell in cells if cell.strip() not in named))
        features += [Feature(name, spellings, stored_as, blanks) for spellings in categories]
        if varied := next((spellings for spellings in categories if len(spellings) > 1), None):
            notes.append(f"In {quoted([name])}, spellings such as {quoted(varied[:3])} count as one category.")
    return features


def encode(table: Table, features: Sequence[Feature], notes: list[str]) -> np.ndarray:
    """The table as an (n, d) matrix in its own units, with NaN for missing cells. Columns are matched by name."""
    positions: dict[str, list[int]] = {}
    for position, feature in enumerate(features):
        positions.setdefault(feature.column, []).append(position)
    check_shape(len(table), len(features))
    X = np.empty((len(features), len(table)))
    for name, own in zip(table.find(list(positions)), positions.values(), strict=True):
        if not features[own[0]].spellings:
            X[own] = numbers_of(table, name, notes)
            continue
        spellings, which = spellings_of(table, name)
        if features[own[0]].stored_as == "boolean":
            spellings = [spelling.lower() for spelling in spellings]
        known = {spelling for at in own for spelling in features[at].spellings}
        absent = np.array([*(s not in known and s.strip().casefold() in MISSING for s in spellings), True])
        for at in own:
            X[at] = np.where(absent, np.nan, [*(s in features[at].spellings for s in spellings), False])[which]
        if new := [s for s, gone in zip(spellings, absent, strict=False) if s not in known and not gone]:
            notes.append(f"Column {quoted([name])} has values that match none of its categories: {quoted(new, 3)}.")
    return X.T


def matrix_of(data: Any, features: Sequence[Feature]) -> np.ndarray:
    """New rows as a matrix. Named columns are matched by name, and anything else by position."""
    if has_names(data):
        return encode(Table.from_frame(data), features, [])
    X = np.asarray(data, dtype=np.float64)
    if X.ndim != 2 or X.shape[1] != len(features):
        raise InputError(f"The rules need rows of {len(features)} numbers, but the data has shape {X.shape}.")
    return X


def has_names(data: Any) -> bool:
    """Whether this is a pandas or Polars data frame whose columns are named by text."""
    is_frame = hasattr(data, "columns") and (hasattr(data, "iloc") or hasattr(data, "to_arrow"))
    return is_frame and all(isinstance(name, str) for name in data.columns)

"""From a table and the user's choices to prepared rows, with notes on all that was decided on the way."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from explorer.core.checks import InputError, check_centers, count
from explorer.data.columns import Reading, default_columns, understand
from explorer.data.features import Feature, encode, features_of
from explorer.data.labels import Labels
from explorer.data.labels import labels_of as labels_of
from explorer.data.prepare import Prepared, prepare
from explorer.tables.table import Table


def choose_columns(
    table: Table, columns: Sequence[str] | None, label: str | None = None, readings: dict[str, Reading] | None = None
) -> tuple[list[str], list[str]]:
    """The user's columns, or else the numeric ones other than the label; and notes."""
    if columns is not None:
        return list(dict.fromkeys(table.find(columns))), []
    taken = table.find([label]) if label is not None else []
    return default_columns({name: kind for name, kind in (readings or understand(table)).items() if name not in taken})


def prepare_table(
    table: Table, columns: Sequence[str], scale: str | None, missing: str, labels: Labels | None = None
) -> Prepared:
    notes = list(table.notes)
    features = features_of(table, columns, notes)
    return prepare_matrix(encode(table, features, notes), features, scale, missing, labels, notes)


def prepare_matrix(
    X: np.ndarray,
    features: Sequence[Feature],
    scale: str | None = None,
    missing: str = "median",
    labels: Labels | None = None,
    notes: Sequence[str] = (),
) -> Prepared:
    if labels is not None and len(labels.codes) != len(X):
        raise InputError(f"There are {count(len(X), 'row')}, but {count(len(labels.codes), 'label')}.")
    usable = None if labels is None else labels.codes >= 0
    if labels is not None:
        notes = [*notes, *labels.notes]
    prepared = prepare(X, features, scale=scale, missing=missing, usable=usable)
    return replace(prepared, notes=(*notes, *prepared.notes))


def centers_of(table: Table, features: Sequence[Feature]) -> np.ndarray:
    """A table of centres in the order of `features`: by name, or by position if it has no names."""
    columns = list(dict.fromkeys(feature.column for feature in features))
    unnamed = all(name in (f"column {i + 1}", str(i)) for i, name in enumerate(table.names))
    if unnamed and len(table.names) == len(columns):
        table = replace(table, cells=table.cells.rename_columns(columns))
    try:
        return check_centers(encode(table, features, []))
    except InputError as error:
        raise InputError(f"The centres do not fit the data: {str(error)[0].lower()}{str(error)[1:]}") from None

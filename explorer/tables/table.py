"""A table as the user saved it, before anything is taken to be a number."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyarrow as pa

from explorer.core.checks import InputError, count


@dataclass(frozen=True)
class ReadOptions:
    """Overrides for what is otherwise detected. `header` is the line with the column names, or 0 for none."""

    sheet: str | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: int | None = None


@dataclass(frozen=True)
class Table:
    """A whole table, or one batch of its rows."""

    cells: pa.Table  # under unique names
    headers: tuple[str, ...]  # the names as typed
    rows: np.ndarray | None = None  # each row's number in the whole table, if not 1, 2, 3, …
    lines: np.ndarray | None = None  # its line in the file
    separator: str | None = None
    decimal: str | None = None  # the user's override
    notes: tuple[str, ...] = ()
    marks: dict[str, str] = field(default_factory=dict)  # decimal marks settled so far, shared by a file's batches

    @classmethod
    def of(cls, headers: Sequence[str], columns: Sequence[Any], trim: bool = True, **details: Any) -> "Table":
        """Spaces around a typed name are an accident; in a data frame or Parquet they are part of it."""
        names = unique_names([header.strip() if trim else header for header in headers])
        return cls(pa.table(list(columns), names=names), tuple(headers), **details)

    @classmethod
    def from_frame(cls, frame: Any) -> "Table":
        """From a pandas or Polars data frame."""
        if hasattr(frame, "to_arrow"):
            return cls.of(frame.columns, frame.to_arrow().columns, trim=False)
        columns = [array_of(frame.iloc[:, i]) for i in range(frame.shape[1])]
        return cls.of([str(name) for name in frame.columns], columns, trim=False)

    def __len__(self) -> int:
        return self.cells.num_rows

    @property
    def names(self) -> list[str]:
        return self.cells.column_names

    def row_numbers(self) -> np.ndarray:
        return np.arange(1, len(self) + 1) if self.rows is None else self.rows

    def take(self, rows: np.ndarray) -> "Table":
        lines = None if self.lines is None else self.lines[rows]
        return replace(self, cells=self.cells.take(rows), rows=self.row_numbers()[rows], lines=lines)

    def place(self, row: int) -> str:
        """Where a row is, for messages."""
        number = row + 1 if self.rows is None else self.rows[row]
        return f"row {number}" + ("" if self.lines is None else f" (line {self.lines[row]})")

    def find(self, wanted: Sequence[str]) -> list[str]:
        """The table's own names for `wanted`, overlooking letter case and spacing where that is unambiguous."""
        exact = set(self.names)
        loose: dict[str, list[str]] = {}
        for name in self.names:
            if name not in wanted:
                loose.setdefault(_loosely(name), []).append(name)
        found = [[name] if name in exact else loose.get(_loosely(name), []) for name in wanted]
        if absent := [name for name, matches in zip(wanted, found, strict=True) if len(matches) != 1]:
            raise InputError(f"The table has no column named {quoted(absent)}; its columns are {quoted(self.names)}.")
        return [matches[0] for matches in found]


def _loosely(name: str) -> str:
    return " ".join(name.replace("_", " ").casefold().split())


def joined(batches: Sequence[Table]) -> Table:
    first = batches[0]
    return replace(
        first,
        cells=pa.concat_tables([batch.cells for batch in batches]),
        rows=np.concatenate([batch.row_numbers() for batch in batches]),
        lines=None if first.lines is None else np.concatenate([np.asarray(batch.lines) for batch in batches]),
        notes=tuple(dict.fromkeys(note for batch in batches for note in batch.notes)),
    )


def unique_names(headers: Sequence[str]) -> list[str]:
    """Names with blanks filled in and repeats numbered.

    >>> unique_names(["x", "x", ""])
    ['x', 'x (2)', 'column 3']
    """
    reserved = set(headers)
    names: dict[str, None] = {}
    for position, typed in enumerate(headers, 1):
        name = base = typed or f"column {position}"
        copy = 1
        while name in names or (name != typed and name in reserved):
            copy += 1
            name = f"{base} ({copy})"
        names[name] = None
    return list(names)


def array_of(values: Any) -> pa.Array:
    """Python values as one typed column, or as text if their types are mixed."""
    try:
        return pa.array(values, from_pandas=True)
    except (pa.ArrowException, OverflowError, TypeError, UnicodeError):
        import pandas as pd

        texts = (None if pd.isna(value) is True else str(value) for value in values)
        return pa.array([text and text.encode(errors="replace").decode() for text in texts], pa.string())


def quoted(names: Sequence[str], most: int = 12) -> str:
    """Names for a message, on one line."""
    shown = ", ".join("“" + " ".join(name.splitlines())[:80] + "”" for name in names[:most])
    return shown + (f" and {count(len(names) - most, 'other')}" if len(names) > most else "")

"""What is needed of a batch to tell which rows are data: a few numeric columns, a few labels, and any row's text."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from explorer.tables.cells import decimal_evidence, is_missing, is_numeric_type, is_text_type
from explorer.tables.quantities import is_value, number_part, parse_quantities, unit_of
from explorer.tables.table import Table

SEARCHED = 60  # how many of the first columns are looked at
_MOST_NUMERIC, _MOST_WORDED = 12, 4


class Columns(NamedTuple):
    """By position."""

    numeric: dict[int, tuple[str, str]]  # with the decimal mark and the unit
    worded: list[int]


def is_word(cell: str) -> bool:
    return not is_missing(cell) and not is_value(cell)


def is_blank(column: pa.ChunkedArray) -> np.ndarray:
    if not is_text_type(column.type):
        return column.is_null().to_numpy()
    return pc.equal(pc.utf8_trim_whitespace(column), "").fill_null(True).to_numpy()


def columns_of(table: Table) -> Columns:
    """Judged by the first rows, up to a gap, since another table may follow."""
    head = table.cells.select(range(min(len(table.headers), SEARCHED))).slice(0, 40)
    gaps = np.flatnonzero(np.all([is_blank(column) for column in head.columns], axis=0))
    head = head.slice(0, next((int(row) for row in gaps if row >= 5), len(head)))
    numeric, worded = dict[int, tuple[str, str]](), []
    for at, column in enumerate(head.columns):
        if len(numeric) == _MOST_NUMERIC:
            break
        if is_numeric_type(column.type) or pa.types.is_duration(column.type):
            numeric[at] = ".", ""
        elif is_text_type(column.type):
            cells = [cell.strip() for cell in column.drop_null().to_pylist() if not is_missing(cell)]
            if (values := list(filter(is_value, cells))) and 2 * len(values) >= len(cells):
                mark = decimal_evidence(map(number_part, values))[0] or ("," if table.separator == ";" else ".")
                numeric[at] = table.decimal or mark, unit_of(values[:9])
            else:
                worded.append(at)
    return Columns(numeric, worded[:_MOST_WORDED])


class Rows:
    def __init__(self, table: Table, columns: Columns) -> None:
        self.table, self.numeric, self.worded = table, columns.numeric, columns.worded
        self.values = np.empty((len(self.numeric), len(table))).T
        self.strays: dict[int, np.ndarray] = {}  # the rows in which each numeric column has a word
        for place, (at, (decimal, unit)) in enumerate(self.numeric.items()):
            self.values[:, place], self.strays[at] = parse_quantities(table.cells[at], decimal, unit)

    def __len__(self) -> int:
        return len(self.table)

    @cached_property
    def _searched(self) -> list[pa.ChunkedArray]:
        return [self.table.cells[at] for at in range(min(len(self.table.headers), SEARCHED))]

    def text(self, row: int) -> list[str]:
        cells = (column[row].as_py() for column in self._searched)
        return ["" if cell is None else str(cell).strip() for cell in cells]

    @cached_property
    def has_numbers(self) -> np.ndarray:
        return np.count_nonzero(~np.isnan(self.values), axis=1) > 0

    @cached_property
    def sparse(self) -> dict[int, int]:
        """The rows that fill two cells at most, and how many."""
        rows, filled = np.arange(len(self)), np.zeros(len(self), dtype=np.int64)
        for at in range(len(self.table.headers)):
            if not len(rows):
                break
            column = self.table.cells[at]
            filled += ~is_blank(column if len(rows) == len(column) else column.take(rows))
            rows, filled = rows[filled <= 2], filled[filled <= 2]
        return dict(zip(rows.tolist(), filled.tolist(), strict=True))

    def is_ragged(self, row: int) -> bool:
        """Whether its line had more or fewer cells than the header."""
        return self.table.widths is not None and bool(self.table.widths[row] != len(self.table.headers))

"""A table as CSV, Excel or Parquet, written a batch at a time."""

import datetime
from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain
from typing import IO, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from explorer.core.checks import InputError
from explorer.tables.cells import as_text, decoded, is_missing, is_number, is_numeric_type
from explorer.tables.table import Table

EXCEL_ROWS, _EXCEL_TEXT = 1_048_576, 32_767
_SLICE_CELLS = 1 << 20


def _inert(text: pa.Array) -> pa.Array:
    """A leading apostrophe on every cell that a spreadsheet would run. Numbers and lone dashes are left alone."""
    suspect = pc.match_substring_regex(text, r"^(\s*[=+\-@＝＋－＠]|[\t\r])")
    suspect = pc.and_not(suspect, pc.match_substring_regex(text, r"^ *[+-][0-9.,]+([eE][+-]?[0-9]+)?$"))
    risky = [c for c in pc.unique(text.filter(suspect)).to_pylist() if not (is_number(c) or is_missing(c))]
    return pc.if_else(pc.is_in(text, pa.array(risky, pa.string())), pc.binary_join_element_wise("'", text, ""), text)


def _is_plain_numbers(text: pa.Array) -> bool:
    try:
        text.cast(pa.float64())
    except pa.ArrowInvalid:
        return False
    return True


def _csv_lines(columns: Iterable[pa.ChunkedArray], separator: str) -> bytes:
    fields = []
    for column in columns:
        text = as_text(column).combine_chunks()
        if not (is_numeric_type(column.type) or _is_plain_numbers(text)):
            text = _inert(text)
            quoted = pc.binary_join_element_wise('"', pc.replace_substring(text, '"', '""'), '"', "")
            text = pc.if_else(pc.match_substring_regex(text, f'["\r\n;\t{separator}]'), quoted, text)
        fields.append(text.fill_null(""))
    lines = pc.binary_join_element_wise(*fields, separator)
    return pc.binary_join(pa.ListArray.from_arrays([0, len(lines)], lines), "\n")[0].as_buffer().to_pybytes() + b"\n"


def _slices(table: Table) -> Iterable[pa.Table]:
    size = max(1, _SLICE_CELLS // len(table.headers))
    return (table.cells.slice(start, size) for start in range(0, len(table), size))


def _write_csv(batches: Iterable[Table], stream: IO[bytes], separator: str = ",") -> None:
    for done, batch in enumerate(batches):
        if not done:
            stream.write(_csv_lines((pa.chunked_array([[header]]) for header in batch.headers), separator))
        for part in _slices(batch):
            stream.write(_csv_lines(part.columns, separator))


def _write_parquet(batches: Iterable[Table], stream: IO[bytes]) -> None:
    from pyarrow.parquet import ParquetWriter

    first = next(batches := iter(batches))
    with ParquetWriter(stream, first.cells.schema) as writer:
        for batch in chain([first], batches):
            writer.write_table(batch.cells)


def _excel_cells(column: pa.ChunkedArray) -> list[Any]:
    """Text stays text, unless the whole column is plain numbers that Excel holds exactly."""
    column = decoded(column)
    if pa.types.is_string(column.type) or pa.types.is_large_string(column.type):
        plain = pc.match_substring_regex(column, r"^(-?(0|[1-9][0-9]*)(\.[0-9]+)?)?$")
        if pc.all(pc.and_(plain, pc.less_equal(pc.binary_length(column), 15))).as_py():
            return [float(cell) if cell else None for cell in column.to_pylist()]
    return column.to_pylist()


def _write_excel(batches: Iterable[Table], stream: IO[bytes]) -> None:
    import xlsxwriter

    with xlsxwriter.Workbook(stream, {"constant_memory": True, "remove_timezone": True}) as book:
        sheet, row = book.add_worksheet("Clusters"), 0
        dates = {datetime.date: "yyyy-mm-dd", datetime.datetime: "yyyy-mm-dd hh:mm:ss", datetime.time: "hh:mm:ss"}
        styles = {kind: book.add_format({"num_format": style}) for kind, style in dates.items()}
        for batch in batches:
            if max(row, 1) + len(batch) > EXCEL_ROWS:
                raise InputError(f"An Excel sheet holds {EXCEL_ROWS - 1:,} rows of data, so write CSV or Parquet.")
            rows = (cells for part in _slices(batch) for cells in zip(*map(_excel_cells, part.columns), strict=True))
            for cells in chain([batch.headers] if row == 0 else [], rows):
                for at, cell in enumerate(cells):
                    if cell is None or cell == "" or cell != cell:
                        continue
                    if isinstance(cell, bool):
                        sheet.write_boolean(row, at, cell)
                    elif isinstance(cell, int | float) and abs(cell) < (1e15 if isinstance(cell, int) else np.inf):
                        sheet.write_number(row, at, cell)
                    elif style := styles.get(datetime.datetime if isinstance(cell, datetime.datetime) else type(cell)):
                        sheet.write_datetime(row, at, cell, style)
                    elif len(text := str(cell)) > _EXCEL_TEXT:
                        raise InputError(f"Row {row} has a cell too long for Excel, so write CSV or Parquet.")
                    elif text.startswith("<r>") and text.endswith("</r>"):  # the writer would take this for markup
                        sheet.write_rich_string(row, at, text[0], text[1], text[2:])
                    else:
                        sheet.write_string(row, at, text)
                row += 1


WRITERS: dict[str, Callable[[Iterable[Table], IO[bytes]], None]] = {
    "csv": _write_csv,
    "tsv": partial(_write_csv, separator="\t"),
    "xlsx": _write_excel,
    "parquet": _write_parquet,
}

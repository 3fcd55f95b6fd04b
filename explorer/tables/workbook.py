"""Excel and OpenDocument workbooks."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

import numpy as np

from explorer.core.checks import InputError
from explorer.tables.layout import SAMPLE, find_layout, is_remark
from explorer.tables.limits import MAX_CELLS, check_bytes
from explorer.tables.table import ReadOptions, Table, array_of, quoted

_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})([0-9]{1,9})"[^>/]*>')


@contextmanager
def _opened(stream: IO[bytes]) -> Iterator[Any]:
    from python_calamine import CalamineWorkbook

    try:
        stream.seek(0)
        yield CalamineWorkbook.from_filelike(stream)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # the reader is Rust, and its panics are not Exceptions
        raise InputError(
            "The file is not a workbook that can be read: it is damaged, encrypted or another kind."
        ) from None


def _check_size(stream: IO[bytes]) -> None:
    """The reader lays out the whole rectangle around a sheet's cells, so one far-off cell could exhaust memory."""
    if not zipfile.is_zipfile(stream):
        return
    with zipfile.ZipFile(stream) as archive:
        check_bytes(sum(member.file_size for member in archive.infolist()))
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                rows, columns = 0, 0
                with archive.open(name) as sheet:
                    while block := sheet.read(1 << 24):
                        if cells := _CELL.findall(block):
                            rows = max(rows, int(cells[-1][1]))
                            letters = max({cell[0] for cell in cells}, key=lambda word: (len(word), word))
                            columns = max(columns, sum((c - 64) * 26**i for i, c in enumerate(reversed(letters))))
                        if rows * columns > MAX_CELLS:
                            raise InputError(f"A sheet spans more than the limit of {MAX_CELLS:,} rows × columns.")


def sheet_names(stream: IO[bytes]) -> list[str]:
    with _opened(stream) as book:
        return list(book.sheet_names)


def _typed(cell: Any) -> Any:
    return (
        None
        if cell == ""
        else int(cell)
        if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15
        else cell
    )


def _text(cells: list[Any]) -> list[str]:
    return ["" if cell == "" else str(_typed(cell)) for cell in cells]


def read_workbook(stream: IO[bytes], options: ReadOptions) -> Table:
    """The chosen sheet, or else the first with at least two rows."""
    _check_size(stream)
    with _opened(stream) as book:
        names = list(book.sheet_names)
        wanted = [name for name in names if options.sheet is None or options.sheet.casefold() == name.casefold()]
        if not wanted:
            raise InputError(f"The workbook has no sheet named “{options.sheet}”; it has {quoted(names)}.")
        name = next((name for name in wanted if book.get_sheet_by_name(name).height > 1), wanted[0])
        grid = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    layout = find_layout([(line, _text(cells)) for line, cells in enumerate(grid[:SAMPLE], 1)], options.header)
    lines = [
        line
        for line, cells in enumerate(grid, 1)
        if line >= layout.first_line and not (isinstance(cells[0], str) and is_remark(_text(cells)))
    ]
    notes = [f"Read the sheet “{name}”; the workbook has {quoted(names)}."] if len(names) > 1 else []
    columns = [array_of([_typed(grid[line - 1][i]) for line in lines]) for i in range(len(layout.headers))]
    return Table.of(layout.headers, columns, lines=np.array(lines, dtype=np.int64), notes=(*notes, *layout.notes))

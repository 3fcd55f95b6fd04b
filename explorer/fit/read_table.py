"""Reading a file into a data frame that the estimator accepts."""

import warnings

import pandas as pd

from explorer.data.columns import holds_numbers, numbers_of
from explorer.fit.inputs import choose_columns
from explorer.tables.cells import as_text
from explorer.tables.read import Source, read_file
from explorer.tables.table import ReadOptions


def read_table(
    source: Source,
    columns: list[str] | None = None,
    *,
    sheet: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: int | None = None,
) -> pd.DataFrame:
    """Read a file (a path, or its bytes) as the app and the command line do, into a frame that is ready to fit.

    By default the frame has the numeric columns. What was left out or guessed comes as warnings. The other
    arguments override what is detected; `header` is the line with the column names, or 0 for none.

    >>> read_table(b"a;b\\n1,5;2\\n1.200,5;3\\n").to_numpy().tolist()
    [[1.5, 2.0], [1200.5, 3.0]]
    """
    table = read_file(source, ReadOptions(sheet, separator, decimal, encoding, header))
    names, notes = choose_columns(table, columns)
    frame = pd.DataFrame(
        {
            name: numbers_of(table, name, notes)
            if holds_numbers(table, name)
            else as_text(table.cells[name]).to_pandas().str.strip()
            for name in names
        }
    )
    for note in (*table.notes, *notes):
        warnings.warn(note, stacklevel=2)
    return frame

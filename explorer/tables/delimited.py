"""CSV, TSV and aligned text, a block of rows at a time, with every cell kept as typed."""

import re
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from explorer.core.checks import InputError
from explorer.tables.layout import SAMPLE, find_layout, is_remark
from explorer.tables.limits import check_shape
from explorer.tables.separators import ALIGNED, Split, choose_split
from explorer.tables.table import ReadOptions, Table

_LINE = re.compile(r"\r\n?|\n")


def delimited_batches(blocks: Iterator[str], options: ReadOptions) -> Iterator[Table]:
    first = next(blocks, "")
    if not first.strip():
        raise InputError("The file is empty.")
    separator, split = choose_split(first, options.separator)
    layout = find_layout(list(islice(split(first), max(SAMPLE, 2 * (options.header or 0)))), options.header)
    width, line, notes = len(layout.headers), layout.first_line, tuple(layout.notes)
    check_shape(0, width)
    ends = [found.end() for found in islice(_LINE.finditer(first), line - 1)]
    body = "" if len(ends) < line - 1 else first[ends[-1] if ends else 0 :]
    for block in chain([body], blocks):
        n_lines = block.count("\n") + (block.count("\r") - block.count("\r\n") if "\r" in block else 0)
        columns = _regular(block, separator, width, n_lines + (not block.endswith(("\n", "\r"))))
        if columns is None:
            columns, lines, short = _irregular(block, split, width, line)
            if short and separator == ALIGNED:
                raise InputError(
                    f"Line {short} has fewer than {width} cells, and spaces do not show which are missing."
                )
            if short and not any("too few" in note for note in notes):
                notes += (f"Some rows have too few cells, first on line {short}; the rest count as missing.",)
        else:
            lines = line + np.arange(len(columns[0]))
        yield Table.of(layout.headers, columns, lines=lines, separator=separator, notes=notes)
        line += n_lines


def _regular(block: str, separator: str, width: int, n_lines: int) -> list[pa.ChunkedArray] | None:
    """The columns of a block in which every line is one full row, read by Arrow; else None."""
    if separator == ALIGNED or separator + ' "' in block or block.count('"') % 2:
        return None
    names = [str(i) for i in range(width)]
    try:
        table = arrow_csv.read_csv(
            pa.py_buffer(block.encode()),
            arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=4 * len(block) + 1024),
            arrow_csv.ParseOptions(delimiter=separator, newlines_in_values=True),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    suspects = table.filter(pc.match_substring_regex(table[0], r"^\s*($|[#`/])"))
    if table.num_rows != n_lines or any(map(is_remark, map(list, zip(*suspects.to_pydict().values(), strict=True)))):
        return None
    return table.columns


def _irregular(block: str, split: Split, width: int, first_line: int) -> tuple[list[pa.Array], np.ndarray, int]:
    """The columns, each row's line, and the first line with too few cells (0 if none)."""
    rows, lines, short, unpaired_quote = [], [], 0, block.count('"') % 2
    for offset, cells in split(block):
        line = first_line + offset - 1
        if is_remark(cells) or (len(cells) != width and cells[0].startswith("#")):
            continue
        if any(cell.strip() for cell in cells[width:]):
            raise InputError(
                f"Line {line} has {len(cells)} cells where the table has {width}, "
                "so quote the cells that hold the separator, or name it (--separator)."
            )
        if unpaired_quote and re.search("[\r\n]", cells[-1]):
            raise InputError(f"Line {line} has a quote that is never closed.")
        short = short or (line if len(cells) < width else 0)
        rows.append(cells[:width] + [""] * (width - len(cells)))
        lines.append(line)
    columns = zip(*rows, strict=True) if rows else [()] * width
    return [pa.array(column, pa.string()) for column in columns], np.array(lines, dtype=np.int64), short

"""Where the table is among the records of a text file or a sheet: its header and its first row."""

import re
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from explorer.core.checks import InputError, count
from explorer.tables.cells import is_missing, is_number

Record = tuple[int, list[str]]  # a line number and its cells

SAMPLE = 200
_LONGEST_PREAMBLE = 40


class Layout(NamedTuple):
    headers: list[str]
    first_line: int  # where the rows begin
    notes: list[str]


def is_remark(cells: list[str]) -> bool:
    """Whether a record is empty, a comment or a code fence. A cell like #N/A or #12 beside others is data."""
    filled = [cell for cell in cells if cell.strip()]
    if not filled:
        return True
    first = cells[0].lstrip()
    return len(filled) == 1 and (first.startswith(("```", "# ", "##", "//")) or (len(cells) == 1 and first == "#"))


def usual_width(rows: list[list[str]]) -> int:
    widths = Counter(len(row) for row in rows[len(rows) // 3 :])
    return max(widths, key=lambda width: (widths[width], width))


def find_layout(sample: list[Record], header: int | None) -> Layout:
    """Find the column names among the first records. `header` overrides: their line, or 0 for none."""
    records = [record for record in sample if not is_remark(record[1]) or record[0] == header]
    if not records:
        raise InputError("The file is empty.")
    width = usual_width([cells for _, cells in records])
    start, names = _detect(records, width)
    if header:
        names = next((at for at, (line, _) in enumerate(records) if line == header), None)
        if names is None:
            raise InputError(f"The column names cannot be on line {header}: no row starts there.")
        start = names + 1
    elif header == 0:
        start, names = start if names is None else names, None
    first_line = records[start][0] if start < len(records) else sample[-1][0] + 1 + "".join(sample[-1][1]).count("\n")

    notes = []
    if skipped := [line for at, (line, _) in enumerate(records[:start]) if at != names]:
        lines = ", ".join(map(str, skipped[:8])) + ("…" if len(skipped) > 8 else "")
        notes.append(f"Skipped {count(len(skipped), 'line')} of titles or units above the rows (line {lines}).")
    if names is None:
        notes.append("Found no column names, so the first row is data; if it holds names, give its line (--header).")
        return Layout([f"column {i + 1}" for i in range(width)], first_line, notes)
    headers = records[names][1]
    if len(headers) == width - 1 and any(len(cells) == width and cells[-1].strip() for _, cells in records[start:]):
        headers = ["", *headers]  # as R and pandas print a table: nothing above the row names
        notes.append("The header has one name fewer than the rows have cells, so the first column holds row names.")
    return Layout(headers + [""] * (width - len(headers)), first_line, notes)


class _Shape:
    """What the rows of a table look like, learnt from later ones, and how any record compares."""

    def __init__(self, rows: list[list[str]], width: int) -> None:
        body = [row for row in rows[len(rows) // 2 :] if len(row) == width][-30:]
        columns = [[row[i] for row in body if not is_missing(row[i])] for i in range(width)]
        self.width, self.used = width, sum(map(bool, columns))
        self.numeric = [i for i, cells in enumerate(columns) if 2 * sum(map(is_number, cells)) > len(cells)]

    def numbers_and_words(self, row: list[str]) -> tuple[int, int]:
        """How many of each the record has in the numeric columns."""
        shift = len(row) == self.width - 1 > 1  # a header with nothing above the row names
        cells = [row[i - shift] for i in self.numeric if 0 <= i - shift < len(row) and not is_missing(row[i - shift])]
        numbers = sum(map(is_number, cells))
        return numbers, len(cells) - numbers

    def spans(self, row: list[str], slack: int) -> bool:
        """Whether the record fills the table's width, as a title does not."""
        filled = sum(bool(cell.strip()) for cell in row) + (len(row) > 1 and not row[0].strip())
        return filled >= max(self.used - slack, min(self.used, 2))


def _detect(records: list[Record], width: int) -> tuple[int, int | None]:
    """The positions of the first row of data and of the names."""
    rows = [cells for _, cells in records]
    shape = _Shape(rows, width)
    if not shape.numeric:
        names = next((at for at, row in enumerate(rows) if shape.spans(row, 1)), 0)
        return names + 1, names
    candidates: dict[int, float] = {}
    in_data = False
    for at, row in enumerate(rows[:_LONGEST_PREAMBLE]):
        numbers, words = shape.numbers_and_words(row)
        after_gap = at > 0 and records[at][0] > records[at - 1][0] + 1
        wordy = words > numbers or (words and not candidates) or _counts_up(row, rows[at + 1 : at + 3])
        if in_data and after_gap and at <= 12 and wordy and not numbers and shape.spans(row, 0):
            candidates, in_data = {}, False  # what came before was a block of details such as "Rows: 12"
        if wordy and not in_data and shape.spans(row, max(1, width // 2)):
            candidates[at] = len(set(row) - {""}) + 0.5 * after_gap  # the fullest row of words has the names
        elif numbers and shape.spans(row, width if candidates and shape.spans(rows[max(candidates)], 0) else 0):
            in_data = True
    if not candidates:
        return next(
            (at for at, row in enumerate(rows) if shape.numbers_and_words(row)[0] and len(row) >= width), 0
        ), None
    names = max(candidates, key=candidates.__getitem__)
    return names + 1 + (names + 2 < len(rows) and _is_units(rows[names + 1], shape)), names


def _is_units(row: list[str], shape: _Shape) -> bool:
    numbers, words = shape.numbers_and_words(row)
    bracketed = any(re.match(r"\s*[(\[]", cell) for cell in row)
    only_dashes = not "".join(row).strip("-–— ")  # "no unit" under every name, or a rule under the header
    return only_dashes or (not numbers and 2 * words > len(shape.numeric) and (words > 1 or bracketed))


def _counts_up(row: list[str], following: list[list[str]]) -> bool:
    """Whether numbers in a row are names: 0, 1, 2, … as pandas writes them, or consecutive years."""

    def is_run(cells: list[str]) -> bool:
        numbers = [int(cell.strip()) for cell in cells if re.fullmatch("[0-9]{1,4}", cell.strip())]
        if (
            len(numbers) < 2
            or len(numbers) != sum(map(is_number, cells))
            or any(b - a != 1 for a, b in pairwise(numbers))
        ):
            return False
        has_decimals = any("." in cell for other in following for cell in other)
        return 1900 <= numbers[0] <= 2100 or (numbers[0] == 0 and (len(numbers) > 3 or has_decimals))

    return is_run(row) and not any(map(is_run, following))

"""Where the table is in a text file or a sheet: its separator, its header and its first row."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice, pairwise
from typing import NamedTuple

from explorer.core.checks import InputError, count
from explorer.data.cells import is_missing, is_number

Record = tuple[int, list[str]]  # a line number and its cells
Split = Callable[[str], Iterator[Record]]

SAMPLE = 200
ALIGNED = " "
SEPARATOR_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", ALIGNED: "spaces"}
_LONGEST_PREAMBLE = 40
_WORD = re.compile(r'"([^"]*)"|(\S+)')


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


def split_at(separator: str) -> Split:
    def split(text: str) -> Iterator[Record]:
        reader, line = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=spaced), 1
        try:
            for cells in reader:
                yield line, cells
                line = reader.line_num + 1
        except csv.Error:
            raise InputError("The file has a quote that is never closed, or a cell that is too long.") from None

    spaced = separator != ALIGNED
    return split


def _split_lines(cells_of: Callable[[str], list[str]]) -> Split:
    def split(text: str) -> Iterator[Record]:
        for number, line in enumerate(io.StringIO(text, newline=None), 1):
            bare = line.strip()
            is_ruler = len(bare) > 3 and not bare.strip("-=+| ")
            yield number, [] if is_ruler else [bare] if is_remark([bare]) else cells_of(line.rstrip())

    return split


def _aligned_splits(text: str) -> list[Split]:
    """Cells parted by any spaces, by two or more, or by the columns that are blank in every line."""
    lines = [line.rstrip() for line in islice(io.StringIO(text, newline=None), SAMPLE) if not is_remark([line])]
    inked = {at for line in lines for at, char in enumerate(line[:2000]) if char != " "}
    starts = sorted(at for at in inked if at - 1 not in inked)
    # Each field reaches halfway into the blank on its left, in case a later number is wider.
    bounds = [0, *((max(at for at in inked if at < start) + start + 2) // 2 for start in starts[1:]), None]

    def by_position(line: str) -> list[str]:
        if any(line[at - 1 : at].strip() and line[at : at + 1].strip() for at in bounds[1:-1] if at):
            raise InputError(f"The line “{line.strip()[:60]}” does not keep to the columns of the lines above it.")
        return [line[a:b].strip() for a, b in pairwise(bounds)]

    return [
        _split_lines(lambda line: [inside or word for inside, word in _WORD.findall(line)]),
        _split_lines(lambda line: re.split(r"\s{2,}|\t", line.strip())),
        _split_lines(by_position),
    ]


def _merit(split: Split, text: str) -> float:
    """How much like a table the text is when split this way: rows of one width, with numbers in them."""
    try:
        rows = [cells for _, cells in islice(split(text), SAMPLE) if not is_remark(cells)]
    except InputError:
        return -1
    if not rows:
        return -1
    width = _usual_width(rows)
    cells = [cell for row in rows[-20:] for cell in row[:50] if not is_missing(cell)]
    numbers = sum(map(is_number, cells)) / max(len(cells), 1)
    even = sum(len(row) == width for row in rows) / len(rows)
    return even + 0.5 * numbers + (0.6 if width > 1 else 0) + (0.3 if numbers else 0)


def choose_split(text: str, separator: str | None) -> tuple[str, Split]:
    """The separator and the way to split records, from the first lines."""
    if separator is not None and (len(separator) != 1 or separator in '"\r\n' or not separator.isascii()):
        raise InputError(f"The separator must be one character such as a comma, not “{separator}”.")
    if separator is None and (declared := re.match(r'"?sep=([^"\r\n])"?[,;\t]*[\r\n]', text, re.IGNORECASE)):
        separator = declared[1]
    if separator not in (None, ALIGNED):
        return str(separator), split_at(str(separator))
    head = "".join(islice(io.StringIO(text, newline=""), 4 * SAMPLE))
    lines = [line.strip() for line in head.splitlines()[:SAMPLE] if not is_remark([line])]
    aligned = [(ALIGNED, split) for split in _aligned_splits(head)]
    if separator is None:
        if len(lines) > 1 and "," not in lines[0] and all(is_number(c) or is_missing(c) for c in lines[1:]):
            if not (is_number(lines[0].split()[0]) and any(" " in line for line in lines)):
                if len(lines[0].split()) == 1 or not all(" " in line for line in lines[1:]):
                    return ";", split_at(";")  # one column, whose commas belong to its numbers
        tables = [(mark, split_at(mark)) for mark in "\t;|," if any(mark in line for line in lines[len(lines) // 2 :])]
        has_numbers = any(is_number(word) for line in lines[-5:] for word in line.split())
        aligned = tables + (aligned if has_numbers else []) + [(",", split_at(","))]
    # A real separator wins unless spaces do clearly better.
    return max(aligned, key=lambda way: _merit(way[1], head) - 0.26 * (way[0] == ALIGNED) - 0.02 * (way[0] == ","))


def _usual_width(rows: list[list[str]]) -> int:
    widths = Counter(len(row) for row in rows[len(rows) // 3 :])
    return max(widths, key=lambda width: (widths[width], width))


def find_layout(sample: list[Record], header: int | None) -> Layout:
    """Find the column names among the first records. `header` overrides: their line, or 0 for none."""
    records = [record for record in sample if not is_remark(record[1]) or record[0] == header]
    if not records:
        raise InputError("The file is empty.")
    width = _usual_width([cells for _, cells in records])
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
        notes.append("Found no column names, so the first row is data; if it holds names, set the header line.")
        return Layout([f"column {i + 1}" for i in range(width)], first_line, notes)
    headers = records[names][1]
    if len(headers) == width - 1 and any(len(cells) == width and cells[-1].strip() for _, cells in records[start:]):
        headers = ["", *headers]  # as R and pandas print a table: nothing above the row names
        notes.append("The header has one name fewer than the rows have cells, so the first column holds row names.")
    return Layout(headers + [""] * (width - len(headers)), first_line, notes)


def _detect(records: list[Record], width: int) -> tuple[int, int | None]:
    """The positions of the first row of data and of the names."""
    rows = [cells for _, cells in records]
    body = [row for row in rows[len(rows) // 2 :] if len(row) == width][-30:] or [[""] * width]
    columns = [[row[i] for row in body if not is_missing(row[i])] for i in range(width)]
    numeric = [i for i, cells in enumerate(columns) if 2 * sum(map(is_number, cells)) > len(cells)]
    used = sum(map(bool, columns))

    def filled(row: list[str]) -> int:
        return sum(bool(cell.strip()) for cell in row)

    def tally(row: list[str]) -> tuple[int, int]:
        """The numbers and the words that a row has in the numeric columns."""
        cells = [row[i] for i in numeric if i < len(row) and not is_missing(row[i])]
        numbers = sum(map(is_number, cells))
        return numbers, len(cells) - numbers

    def is_wide(row: list[str]) -> bool:
        return filled(row) >= max(used - 1, min(used, 2)) or (len(row) == width == 2 and not row[0] and bool(row[1]))

    first_wide = next((at for at, row in enumerate(rows) if is_wide(row) and len(row) >= width - 1), 0)
    if not numeric:
        return first_wide + 1, first_wide

    names = None
    for at, row in enumerate(rows[:_LONGEST_PREAMBLE]):
        numbers, words = tally(row)
        detached = at + 1 < len(rows) and records[at + 1][0] > records[at][0] + 1
        if words > numbers or (words and names is None and is_wide(row)) or _counts_up(row, rows[at + 1 : at + 3]):
            # Of several rows of words, the names are the fullest. In a tie they are the first of a block.
            fresh = names is None or at > names + 1 or records[at][0] > records[names][0] + 1
            if names is None or len(set(row) - {""}) + 0.5 * fresh > len(set(rows[names]) - {""}):
                names = at
            elif numbers:
                break
        elif len(row) == width and numbers and (names is not None and is_wide(rows[names])) and not detached:
            break
        elif len(row) >= width and numbers == len(numeric) and filled(row) >= used and not detached:
            if not (row[0].strip().endswith(":") or any(tally(later)[1] == len(numeric) > 1 for later in rows[at:8])):
                break
    if names is None or not (is_wide(rows[names]) or len(rows[names]) == width and tally(rows[names])[1] > 1):
        is_data = (at for at, row in enumerate(rows) if tally(row)[0] and len(row) >= width)
        return next(is_data, 0), None
    start = names + 1
    # A row of units has words, and no number, in every numeric column.
    if start + 1 < len(rows) and tally(rows[start])[0] == 0 and 2 * tally(rows[start])[1] > len(numeric):
        start += len(numeric) > 1 or bool(re.match(r"\s*[(\[]", rows[start][numeric[0]]))
    return start, names


def _counts_up(row: list[str], following: list[list[str]]) -> bool:
    """Whether numbers in a row are names: 0, 1, 2, … as pandas writes them, or consecutive years."""

    def is_run(cells: list[str]) -> bool:
        numbers = [int(cell) for cell in cells if re.fullmatch(r"\s*[0-9]{1,4}\s*", cell)]
        if len(numbers) < 2 or len(numbers) != sum(map(is_number, cells)) or any(b - a != 1 for a, b in pairwise(numbers)):
            return False
        has_decimals = any("." in cell for other in following for cell in other)
        return 1900 <= numbers[0] <= 2100 or (numbers[0] == 0 and (len(numbers) > 3 or has_decimals))

    return is_run(row) and not any(map(is_run, following))

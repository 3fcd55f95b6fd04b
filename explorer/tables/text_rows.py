"""The rows of a text file or a sheet that are there for people to read: units, headings, footnotes, another table."""

import re

import numpy as np
import pyarrow.compute as pc

from explorer.tables.cells import as_text, is_missing, is_number, is_text_type
from explorer.tables.headers import are_years
from explorer.tables.layout import is_remark
from explorer.tables.quantities import is_unit, is_value
from explorer.tables.rows import SEARCHED, Rows, is_word

Reasons = dict[int, str]  # for each row that is set aside, what it is

BLANK, COMMENT, HEAD, REPEAT = "blank", "comment", "units or names", "repeated header"
HEADING, FOOTNOTE, SECOND_TABLE = "heading", "footnote", "second table"

_CAPTION = re.compile(
    r"(?i)(data )?(sources?|notes?|footnotes?|quelle|fuente|fonte|anmerkung|hinweis|stand|legend|key|"
    r"n\.?b\.?)\s*\d?\s*:"
)
_FOOTNOTE_START = re.compile(
    rf"{_CAPTION.pattern}|[*†‡§©¹²³]|\(?\w\)\s|\[\w\]|\(\d+ rows?|"
    r"(copyright|last updated?|generated|exported|printed) \S+ \S"
)
_THOUSANDS_OF = re.compile(r"1[ ,.]?000 ?[^\d\s.,]+")
_MOST_TESTED = 2000


def blanks_and_comments(rows: Rows) -> Reasons:
    reasons = {row: BLANK for row, filled in rows.sparse.items() if not filled}
    if lone := [row for row, filled in rows.sparse.items() if filled == 1]:
        starts = pc.match_substring_regex(as_text(rows.table.cells[0].take(lone)), r"^\s*[#`/]").fill_null(False)
        suspects = np.array(lone)[starts.to_numpy()].tolist()
        reasons |= {row: COMMENT for row in suspects if rows.is_ragged(row) or is_remark(rows.text(row))}
    return reasons


def repeated_headers(rows: Rows) -> Reasons:
    """As where files were joined, or pages were printed."""
    first, name = rows.table.cells[0], rows.table.headers[0]
    suspects = np.zeros(len(rows), dtype=bool)
    for strays in rows.strays.values():
        suspects[strays] = ~rows.has_numbers[strays]
    if name.strip() and is_text_type(first.type):
        suspects |= pc.equal(first, name).fill_null(False).to_numpy()
    return {row: REPEAT for row in np.flatnonzero(suspects)[:_MOST_TESTED].tolist() if _repeats_header(rows, row)}


def _repeats_header(rows: Rows, row: int) -> bool:
    cells, headers = rows.text(row), [header.strip() for header in rows.table.headers[:SEARCHED]]
    if cells == headers:
        return any(map(is_word, cells)) and (len(cells) > 1 or bool(rows.numeric))
    return bool(rows.numeric) and all(cells[at] == headers[at] and is_word(cells[at]) for at in rows.numeric)


def under_the_header(rows: Rows, reasons: Reasons) -> Reasons:
    """Rows of units or further names, before the first row of data."""
    first = [row for row in range(min(len(rows), 9)) if row not in reasons][:6]
    texts = [rows.text(row) for row in first]
    if len(texts) > 2 and texts[1][0].startswith('{"ImportId"'):  # a Qualtrics survey, which may have no numbers
        return dict.fromkeys(first[:2], HEAD)
    size = next((at for at, cells in enumerate(texts) if not _is_head(rows, cells)), 0)
    return dict.fromkeys(first[:size], HEAD)


def _is_head(rows: Rows, cells: list[str]) -> bool:
    if len(cells) > 1 and not "".join(cells).strip("-–—=: "):
        return True  # "no unit" under every name, or a rule under the header
    numeric = [cells[at] for at in rows.numeric if not is_missing(cells[at])]
    words = [cell for cell in numeric if is_word(cell) or _THOUSANDS_OF.fullmatch(cell)]
    if not words or len(words) < len(numeric):
        return False
    unlabelled = bool(rows.worded) and not any(cells[at] for at in rows.worded)
    explains = any(is_unit(word) or word.count(" ") > 2 or word.endswith("?") for word in words)
    return unlabelled or explains or (len(words) > 1 and 2 * len(words) > len(rows.numeric))


def second_table(rows: Rows, reasons: Reasons) -> int:
    """Where other names begin, after a gap or in rows of another width; else the number of rows."""
    n, widths = len(rows), rows.table.widths
    gaps = {row + 1 for row in reasons if row + 1 not in reasons and row > 1}
    if len(gaps) > 0.4 * n:
        gaps = set()  # the file is double-spaced
    if widths is not None:
        changes = (widths[1:-1] != widths[:-2]) & (widths[1:-1] == widths[2:]) & (widths[1:-1] > 0)
        gaps |= {row for row in (np.flatnonzero(changes) + 1).tolist()[:200] if row > 1 and rows.is_ragged(row)}
    for start in sorted(gaps)[:_MOST_TESTED]:
        following = [row for row in range(start, min(start + 8, n)) if row not in reasons]
        titles = next((at for at, row in enumerate(following) if rows.sparse.get(row) != 1), len(following))
        if titles + 1 < len(following) and _begins_table(rows, start, *following[titles : titles + 2]):
            return start
    return n


def _begins_table(rows: Rows, start: int, row: int, following: int) -> bool:
    names, cells = rows.text(row), rows.text(following)
    filled = [name for name in names if name]
    if _repeats_header(rows, row) or any(cell and not name for name, cell in zip(names[1:], cells[1:], strict=True)):
        return False
    if numbers := [name for name in filled if is_value(name)]:
        near = (cells, rows.text(max(start - 2, 0)))
        return are_years(numbers) and not any(are_years(list(filter(is_number, other))) for other in near)
    over_numbers = any(is_word(name) and is_value(cell) for name, cell in zip(names, cells, strict=True))
    displaces = any(is_word(names[at]) and not is_value(cells[at]) for at in rows.numeric)
    return len(set(filled)) == len(filled) > 1 and (over_numbers or displaces)


def footnotes_and_headings(rows: Rows, reasons: Reasons, *, first: bool, last: bool) -> Reasons:
    """Text without numbers that stands apart. A name on its own may be a row whose values are all missing."""
    n, width = len(rows), len(rows.table.headers)
    double_spaced = sum(why == BLANK for why in reasons.values()) > 0.45 * n
    apart = {row + 1 for row, why in reasons.items() if why != HEAD and not (why == BLANK and double_spaced)}
    # A footnote may have its number in the first column.
    measures = [place for place, at in enumerate(rows.numeric) if at > 0 or len(rows.numeric) == 1]

    def is_text(row: int) -> bool:
        if _is_split_caption(rows, row):
            return True
        if not np.isnan(rows.values[row, measures]).all() or not (width > 1 or rows.numeric):
            return False
        cells = rows.text(row)
        is_short = rows.sparse.get(row, width) < width or rows.is_ragged(row) or width == 1
        spills = any(map(is_word, (cells[at] for at in rows.numeric))) and row in apart
        return (is_short or spills or bool(_FOOTNOTE_START.match(cells[0]))) and any(map(is_word, cells))

    foot = n
    while last and foot > max(1, n - _MOST_TESTED) and (foot - 1 in reasons or is_text(foot - 1)):
        foot -= 1
    tail = (row for row in range(foot, n) if row not in reasons)
    start = next((row for row in tail if row in apart or _reads_as_a_footnote(rows, row, foot)), n)
    headings = [row for row in apart if row < foot and row not in reasons and rows.sparse.get(row) == 1]
    headings = list(filter(is_text, headings)) if rows.numeric and width > 1 else []
    top = next((row for row in range(n) if row not in reasons), 0)
    if first and headings and rows.sparse.get(top) == 1 and is_text(top):
        headings.append(top)
    return dict.fromkeys(headings, HEADING) | dict.fromkeys(range(start, n), FOOTNOTE)


def _is_split_caption(rows: Rows, row: int) -> bool:
    """As in `Source: census, 2024`, where a comma put the year in a column of numbers."""
    known = np.isfinite(rows.values[row])
    return known.sum() == 1 and len(known) > 1 and bool(_CAPTION.match(rows.text(row)[0]))


def _reads_as_a_footnote(rows: Rows, row: int, foot: int) -> bool:
    at, text = next((at, cell) for at, cell in enumerate(rows.text(row)) if cell)
    if _FOOTNOTE_START.match(text) or (at in rows.numeric and text.count(" ") > 1):
        return True
    if not rows.numeric or text.count(" ") < (2 if rows.is_ragged(row) else 3):
        return False
    lengths = pc.utf8_length(as_text(rows.table.cells[at][:foot][:_MOST_TESTED])).fill_null(0).to_numpy()
    return bool(len(text) > (1 if rows.is_ragged(row) else 1.5) * np.quantile(lengths, 0.9))

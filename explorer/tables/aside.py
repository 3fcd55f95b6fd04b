"""Setting aside the rows under the header that are not data, a batch at a time."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from explorer.core.checks import count
from explorer.tables.cells import as_text, decimal_evidence, is_missing, is_number, is_numeric_type, is_text_type
from explorer.tables.headers import are_years
from explorer.tables.layout import is_remark
from explorer.tables.quantities import is_unit, is_value, number_part, parse_quantities, unit_of
from explorer.tables.table import Table, joined, quoted
from explorer.tables.totals import LABEL, Totals

_BLANK, _COMMENT, _HEAD, _REPEAT, _HEADING = "blank", "comment", "units or names", "repeated header", "heading"
_FOOTNOTE, _SECOND, _TOTAL = "footnote", "second table", "total"
_FOOTNOTE_START = re.compile(
    r"(?i)\s*([*†‡§©¹²³]|\(?\w\)\s|\[\w\]|\d[./] |\(\d+ rows?|(data )?(sources?|notes?|footnotes?|quelle|fuente|"
    r"fonte|anmerkung|hinweis|stand|legend|key|n\.?b\.?|copyright|last updated?|generated|exported|printed)\b\s*\S)"
)
_PROBED, _SEARCHED = 12, 60  # how many numeric columns are read, and among how many of the first
_SMALL_BATCH, _MOST_JOINED_CELLS = 50, 2_000_000
_NAMED = 4


def sifted(batches: Iterable[Table], all_rows: bool) -> Iterator[Table]:
    """The batches with only their rows of data in `cells`. The last one has the note on the others."""
    sieve, held = None, None
    for batch, last in _with_ends(batches):
        sieve = sieve or _Sieve(batch, all_rows)
        done = sieve.sift(batch, last=last)
        if held is not None and len(held) and len(done):
            yield held
            held = None
        held = done if held is None else joined([held, done])
    if held is not None and sieve is not None:
        yield replace(held, notes=(*held.notes, *sieve.notes()))


def _with_ends(batches: Iterable[Table]) -> Iterator[tuple[Table, bool]]:
    """Each batch, and whether it is the last. Small ones are joined, so that the foot of the table stays whole."""
    held = None
    for batch in batches:
        if held is None:
            held = batch
        elif min(len(held), len(batch)) < _SMALL_BATCH and len(held) * len(held.headers) < _MOST_JOINED_CELLS:
            held = joined([held, batch])
        else:
            yield held, False
            held = batch
    if held is not None:
        yield held, True


def _is_blank(column: pa.ChunkedArray) -> np.ndarray:
    if not is_text_type(column.type):
        return column.is_null().to_numpy()
    return pc.equal(pc.utf8_trim_whitespace(column), "").fill_null(True).to_numpy()


def _filled(cells: list[str]) -> list[int]:
    return [at for at, cell in enumerate(cells) if cell]


class _Rows:
    """One batch: its numbers, and any row as text."""

    def __init__(self, table: Table, numeric: dict[int, tuple[str, str]]) -> None:
        self.table = table
        self.values = np.empty((len(numeric), len(table))).T
        self.strays: dict[int, np.ndarray] = {}
        for place, (at, (decimal, unit)) in enumerate(numeric.items()):
            self.values[:, place], self.strays[at] = parse_quantities(table.cells[at], decimal, unit)

    def text(self, row: int) -> list[str]:
        cells = (column[row].as_py() for column in self.table.cells.columns[:_SEARCHED])
        return ["" if cell is None else str(cell).strip() for cell in cells]

    def sparse(self) -> dict[int, int]:
        """The rows that fill two cells at most, and how many."""
        rows, filled = np.arange(len(self.table)), np.zeros(len(self.table), dtype=np.int64)
        for at in range(len(self.table.headers)):
            if not len(rows):
                break
            column = self.table.cells[at]
            filled += ~_is_blank(column if len(rows) == len(column) else column.take(rows))
            rows, filled = rows[filled <= 2], filled[filled <= 2]
        return dict(zip(rows.tolist(), filled.tolist(), strict=True))

    def is_ragged(self, row: int) -> bool:
        return self.table.widths is not None and bool(self.table.widths[row] != len(self.table.headers))


class _Sieve:
    """What is known of a file: its numeric columns, and the rows set aside so far."""

    def __init__(self, first: Table, all_rows: bool) -> None:
        self._all_rows, self._is_first, self._in_second_table, self._done = all_rows, True, False, 0
        self._numeric, self._worded = _probe(first)
        self._totals = Totals()
        self._named: dict[str, list[str]] = {}
        self._counts: dict[str, int] = {}
        self._doubtful: list[str] = []

    def sift(self, table: Table, *, last: bool) -> Table:
        rows = _Rows(table, {} if self._all_rows else self._numeric)
        reasons = self._by_layout(rows, last) if table.lines is not None else {}
        if self._numeric and not self._all_rows:
            reasons |= self._by_sums(rows, reasons, last)
        if table.lines is not None and not self._all_rows:
            reasons = self._notes_and_headings(rows, reasons, last) | reasons
        for row, reason in sorted(reasons.items()):
            if reason != _BLANK:
                self._counts[reason] = self._counts.get(reason, 0) + 1
                if len(named := self._named.setdefault(reason, [])) < (1 if reason == _SECOND else _NAMED):
                    named.append(self._name(rows, row))
        self._is_first, self._done = False, self._done + len(table)
        return _without_rows(table, reasons, last) if reasons else table

    def notes(self) -> list[str]:
        notes = [f"The row {name} does not add up to a total, so it is used like any other." for name in self._doubtful]
        parts = []
        for reason, named in self._named.items():
            n = self._counts[reason]
            more = f" and {n - len(named):,} more" if n > len(named) else ""
            if reason == _SECOND:
                parts.append(f"a second table from {named[0]}")
            else:
                kind = f"{count(n, 'row')} of {reason}" if reason == _HEAD else count(n, reason)
                parts.append(f"{kind}, {', '.join(named)}{more}")
        if parts:
            notes.append(f"Set aside as not data: {'; '.join(parts)}. To fit on them too, keep all rows (--all-rows).")
        return notes

    def _name(self, rows: _Rows, row: int, label: str = "") -> str:
        table = rows.table
        place = f"row {self._done + row + 1}" if table.lines is None else f"line {table.lines[row]}"
        if not label and table.lines is not None:
            label = next((cell for cell in rows.text(row) if cell), "")
        elif not label and self._worded:
            label = table.cells[self._worded[0]][row].as_py() or ""
        return f"{quoted([label[:40]])} ({place})" if label else place

    def _by_layout(self, rows: _Rows, last: bool) -> dict[int, str]:
        """Blank rows, comments, units, repeats of the header, and a second table."""
        n, self._sparse = len(rows.table), rows.sparse()
        reasons = {row: _BLANK for row, filled in self._sparse.items() if not filled}
        starts = pc.match_substring_regex(as_text(rows.table.cells[0]), r"^\s*[#`/]").fill_null(False).to_numpy()
        for row in np.flatnonzero(starts).tolist():
            if self._sparse.get(row) == 1 and (is_remark(rows.text(row)) or rows.is_ragged(row)):
                reasons[row] = _COMMENT
        if self._all_rows:
            return reasons
        end = 0 if self._in_second_table else self._second_table(rows, reasons)
        self._in_second_table = end < n
        worded = np.unique(np.concatenate([np.empty(0, dtype=np.int64), *rows.strays.values()]))
        suspects = np.union1d(worded, self._like_the_header(rows.table))
        wordy = np.isin(suspects, worded, invert=True) | np.isnan(rows.values[suspects]).all(axis=1)
        reasons |= {row: _REPEAT for row in suspects[wordy][:5000].tolist() if self._repeats_header(rows, row)}
        if self._is_first:
            reasons |= self._head(rows, reasons)
        return dict.fromkeys(range(end, n), _SECOND) | {
            r: why for r, why in reasons.items() if r < end or why == _BLANK
        }

    def _like_the_header(self, table: Table) -> np.ndarray:
        if not table.headers[0].strip() or not is_text_type(table.cells[0].type):
            return np.empty(0, dtype=np.int64)
        return np.flatnonzero(pc.equal(table.cells[0], table.headers[0]).fill_null(False).to_numpy())

    def _repeats_header(self, rows: _Rows, row: int) -> bool:
        cells, headers = rows.text(row), [header.strip() for header in rows.table.headers[:_SEARCHED]]
        if cells == headers:
            return len(cells) > 1 or bool(self._numeric)
        return bool(self._numeric) and all(cells[at] == headers[at] and is_word(cells[at]) for at in self._numeric)

    def _head(self, rows: _Rows, reasons: dict[int, str]) -> dict[int, str]:
        """Rows of units or further names, right under the header."""
        first = [row for row in range(min(len(rows.table) - 1, 8)) if row not in reasons][:5]
        texts = [rows.text(row) for row in first]
        if len(texts) > 1 and texts[1][0].startswith('{"ImportId"'):  # a Qualtrics survey
            return dict.fromkeys(first[:2], _HEAD)
        size = next((at for at, cells in enumerate(texts) if not self._is_head(cells)), 0)
        return dict.fromkeys(first[:size], _HEAD)

    def _is_head(self, cells: list[str]) -> bool:
        if not "".join(cells).strip("-–—=: "):
            return True  # "no unit" under every name, or a rule under the header
        numeric = [cells[at] for at in self._numeric if not is_missing(cells[at])]
        words = [cell for cell in numeric if is_word(cell) or re.fullmatch(r"1[ ,.]?000 ?[^\d\s.,]+", cell)]
        if not words or len(words) < len(numeric):
            return False
        unlabelled = bool(self._worded) and not any(cells[at] for at in self._worded)
        explains = any(is_unit(word) or word.count(" ") > 2 or word.endswith("?") for word in words)
        return unlabelled or explains or (len(words) > 1 and 2 * len(words) > len(self._numeric))

    def _second_table(self, rows: _Rows, reasons: dict[int, str]) -> int:
        """Where other names begin, after a gap or in rows of another width; else the number of rows."""
        n, widths = len(rows.table), rows.table.widths
        gaps = {row + 1 for row in reasons if row + 1 not in reasons and row > 1}
        if len(gaps) > 0.4 * n:
            gaps = set()  # the file is double-spaced
        if widths is not None:
            changes = (widths[1:-1] != widths[:-2]) & (widths[1:-1] == widths[2:]) & (widths[1:-1] > 0)
            gaps |= {row for row in (np.flatnonzero(changes) + 1).tolist()[:200] if row > 1 and rows.is_ragged(row)}
        for start in sorted(gaps)[:2000]:
            following = [row for row in range(start, min(start + 8, n)) if row not in reasons]
            names = next((at for at, row in enumerate(following) if self._sparse.get(row) != 1), len(following))
            if names + 1 < len(following) and self._begins_table(rows, *following[names : names + 2]):
                return start
        return n

    def _begins_table(self, rows: _Rows, row: int, following: int) -> bool:
        names, cells = rows.text(row), rows.text(following)
        filled = [name for name in names if name]
        if self._repeats_header(rows, row) or not set(_filled(cells)) <= {0, *_filled(names)}:
            return False
        if numbers := [name for name in filled if is_value(name)]:
            above = rows.text(max(row - 3, 0))
            return are_years(numbers) and not any(are_years(list(filter(is_number, near))) for near in (cells, above))
        over_numbers = any(is_word(name) and is_value(cell) for name, cell in zip(names, cells, strict=True))
        displaces = sum(is_word(names[at]) and not is_value(cells[at]) for at in self._numeric) > 0
        return len(set(filled)) == len(filled) > 1 and (over_numbers or displaces)

    def _by_sums(self, rows: _Rows, reasons: dict[int, str], last: bool) -> dict[int, str]:
        table, usable = rows.table, np.count_nonzero(~np.isnan(rows.values), axis=1) > 0
        usable[list(reasons)] = False
        kept = np.flatnonzero(usable)
        if len(kept) < 3:
            return {}
        labels: dict[int, str] = {}
        for at in [*self._worded, *list(self._numeric)[:1]]:
            blank = _is_blank(table.cells[at]) & usable
            if blank.sum() <= 0.4 * len(kept) and (at in self._worded or at == 0):
                labels |= dict.fromkeys(np.flatnonzero(blank).tolist(), "")
        for at in [*self._worded[::-1], *(at for at, strays in rows.strays.items() if len(strays))]:
            matches = pc.match_substring_regex(column := as_text(table.cells[at]), LABEL).fill_null(False).to_numpy()
            found = np.flatnonzero(matches & usable)
            labels |= zip(found.tolist(), map(str.strip, column.take(found).to_pylist()), strict=True)
        placed = dict(zip(np.searchsorted(kept, list(labels)).tolist(), labels.values(), strict=True))
        totals, doubtful = self._totals.find(rows.values[kept], placed, last=last)
        self._doubtful += [self._name(rows, int(kept[at]), placed[at]) for at in doubtful[:1] if not self._doubtful]
        return {int(kept[at]): _TOTAL for at in totals}

    def _notes_and_headings(self, rows: _Rows, reasons: dict[int, str], last: bool) -> dict[int, str]:
        """Rows of text without numbers. One that only has a name may be a row whose values are all missing."""
        n, width = len(rows.table), len(rows.table.headers)
        spaced = sum(why == _BLANK for why in reasons.values()) > 0.45 * n
        parts = {row + 1 for row, why in reasons.items() if why != _BLANK or not spaced}
        measures = [place for place, at in enumerate(self._numeric) if at > 0 or len(self._numeric) == 1]
        has_numbers = np.count_nonzero(~np.isnan(rows.values[:, measures]), axis=1) > 0

        def is_text(row: int) -> bool:
            sparse = self._sparse.get(row, width) < max(width, 2) and (width > 1 or bool(self._numeric))
            return (sparse or rows.is_ragged(row)) and not has_numbers[row] and any(map(is_word, rows.text(row)))

        foot = n
        while last and foot > 1 and (foot - 1 in reasons or is_text(foot - 1)):
            foot -= 1
        starts = (r for r in range(foot, n) if r not in reasons and (r in parts or self._is_footnote(rows, r)))
        found = dict.fromkeys(range(next(starts, n), n), _FOOTNOTE)
        headings = [row for row in parts if row < foot and row not in reasons and width > 1 and is_text(row)]
        if self._is_first and self._numeric and headings and is_text(0):
            headings.append(0)
        return dict.fromkeys(headings if self._numeric else (), _HEADING) | found

    def _is_footnote(self, rows: _Rows, row: int) -> bool:
        cells = rows.text(row)
        at = _filled(cells)[0]
        if _FOOTNOTE_START.match(cells[at]) or (at in self._numeric and cells[at].count(" ") > 1):
            return True
        lengths = pc.utf8_length(as_text(rows.table.cells[at][:row])).fill_null(0).to_numpy()
        is_long = len(cells[at]) > (1 if rows.is_ragged(row) else 1.5) * np.quantile(lengths, 0.8)
        return bool(is_long and cells[at].count(" ") >= (2 if rows.is_ragged(row) else 3) and self._numeric)


def is_word(cell: str) -> bool:
    return not is_missing(cell) and not is_value(cell)


def _probe(table: Table) -> tuple[dict[int, tuple[str, str]], list[int]]:
    """From the first rows: some numeric columns with their decimal marks and units, and some columns of labels."""
    head = table.cells.select(range(min(len(table.headers), _SEARCHED))).slice(0, 40)
    blank = np.all([_is_blank(column) for column in head.columns], axis=0) if head.num_columns else np.empty(0)
    head = head.slice(0, next((int(row) for row in np.flatnonzero(blank) if row >= 5), len(head)))
    numeric: dict[int, tuple[str, str]] = {}
    worded = []
    for at, column in enumerate(head.columns):
        if len(numeric) == _PROBED:
            break
        if is_numeric_type(column.type) or pa.types.is_duration(column.type):
            numeric[at] = ".", ""
        elif is_text_type(column.type):
            cells = [cell.strip() for cell in column.drop_null().to_pylist() if not is_missing(cell)]
            if (values := list(filter(is_value, cells))) and 2 * len(values) >= len(cells):
                mark = decimal_evidence(map(number_part, values))[0] or ("," if table.separator == ";" else ".")
                numeric[at] = table.decimal or mark, unit_of(values)
            else:
                worded.append(at)
    return numeric, worded[:4]


def _without_rows(table: Table, reasons: dict[int, str], last: bool) -> Table:
    """The rows set aside keep their place in `typed`, but for the empty lines that end a text file."""
    end = len(table)
    while last and table.widths is not None and end and table.widths[end - 1] == 0:
        end -= 1
    is_data = np.ones(len(table), dtype=bool)
    is_data[list(reasons)] = False
    places = np.flatnonzero(is_data)
    if len(places) and places[-1] - places[0] == len(places) - 1:
        cells = table.cells.slice(int(places[0]), len(places))  # no copy
    else:
        cells = table.cells.take(places)
    lines, widths = (None if per_row is None else per_row[places] for per_row in (table.lines, table.widths))
    if end == len(places):
        return replace(table, cells=cells, lines=lines, widths=widths)
    return replace(table, cells=cells, lines=lines, widths=widths, typed=table.cells.slice(0, end), places=places)

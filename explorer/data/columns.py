"""What each column of a table is, and its values as numbers or as categories."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from explorer.core.checks import InputError, count
from explorer.tables.cells import (
    MISSING,
    as_text,
    decoded,
    is_missing,
    is_number,
    is_numeric_type,
    parse_column,
    parse_number,
)
from explorer.tables.limits import MAX_CATEGORIES
from explorer.tables.table import Table, quoted

NUMBER, CATEGORY = "number", "category"
_SAMPLE = 500
_ID_NAMES = {"zip", "zipcode", "postcode", "plz", "phone", "ssn", "index", "idx", "row", "rownames", "no", "nr", "key"}
_DATE = re.compile(
    r"(\d{4}[-/.]\d\d?([-/.]\d\d?)?|\d\d?[-/.]\d\d?[-/.]\d{2,4}|\d\d?[ -]\w{3,9}[ -]\d{2,4}|\w{3,9} \d\d?, \d{4})"
    r"([T ].*)?|\d\d?:\d\d(:\d\d)?.{0,7}"
)


class Reading(NamedTuple):
    """What a column was taken to be."""

    kind: str  # number, category, id, running index, constant, date, text or empty
    numeric: bool = False  # whether it gives numbers if chosen


@dataclass(frozen=True)
class Notation:
    """How a numeric column was written when a tree was fitted, so that new rows are read the same way."""

    decimal: str = ""  # "." or ",", if the cells showed one
    unit: str = ""  # such as "seconds", "%" or "kg"
    na: tuple[str, ...] = ()  # the user's own ways of saying "missing"


def notation_of(table: Table, name: str, notes: list[str]) -> Notation:
    _decimal_mark(table, name, notes)
    return Notation(table.decimal or table.marks.get(name, ""))


def _sample(table: Table, name: str) -> list[str]:
    """Up to a few hundred of the column's cells that are not missing, from all over it."""
    column = table.cells[name]
    for size in (_SAMPLE, 100 * _SAMPLE):
        rows = np.unique(np.linspace(0, len(table) - 1, size).astype(np.int64))
        texts = as_text(decoded(column).take(rows)).drop_null().to_pylist()
        if cells := [text.strip() for text in texts if not is_missing(text)]:
            return cells[:_SAMPLE]
    return []


def understand(table: Table) -> dict[str, Reading]:
    return {name: _understand(table, name, position) for position, name in enumerate(table.names)}


def holds_numbers(table: Table, name: str) -> bool:
    """A column of numbers may hold a few stray words. A data frame's categorical column never counts."""
    kind = table.cells[name].type
    if is_numeric_type(kind) or pa.types.is_dictionary(kind):
        return is_numeric_type(kind)
    cells = _sample(table, name)
    return 2 * sum(map(is_number, cells)) > len(cells)


def _understand(table: Table, name: str, position: int) -> Reading:
    cells = _sample(table, name)
    if not cells:
        return Reading("empty")
    words = [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+", name)] or [""]
    named_id = bool({words[0], words[-1]} & {"id", "uuid", "guid"}) or "".join(words) in _ID_NAMES
    if not holds_numbers(table, name):
        if 2 * sum(bool(_DATE.fullmatch(cell)) for cell in cells) > len(cells):
            return Reading("date")
        levels = len({cell.casefold() for cell in cells})
        if levels > MAX_CATEGORIES or (levels == len(cells) > 5):
            return Reading("id" if named_id else "text")
        return Reading(CATEGORY)

    values = parse_column(table.cells[name], _evidence(cells)[0] or ".")[0]
    known = values[np.isfinite(values)]
    whole = len(known) > 0 and bool((known == np.round(known)).all())
    unnamed = name.startswith(("Unnamed: 0", "__index_level_")) or (position == 0 and not table.headers[0].strip())
    padded = all(cell.isdigit() for cell in cells) and any(len(cell) > 2 and cell[0] == "0" for cell in cells)
    if whole and (named_id or padded):
        return Reading("id", True)
    if whole and {"date", "datum"} & set(words) and known.min() > 20_000:
        return Reading("date", True)
    counts_up = len(table) > 3 and bool((np.diff(values) == np.diff(table.row_numbers())).all())
    if whole and (unnamed or (counts_up and (len(table) > 9 or values[0] in (0, 1)))):
        return Reading("running index", True)
    if len(table) > 1 and len(known) and known.min() == known.max() and not np.isinf(values).any():
        return Reading("constant", True)
    return Reading(NUMBER, True)


def default_columns(readings: dict[str, Reading]) -> tuple[list[str], list[str]]:
    """The columns to use when the user names none, and notes on the rest."""
    for kinds in ({NUMBER}, {"running index"}, {"constant"}):  # the later ones only if nothing else is numeric
        if chosen := [name for name, reading in readings.items() if reading.kind in kinds]:
            break
    else:
        categories = [name for name, reading in readings.items() if reading.kind == CATEGORY]
        hint = f", so choose a category column such as {quoted(categories[:1])} (--columns)" if categories else ""
        raise InputError(f"The table has no numeric column to cluster on{hint}.")
    others = [f"{quoted([name])} ({reading.kind})" for name, reading in readings.items() if name not in set(chosen)]
    more = f" and {count(len(others) - 20, 'other')}" if len(others) > 20 else ""
    return chosen, [f"Left out {', '.join(others[:20])}{more}."] if others else []


def _evidence(cells: list[str]) -> tuple[str | None, str | None]:
    """The decimal mark that the cells prove, if any, and a cell that reads differently under the two."""
    votes: Counter[str] = Counter()
    doubtful = None
    for cell in cells:
        if "," in cell or "." in cell:
            point, comma = parse_number(cell, "."), parse_number(cell, ",")
            if point is None or comma is None:
                votes["." if comma is None else ","] += point != comma
            elif point != comma:
                doubtful = doubtful or cell
    return (max(".,", key=votes.__getitem__) if votes.total() else None), doubtful


def _decimal_mark(table: Table, name: str, notes: list[str]) -> str:
    """The user's word, else the column's own evidence, else its neighbours', else the file's convention."""
    kind = decoded(table.cells[name][:0]).type
    if not (pa.types.is_string(kind) or pa.types.is_large_string(kind)):
        return "."
    if settled := table.decimal or table.marks.get(name):
        return settled
    mark, doubtful = _evidence(_sample(table, name))
    if mark is None and doubtful:
        typed = [other for other in table.names[:200] if not is_numeric_type(table.cells[other].type)]
        proved = {_evidence(_sample(table, other))[0] for other in typed if holds_numbers(table, other)} - {None}
        if len(proved) == 1:
            mark = proved.pop()
        elif table.separator != ";" and "," not in doubtful:
            mark = "."
            if table.separator == "\t":
                notes.append(f"In {quoted([name])}, the point in “{doubtful}” was read as a decimal point.")
        elif "," in doubtful and (table.separator == "," or "$" in doubtful or "£" in doubtful):
            mark = "."
            notes.append(f"In {quoted([name])}, the comma in “{doubtful}” was read as a thousands mark.")
        else:
            raise InputError(
                f"In {quoted([name])}, “{doubtful}” could be {parse_number(doubtful, '.'):g} or "
                f"{parse_number(doubtful, ','):g}, so say whether the decimal mark is a point or a comma (--decimal)."
            )
    if mark:
        table.marks[name] = mark
    return mark or "."


def numbers_of(table: Table, name: str, notes: list[str], notation: Notation | None = None) -> np.ndarray:
    """The column as floats, NaN where a cell is missing or holds a stray word."""
    values, strays = parse_column(table.cells[name], _decimal_mark(table, name, notes))
    if len(infinite := np.flatnonzero(np.isinf(values))):
        raise InputError(f"Column {quoted([name])} has an infinite value in {table.place(infinite[0])}.")
    if len(strays):
        words = as_text(decoded(table.cells[name]).take(strays[:3])).to_pylist()
        where = ", ".join(f"{quoted([word])} in {table.place(row)}" for word, row in zip(words, strays, strict=False))
        more = f" and {len(strays) - 3:,} more" if len(strays) > 3 else ""
        notes.append(f"Column {quoted([name])} has text that is not a number and counts as missing: {where}{more}.")
    return values


def spellings_of(table: Table, name: str) -> tuple[list[str], np.ndarray]:
    """The distinct cells of a column, and each row's position among them (-1 if it is null or blank)."""
    column = decoded(table.cells[name])
    if pa.types.is_floating(column.type):
        column = pc.if_else(pc.is_nan(column), None, column)
    text = as_text(column)
    if table.separator:  # in a text file, spaces around a cell are layout
        text = pc.utf8_trim_whitespace(text)
    encoded = pc.if_else(pc.equal(text, ""), None, text).combine_chunks().dictionary_encode()
    return encoded.dictionary.to_pylist(), encoded.indices.fill_null(-1).to_numpy().astype(np.int64)


def categories_of(table: Table, name: str, most: int = MAX_CATEGORIES) -> tuple[list[tuple[str, ...]], np.ndarray]:
    """Each category's spellings, commonest first, and each row's category (-1 if missing).

    Spellings that differ only in letter case or outer spaces are one category.
    """
    spellings, which = spellings_of(table, name)
    uses = np.bincount(which[which >= 0], minlength=len(spellings))
    are_codes = len(spellings) > 2 and all(re.fullmatch(r"[A-Z]{2,5}", s) for s in spellings)  # NA is then a place
    groups: dict[str, list[int]] = {}
    for at in np.argsort(-uses, kind="stable").tolist():
        key = spellings[at].strip().casefold()
        if key not in MISSING or (key == "na" and are_codes):
            groups.setdefault(key, []).append(at)
    if len(groups) > most:
        raise InputError(
            f"Column {quoted([name])} has {len(groups):,} different values, more than the limit of {most:,}."
        )
    numeric = all(parse_number(key, ".") is not None and not is_missing(key) for key in groups)
    keys = sorted(groups, key=lambda key: (parse_number(key, ".") if numeric else 0, key))
    category = np.full(len(spellings) + 1, -1)
    for number, key in enumerate(keys):
        category[groups[key]] = number
    return [tuple(spellings[at] for at in groups[key]) for key in keys], category[which]

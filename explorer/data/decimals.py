"""Whether a column's decimal mark is a point or a comma."""

import pyarrow.compute as pc

from explorer.core.checks import InputError
from explorer.tables.cells import decimal_evidence, decoded, is_text_type, parse_number
from explorer.tables.quantities import is_value, number_part
from explorer.tables.table import Table, quoted

_NEIGHBOURS = 200
_POINT_NOTE = "was read as a decimal point."


def decimal_mark(table: Table, name: str, notes: list[str], fitted: str = "") -> str:
    """The user's word, else the column's own evidence, its neighbours', the fit's, and the file's convention.

    It is empty if no cell has either mark.
    """
    plain = table.plain.get(name)
    if plain and not plain.has_point:
        return ""
    if not plain and not is_text_type(decoded(table.cells[name][:0]).type):
        return ""
    if name in table.shifts:  # a workbook's percent cells were numbers, whatever its language
        return "."
    if table.decimal:
        return table.decimal
    settled = table.marks.settled.get(name)
    if settled and name not in table.marks.guessed:  # an earlier batch has proved it
        return settled
    proved, doubtful = _evidence(table, name)
    if name in table.marks.guessed and proved and proved != settled:
        raise InputError(
            f"Column {quoted([name])} was read with a decimal {'point' if settled == '.' else 'comma'} until "
            f"{table.place(0)}, but later cells have the other mark, so say which it is (--decimal)."
        )
    mark = settled or proved or (doubtful and _guess(table, name, doubtful, fitted, notes))
    if mark:
        table.marks.settled[name] = mark
        if proved:
            table.marks.guessed.discard(name)
        elif not settled:
            table.marks.guessed.add(name)
    return mark


def _evidence(table: Table, name: str) -> tuple[str, str]:
    """The mark that the column proves, and a cell that reads differently under the two. Either may be empty."""
    if plain := table.plain.get(name):
        return (".", "") if plain.proves_point or not plain.has_point else ("", _first_with_point(table, name))
    proved, doubtful = decimal_evidence(map(number_part, table.sample(name)))
    if proved or len(table) <= len(table.sample(name)):
        return proved, doubtful
    column = decoded(table.cells[name])
    marked = column.filter(pc.or_(pc.match_substring(column, "."), pc.match_substring(column, ",")))
    telling = marked.filter(pc.invert(pc.match_substring_regex(marked, r"^\D*[1-9]\d{0,2}[.,]\d{3}\D*$")))
    proved, late = decimal_evidence(map(number_part, telling[:500].to_pylist() + marked[:20].to_pylist()))
    return proved, doubtful or late


def _first_with_point(table: Table, name: str) -> str:
    return next(text for cell in table.cells[name] if "." in (text := cell.as_py() or ""))


def _proved_by_neighbours(table: Table) -> str:
    if table.marks.shared is None:
        proved = set()
        for name in table.names[:_NEIGHBOURS]:
            if name in table.plain:
                proved.add("." if table.plain[name].proves_point else "")
            elif is_text_type(table.cells[name].type) and name not in table.shifts:
                cells = table.sample(name)[:50]
                proved.add(_evidence(table, name)[0] if 2 * sum(map(is_value, cells)) > len(cells) else "")
        proved.discard("")
        table.marks.shared = proved.pop() if len(proved) == 1 else ""
    return table.marks.shared


def _guess(table: Table, name: str, doubtful: str, fitted: str, notes: list[str]) -> str:
    if mark := _proved_by_neighbours(table) or fitted:
        return mark
    if table.separator != ";" and "," not in doubtful:
        if table.separator == "\t" and sum(note.endswith(_POINT_NOTE) for note in notes) < 3:
            notes.append(f"In {quoted([name])}, the point in “{doubtful}” {_POINT_NOTE}")
        return "."
    if "," in doubtful and (table.separator == "," or "$" in doubtful or "£" in doubtful):
        notes.append(f"In {quoted([name])}, the comma in “{doubtful}” was read as a thousands mark.")
        return "."
    raise InputError(
        f"In {quoted([name])}, “{doubtful}” could be {parse_number(doubtful, '.'):g} or "
        f"{parse_number(doubtful, ','):g}, so say whether the decimal mark is a point or a comma (--decimal)."
    )

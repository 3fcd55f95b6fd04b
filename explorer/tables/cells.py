"""What a cell means: a number as people write it, a way of saying "missing", or other text."""

import re
from functools import cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

# These mean "missing" in any column. The others could be a category's name, and count only among numbers.
MISSING = frozenset({"", "na", "n/a", "n.a.", "nan", "null", "<na>", "nat", "?", "\\n", "#n/a", "#na", "#nv"})
_MISSING_NUMBER = MISSING | {
    *("none", "nil", "missing", "unknown", "undefined", "n.a", "n/d", "nd", "n.d.", "k.a.", "-nan", "(blank)"),
    *("-", "--", "---", "–", "—", "−", ".", "..", "...", "…", "??", "*"),
    *("#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!", "#wert!"),
}
_TYPOGRAPHY = str.maketrans(
    {chr(0xFF01 + i): chr(0x21 + i) for i in range(94)}  # full-width forms
    | dict.fromkeys("−–—‒‐‑", "-")
    | dict.fromkeys("\u00a0\u202f\u2009\u2007\u3000", " ")
    | {"’": "'", "\u200b": "", "\u200e": "", "\u200f": "", "\ufeff": ""}
)
_CURRENCY = r"(?:[A-Z]{0,2}[$€£¥₹₩₽₺₪฿₫￥]|USD|EUR|GBP|CHF|JPY|CAD|AUD|INR|CNY|SEK|NOK|DKK|PLN|kr\.?|zł)"
_INFINITY = re.compile(r"([+-]?)(?:inf|infinity|∞)", re.IGNORECASE)


def _digits(decimal: str) -> str:
    """The pattern of an unsigned number with that decimal mark."""
    mark, group = (r"\.", ",") if decimal == "." else (",", r"\.")
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{group} '][0-9]{{3}})+"
    lakhs = r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if decimal == "." else ""
    return rf"(?:(?:{whole}{lakhs})(?:{mark}[0-9]*)?|{mark}[0-9]+)(?:[eE][+-]?[0-9]+)?"


@cache
def _number(decimal: str) -> re.Pattern[str]:
    return re.compile(rf"([+-]?) ?(?:{_CURRENCY} ?)?([+-]?)({_digits(decimal)})(-?)(?: ?(?:%|{_CURRENCY}))?")


def parse_number(text: str, decimal: str) -> float | None:
    """The number in a cell, in the units shown; NaN if the cell says "missing"; None for anything else.

    >>> [parse_number(cell, ".") for cell in ("$21,500.50", "(12)", "−3 %", "N/A", "12 apples")]
    [21500.5, -12.0, -3.0, nan, None]
    """
    if text.strip().lower() in _MISSING_NUMBER:
        return np.nan
    text = text.translate(_TYPOGRAPHY).strip()
    owed = text.startswith("(") and text.endswith(")")
    if found := _number(decimal).fullmatch(text[1:-1] if owed else text):
        signs = found[1] + found[2] + found[4] + ("-" if owed else "")
        value = float(re.sub("[, ']" if decimal == "." else "[. ']", "", found[3]).replace(",", "."))
        return None if len(signs) > 1 else -value if signs == "-" else value
    found = _INFINITY.fullmatch(text)
    return float(found[1] + "inf") if found else None


def is_missing(text: str) -> bool:
    return text.strip().lower() in _MISSING_NUMBER


def is_number(text: str) -> bool:
    """Whether the cell is a number under either decimal mark."""
    return not is_missing(text) and (parse_number(text, ".") is not None or parse_number(text, ",") is not None)


def is_numeric_type(kind: pa.DataType) -> bool:
    return pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind)


def decoded(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """The column without dictionary encoding or string views, which few Arrow functions accept."""
    if pa.types.is_dictionary(column.type):
        kind = column.type.value_type
        if pa.types.is_string_view(kind):
            column, kind = column.cast(pa.dictionary(column.type.index_type, pa.string())), pa.string()
        return column.cast(kind)
    return column.cast(pa.string()) if pa.types.is_string_view(column.type) else column


def as_text(column: pa.ChunkedArray) -> pa.ChunkedArray:
    try:
        return decoded(column).cast(pa.string())
    except pa.ArrowException:
        return pa.chunked_array([[None if cell is None else str(cell) for cell in column.to_pylist()]], pa.string())


def parse_column(column: pa.ChunkedArray, decimal: str) -> tuple[np.ndarray, np.ndarray]:
    """`parse_number` for a whole column: the values, NaN where there is none, and the rows that hold other text."""
    none, column = np.empty(0, dtype=np.int64), decoded(column)
    if pa.types.is_integer(column.type) or pa.types.is_floating(column.type):
        return column.cast(pa.float64(), safe=False).to_numpy(), none
    text = as_text(column).fill_null("nan")
    if decimal == ".":
        try:
            return text.cast(pa.float64()).to_numpy(), none
        except pa.ArrowInvalid:
            pass
    # Arrow takes the usual forms in bulk, and Python the distinct cells that remain.
    usual = pc.match_substring_regex(text, rf"^ *[$€£]?-?{_digits(decimal)}(?: ?[%€])? *$")
    bare = pc.utf8_trim(text.filter(usual), " $€£%")
    for old, new in ((",", "") if decimal == "." else (".", ""), (" ", ""), ("'", ""), (",", ".")):
        bare = pc.replace_substring(bare, old, new)
    values, is_usual = np.empty(len(text)), usual.to_numpy()
    values[is_usual] = bare.cast(pa.float64()).to_numpy()
    others = np.flatnonzero(~is_usual)
    rest = text.take(others).combine_chunks().dictionary_encode()
    parsed, which = [parse_number(cell, decimal) for cell in rest.dictionary.to_pylist()], rest.indices.to_numpy()
    values[others] = np.array(parsed, dtype=np.float64)[which]
    return values, others[np.array([value is None for value in parsed], dtype=bool)[which]]

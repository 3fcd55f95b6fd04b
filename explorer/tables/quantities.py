"""Numbers with something after them: a unit, a multiplier or a footnote flag. And durations."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from explorer.tables.cells import TICKS, as_text, decoded, is_number, parse_column, parse_number, typed_plainly

PERCENT, SECONDS, MINUTES, DAYS_SINCE_1970 = "%", "seconds", "minutes", "days since 1970"

# Units that convert into each other, with their sizes. The first spelling of each is its name.
_FAMILIES: dict[str, dict[str, float]] = {
    "time": {
        "ms msec": 0.001,
        "seconds second secs sec s": 1,
        "minutes minute mins min": 60,
        "hours hour hrs hr h": 3600,
        "days day d": 86_400,
        "weeks week wks wk": 604_800,
    },
    "calendar": {"months month mos mo": 1, "years year yrs yr y": 12},
    "mass": {
        "µg μg ug mcg": 1e-6,
        "mg": 0.001,
        "g gram grams gm": 1,
        "kg kgs kilos": 1000,
        "t tonne tonnes": 1e6,
        "oz": 28.349523125,
        "lb lbs": 453.59237,
    },
    "length": {
        "mm": 1,
        "cm": 10,
        "m metres meters": 1000,
        "km kms": 1e6,
        "in inch inches": 25.4,
        "ft feet": 304.8,
        "mi mile miles": 1_609_344,
    },
    "area": {"m² m2 sqm": 1, "ha": 1e4, "km² km2": 1e6, "sqft ft² ft2": 0.09290304, "acres acre": 4046.8564224},
    "volume": {"ml cc cm³ cm3": 1, "cl": 10, "dl": 100, "l litres liters": 1000, "m³ m3": 1e6},
    "speed": {"km/h kmh kph": 1, "mph": 1.609344, "m/s": 3.6},
    "power": {"W": 1, "kW": 1e3, "MW": 1e6},
    "energy": {"Wh": 1, "kWh": 1e3, "MWh": 1e6, "GWh": 1e9},
    "frequency": {"Hz": 1, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9},
    "storage": {"bytes": 1, "KB": 1e3, "MB": 1e6, "GB": 1e9, "TB": 1e12},
}
_LONE_UNITS = "° °C °F ‰ kcal kJ hp bhp PS rpm bpm mAh mmHg hPa kPa bar psi ppm ppb dB px mpg kmpl Nm pcs pts"
_UNITS = {unit.lower(): (unit, unit, 1.0) for unit in _LONE_UNITS.split()} | {
    spelling.lower(): (spellings.split()[0], family, size)
    for family, sizes in _FAMILIES.items()
    for spellings, size in sizes.items()
    for spelling in spellings.split()
}
_POWERS = {
    word: power
    for power, words in {
        3: "k K thousand Thousand Tsd",
        5: "lakh lakhs Lakh Lakhs",
        6: "m M MM mn Mn mln million Million Mio",
        7: "crore Crore Cr",
        9: "b B bn Bn BN bln billion Billion Mrd",
        12: "T tn Tn trillion Trillion",
    }.items()
    for word in words.split()
}
_FLAG = re.compile(r"(?: [bcdefnprsuz]{1,3}| [EPR]| ?[*†‡]{1,3}| ?\([a-z]{1,2}\)| ?\[\w{1,2}\]|(?<=[0-9])[¹²³⁴⁵ᵃᵇᶜ])$")
_MONEY = re.compile(r"[$€£¥₹]|\b(?:USD|EUR|GBP|CHF)\b")
_SUFFIXED = re.compile(r"(.*?[0-9])( ?)((?:[^\W\d_]|[°‰])[^\s.,]{0,11}?)\.?( ?[$€£]| USD| EUR| GBP| CHF)?")
_SQUARE = re.compile(r"(?i)(?<=[0-9 ])sq\.? (?=(ft|m)\.?$)")
_RATIO = re.compile(r"[^\W\d_]{1,5}/[^\W\d_]{1,5}[²³23]?")
_CLOCK = re.compile(r"(-?)(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?")
_SPAN = re.compile(
    r"(?:P(?=\d+D|T)|(?=\d+ ?[a-z]+ ?\d))(?:(\d+) ?d(?:ays?)? ?)?T?(?:(\d+) ?h(?:rs?|ours?)? ?)?"
    r"(?:(\d+) ?m(?:ins?|inutes?)? ?)?(?:(\d+(?:\.\d+)?) ?s(?:ecs?|econds?)?)?",
    re.IGNORECASE,
)


def is_unit(text: str) -> bool:
    """Whether a cell on its own reads as a unit: `kg`, `(per month)`, `in EUR`, `1000 t`."""
    text = text.strip()
    words = re.findall(r"[^\s/]+", text)
    known = any(word.lower() in _UNITS or word in _POWERS or word.lower() in ("per", "percent") for word in words)
    return known or text.startswith(("(", "[")) or "%" in text or bool(_MONEY.search(text))


def _seconds(text: str, unit: str) -> float | None:
    """A duration. `3:45` has hours and minutes in a column of minutes, and otherwise minutes and seconds."""
    if found := _CLOCK.fullmatch(text):
        sign, days, first, second, third, fraction = found.groups("")
        last = float((third or second) + fraction.replace(",", "."))
        clock = 3600 * int(first) + 60 * int(second) + last if third else 60 * int(first) + last
        total = 86_400 * int(days or 0) + (60 * clock if unit == MINUTES and not third else clock)
        return -total if sign else total
    if (found := _SPAN.fullmatch(text)) and any(found.groups()):
        return sum(size * float(part) for size, part in zip((86_400, 3600, 60, 1), found.groups("0"), strict=True))
    return None


def _split(text: str, decimal: str) -> tuple[float, str] | None:
    """The number, and the word after it."""
    found = _SUFFIXED.fullmatch(_SQUARE.sub("sq", text))
    value = parse_number(found[1], decimal) if found else None
    return None if found is None or value is None else (value, found[3])


def _described(unit: str) -> tuple[str, str, float]:
    """A unit's name, family and size. One that is not known has a family of its own, shared with its plural."""
    return _UNITS.get(unit.lower(), (unit, unit.lower().removesuffix("s"), 1))


def _converted(value: float, given: str, unit: str) -> float | None:
    (_, family, size), (_, wanted, wanted_size) = _described(given), _described(unit)
    if family != wanted:
        return None
    return value if size == wanted_size else float(f"{value * size / wanted_size:.15g}")


def parse_quantity(text: str, decimal: str, unit: str) -> float | None:
    """A cell that is more than a number, in `unit`; None if it is no such thing.

    >>> [parse_quantity(cell, ".", "kg") for cell in ("12 kg", "500g", "4.9 p", "12 km")]
    [12.0, 0.5, 4.9, None]
    >>> parse_quantity("€1.2M", ".", ""), parse_quantity("1:27:50", ".", "seconds")
    (1200000.0, 5270.0)
    """
    text = typed_plainly(text)
    if len(text) > 60:
        return None
    if (seconds := _seconds(text, unit)) is not None:
        return _converted(seconds, SECONDS, unit)
    if split := _split(text, decimal):
        value, word = split
        if (converted := _converted(value, word, unit)) is not None:
            return converted
        if word in _POWERS and not (word == "m" and unit):
            return float(f"{value * 10 ** _POWERS[word]:.15g}")
    if (bare := _FLAG.sub("", text)) in (text, ""):
        return None
    number = parse_number(bare, decimal)
    return parse_quantity(bare, decimal, unit) if number is None else number


def number_part(text: str) -> str:
    """The cell without its unit, multiplier or flag."""
    bare = _FLAG.sub("", typed_plainly(text))
    found = _SUFFIXED.fullmatch(_SQUARE.sub("sq", bare))
    return found[1] if found else bare


def _unit_in(text: str) -> str:
    """The unit that one cell names, if any."""
    if _seconds(text, SECONDS) is not None:
        return SECONDS
    if text.endswith(PERCENT):
        return PERCENT
    split = _split(text, ".") or _split(text, ",")
    if split is None or (split[1] in _POWERS and (split[1] != "m" or _MONEY.search(text))):
        return ""
    word = split[1]
    if word.lower() in _UNITS and (len(word) > 1 or word.islower() or word in "LW°‰"):
        return _UNITS[word.lower()][0]
    return word if len(word) > 2 and f" {word}" in text and (word.islower() or _RATIO.fullmatch(word)) else ""


def unit_of(cells: Sequence[str], name: str = "") -> str:
    """The unit of a column: the commonest, if most of its cells name one.

    >>> [unit_of(cells) for cells in (["2 kg", "500 g", "3 kg"], ["3:45"], ["450k", "1.2m", "2m"], ["2", "3", "4 kg"])]
    ['kg', 'seconds', '', '']
    """
    cells = [typed_plainly(cell) for cell in cells[:: 1 + len(cells) // 100]]
    units = Counter(map(_unit_in, cells))
    if all(re.fullmatch(r"[0-9.,]+ K", cell) for cell in cells):
        return "K" if cells else ""  # kelvins
    if 2 * units.pop("", 0) >= len(cells):
        return ""
    unit, uses = units.most_common(1)[0]
    if unit == "m" and any(cell.endswith(("k", "K", "bn")) for cell in cells):
        return ""  # millions
    if unit.lower() not in _UNITS and uses < 0.7 * len(cells):
        return ""
    return MINUTES if unit == SECONDS and _has_hours_first(cells, name) else unit


def _has_hours_first(cells: Sequence[str], name: str) -> bool:
    """Whether cells like `09:30` are hours and minutes."""
    if not all(re.fullmatch(r"-?\d+:\d\d", cell) for cell in cells) or re.search(r"(?i)m:ss|pace|lap\b", name):
        return False
    like_a_clock = all(re.fullmatch(r"([01]\d|2[0-3]):\d\d", cell) for cell in cells) and max(cells) > "07"
    return like_a_clock or bool(re.search(r"(?i)hour|hrs|h:mm|start|\bend|arriv|depart|sleep|shift", name))


def is_quantity(text: str, unit: str) -> bool:
    return any(parse_quantity(text, decimal, unit) is not None for decimal in ".,")


def is_value(text: str) -> bool:
    """Whether a cell on its own is a number, with or without a unit."""
    return is_number(text) or is_quantity(text, _unit_in(typed_plainly(text)))


def unit_of_type(kind: pa.DataType) -> str:
    if pa.types.is_duration(kind) or pa.types.is_time(kind):
        return SECONDS
    return DAYS_SINCE_1970 if pa.types.is_timestamp(kind) or pa.types.is_date(kind) else ""


def ticks_of(column: pa.ChunkedArray) -> np.ndarray:
    """Durations, times or dates as the counts that they are stored as."""
    return column.cast(pa.int32() if column.type.bit_width == 32 else pa.int64()).to_numpy().astype(np.float64)


def _times(column: pa.ChunkedArray, unit: str) -> np.ndarray:
    if pa.types.is_date(column.type):
        return ticks_of(column.cast(pa.date32(), safe=False))
    per_second = 10 ** TICKS[column.type.unit]
    # Whole seconds and the rest are taken apart, so that the result does not depend on the size of a tick.
    ticks = column.cast(pa.int32() if column.type.bit_width == 32 else pa.int64()).cast(pa.int64())
    whole, rest = np.divmod(ticks.fill_null(0).to_numpy(), per_second)
    seconds = np.where(ticks.is_null().to_numpy(), np.nan, whole + rest / per_second)
    if pa.types.is_timestamp(column.type):
        return seconds / 86_400
    return seconds / (_converted(1, unit, SECONDS) or 1)


def _written_dates(cells: pa.Array) -> np.ndarray:
    """Dates that have the year first. The order of day and month in any other is a guess."""
    import pandas as pd

    dates = pd.to_datetime(cells.to_pandas().str.strip(), format="ISO8601", errors="coerce", utc=True)
    return _times(pa.chunked_array([pa.array(dates)]), DAYS_SINCE_1970)


def _quantities(cells: list[str], decimal: str, unit: str) -> list[float | None]:
    """Beside a cell like 12A, 12B is a code too, and not 12 billion."""
    parsed = [parse_quantity(cell, decimal, unit) for cell in cells]
    lettered = [not unit and bool(re.fullmatch(r"\d+[A-Za-z]", cell.strip())) for cell in cells]
    if any(is_code and value is None for is_code, value in zip(lettered, parsed, strict=True)):
        return [None if is_code else value for is_code, value in zip(lettered, parsed, strict=True)]
    return parsed


def parse_quantities(column: pa.ChunkedArray, decimal: str, unit: str) -> tuple[np.ndarray, np.ndarray]:
    """A whole column in `unit`: the values, NaN where there is none, and the rows that hold other text."""
    column = decoded(column)
    if unit_of_type(column.type):
        return _times(column, unit), np.empty(0, dtype=np.int64)
    values, others = parse_column(column, decimal)
    if not len(others):
        return values, others
    rest = as_text(column).take(others).combine_chunks().dictionary_encode()
    if unit == DAYS_SINCE_1970:
        parsed = [None if np.isnan(days) else days for days in _written_dates(rest.dictionary)]
    else:
        parsed = _quantities(rest.dictionary.to_pylist(), decimal, unit)
    which = rest.indices.to_numpy()
    values[others] = np.array(parsed, dtype=np.float64)[which]
    return values, others[np.array([value is None for value in parsed], dtype=bool)[which]]

"""Numbers that measure nothing: ids, row counters and serial dates.

Leaving out a measurement does more harm than using a code, so a name that could be either needs values that agree.
"""

import re

import numpy as np

from explorer.tables.plain import Numbers
from explorer.tables.table import Table


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+|#")
_ID_NAMES = _set("zip zipcode postcode areacode plz rownames")
_MAYBE_ID_NAMES = _set("phone ssn index idx row no nr key")  # or a price index, a gas, a song's key
# Whatever these name is a code, also with "code" or "number" after it.
_CODES = _set(
    "zip zipcode postal postalcode postcode postleitzahl plz pincode cep fips geoid isbn ean upc gtin sku iban imei "
    "ssn telephone telefon fax msisdn naics"
)
_PEOPLE = _set(
    "cust customer client user member employee emp staff student pupil patient person subject subj participant "
    "respondent resp applicant passenger player driver supplier vendor household kunde kunden"
)
_THINGS = _set(
    "account acct acc order invoice inv receipt ticket card policy contract claim loan booking transaction trans txn "
    "serial ser sr sl s part product prod item article artikel stock store shop branch record rec row obs observation "
    "case sample ref reference registration reg roll badge licence license phone tel mobile contact tracking session "
    "movie listing company dept konto rechnungs auftrags personal"
)
_CODE_ENDINGS = _set("number numbers no nr nbr num nummer # code key ref")
_GLUED = re.compile(r"(.+?)(id|number|nummer|nbr|num|no|nr|code|key)")
_COUNTING = _set("n of per total count avg average mean sum rate share pct percent amount lines")
_ENGLISH_ID = re.compile(r"(a|o|u|ac|al|ol|ip|um|ov|ap|ig|iv|br|rb|am|gr|^[bklm]|^sk|^sl)id$")
_DATE_WORDS = _set("date datum fecha dob birthdate birthday timestamp datetime")
_GLUED_DATE = re.compile(r"(?<!candi)(?<!man)date$")
_DATE_HINTS = _set(
    "dt day time ts at on since until start end created updated modified joined opened closed hired born signup "
    "registered enrolled ordered purchased shipped delivered seen login expiry expires deadline"
)
_EVENTS = _set("purchase order visit contact activity")  # dates when they are the first or the last
_SIZES = _set("age height weight length width size dose depth temperature")
_MEASURES = _SIZES | _set("day days week weeks month months year years period time hour hours minute count")


def words_of(name: str) -> list[str]:
    """
    >>> words_of("customerID"), words_of("Account_number")
    (['customer', 'id'], ['account', 'number'])
    """
    return [word.lower() for word in _WORD.findall(name)] or [""]


def is_named_id(words: list[str]) -> bool:
    return words[0] in ("id", "uuid", "guid") or words[-1] in ("id", "uuid", "guid") or "".join(words) in _ID_NAMES


def kind_of_code(table: Table, name: str, position: int, numbers: Numbers) -> str | None:
    """The kind of a column that is an id, a date or a running index; None for a measurement."""
    words = words_of(name)
    if numbers.whole and (is_named_id(words) or _is_code(words, numbers)):
        return "id"
    if numbers.low >= 10_000 and _is_serial_date(words, numbers):
        return "date"
    unnamed = name.startswith(("Unnamed: 0", "__index_level_")) or (position == 0 and not table.headers[0].strip())
    if numbers.whole and (unnamed or (numbers.rising and _counts_rows(table, words, position, numbers.values))):
        return "running index"
    return None


def _is_code(words: list[str], numbers: Numbers) -> bool:
    if numbers.low < 0 or not _COUNTING.isdisjoint(words):
        return False
    if "".join(words) in _MAYBE_ID_NAMES:
        return _has_one_length(numbers) or _numbers_rows(numbers.values)
    if words[-1] in _CODES:
        return numbers.high > 99
    if len(words) > 1 and words[-1] in _CODE_ENDINGS | {"id"}:
        stem, ending = words[-2:]
    elif glued := _GLUED.fullmatch(words[-1]):
        stem, ending = glued.groups()
    else:
        return len(words) == 1 and _names_each_row(words[0], numbers)
    if stem in _CODES or (ending == "code" and _has_one_length(numbers) and len(numbers.values) > 9):
        return True
    if ending == "id":
        return stem in _PEOPLE | _THINGS or (not _ENGLISH_ID.search(words[-1]) and _all_differ(numbers.values))
    # "Order number" and "order num" can also be how many orders there were.
    return stem in _PEOPLE | _THINGS and (_has_one_length(numbers) or _is_dense(numbers))


def _names_each_row(word: str, numbers: Numbers) -> bool:
    """Whether a column called `pupil` or `account` numbers the pupils or accounts."""
    if word in ("tel", "mobile"):
        return numbers.low >= 1e6
    if word == "code":
        return _has_one_length(numbers) or _is_dense(numbers)
    return word in _PEOPLE - {"staff", "emp", "resp"} and (_is_dense(numbers) or numbers.rising)


def _all_differ(values: np.ndarray) -> bool:
    known = values[~np.isnan(values)]
    return len(known) > 5 and len(np.unique(known)) == len(known)


def _numbers_rows(values: np.ndarray) -> bool:
    """Whether nearly all values differ, or they mostly come in order, as when they number rows or groups of rows."""
    known = values[~np.isnan(values)]
    kinds = len(np.unique(known))
    return kinds >= 0.9 * len(known) or (kinds > 2 and bool((np.diff(known) >= 0).mean() >= 0.8))


def _has_one_length(numbers: Numbers) -> bool:
    """Whether the values are long, and all about as long as each other."""
    return numbers.low >= 1000 and (numbers.high < 10 * numbers.low or numbers.low >= 100_000)


def _is_dense(numbers: Numbers) -> bool:
    """Whether the values are all different, and fill much of their range or come in order."""
    filled = numbers.rising or numbers.high - numbers.low < 2 * len(numbers.values)
    return filled and _all_differ(numbers.values)


def _is_serial_date(words: list[str], numbers: Numbers) -> bool:
    """A spreadsheet's count of days, a count of seconds or milliseconds since 1970, or digits such as 20240131."""
    low, high = numbers.low, numbers.high
    if numbers.whole and low >= 19_000_101 and high <= 21_001_231:
        known = numbers.values[~np.isnan(numbers.values)]
        month, day = known // 100 % 100, known % 100
        if len(known) > 3 and ((month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)).all():
            return True
    if words[-2:] == ["to", "date"]:
        return False
    if not _DATE_WORDS.isdisjoint(words) or _GLUED_DATE.search(words[-1]):
        return high < 80_000 or any(5e8 * size < low and high < 3e9 * size for size in (1, 1e3)) or _is_month(numbers)
    hinted = words[-1] in _DATE_HINTS or words[0] == "dt" or (words[0] in ("first", "last") and words[-1] in _EVENTS)
    recent = (low > 36_500 and high < 47_500) or any(9e8 * size < low and high < 2e9 * size for size in (1, 1e3))
    return hinted and recent and "per" not in words


def _is_month(numbers: Numbers) -> bool:
    """Digits such as 202401, or 240131."""
    return numbers.whole and numbers.high < 1_000_000


def _counts_rows(table: Table, words: list[str], position: int, values: np.ndarray) -> bool:
    """Whether rising whole numbers count the rows. In the first column they may skip some, as after a filter."""
    steps, rows = np.diff(values), np.diff(table.row_numbers())
    if (steps == rows).all():
        return _SIZES.isdisjoint(words) and (len(values) > 9 or (len(values) > 3 and values[0] in (0, 1)))
    if position > 0 or len(values) < 8 or not _MEASURES.isdisjoint(words) or 1500 < values[0] < 2100:
        return False
    starts_a_count = values[0] <= 3 * rows.max() or values[0] % 100 == 1 or len(values) > 30
    return bool(starts_a_count and (steps == rows).mean() >= 0.6 and values[-1] - values[0] < 2 * rows.sum())

"""Rows that sum up other rows.

A word is not enough, since a firm may be called Total, and a sum is not enough, since 1 + 2 is 3. So the less a row
says about itself, the more digits of it must add up.
"""

import re
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

_TOTAL = (
    r"(sub|grand)?[- ]?totals?|totaux|tota[ae]?l[ei]?|totalt|sum|sums|suma|summa|summe|somme|zwischensumme|"
    r"\w*gesamt\w*|zusammen|razem|celkem|toplam|yhteensä|all|alle|overall|combined|ensemble|result|ergebnis|итого|всего"
)
_STATISTICS: dict[str, Callable[..., Any]] = {
    "average|avg|mean|durchschnitt|mittelwert|moyenne|promedio|media|平均": np.nanmean,
    "median": np.nanmedian,
    "min|minimum": np.nanmin,
    "max|maximum": np.nanmax,
    r"sd|std|stdev|std\.? ?dev|standard deviation": partial(np.nanstd, ddof=1),
    "count|n": lambda block, axis: np.isfinite(block).sum(axis=axis),
}
# For Arrow's regular expressions, which pick the labelled rows out of a column.
LABEL = rf"(?i)(^|\PL)({_TOTAL}|{'|'.join(_STATISTICS).removesuffix('|count|n')})($|\PL)|^(n|count)$|[合总總小][计計]"
_SAYS_TOTAL = re.compile(rf"(?i)\b({_TOTAL})\b|[合总總小][计計]")
# A title may have "all" or "sum" in it, so those say little.
_CLEARLY_TOTAL = re.compile(
    r"(?i)^\W*(sub|grand)?[- ]?(total|summe|gesamt|итого)|(totals?|summe|gesamt|ergebnis)\W*$|[合总總小][计計]"
)
_ONLY_TOTAL = re.compile(rf"(?i)\W*({_TOTAL}|[合总總小][计計])\W*")
_BEYOND_DOUBT = re.compile(r"(?i)\W*((sub|grand)[- ]?totals?|zwischensumme|gesamtsumme|gesamtergebnis)\W*")
_MOST_TESTED = 20_000
_DEEPEST = 200  # how many earlier totals a total of totals may reach back over


class Totals:
    """Finds the totals in a file's batches, in order."""

    def __init__(self) -> None:
        self._before: np.ndarray | None = None  # the tallies of earlier batches: all, and since their last total

    def find(self, values: np.ndarray, labels: dict[int, str], *, last: bool) -> tuple[set[int], list[int]]:
        """The rows of `values` that are totals, and those that only say so.

        `labels` has the rows that match `LABEL`, and with an empty text those that lack a label.
        """
        values = np.where(np.isfinite(values) & (np.abs(values) < 1e150), values, np.nan)
        steps, first, n = _steps(values), self._before is None, len(values)
        found = _Walk(values, steps, self._before).totals(labels, whole=first and last)
        left = np.setdiff1d(np.arange(n), list(found), assume_unique=True)[::-1]
        turned = {at: labels[left[at]] for at in np.flatnonzero(np.isin(left, list(labels))).tolist()}
        found |= {int(left[at]) for at in _Walk(values[left], steps).totals(turned, whole=first and last)}
        found |= _by_their_company(labels, found)
        found |= _summaries(values, steps, labels, found, first=first, last=last)
        if first and last:
            found |= _grand_total(values, steps, labels, found)

        tallies = _tallies(np.delete(values, list(found), axis=0) if found else values).sum(axis=0)
        since = _tallies(values[max(found) + 1 :]).sum(axis=0) if found else tallies
        before = np.zeros((2, len(tallies))) if self._before is None else self._before
        self._before = np.array([before[0] + tallies, since if found else before[1] + since])
        uses = Counter(labels.values())
        lone = [row for row, label in labels.items() if uses[label] == 1 and row not in found]
        return found, [row for row in lone if re.fullmatch(r"(?i)totals?:?|summe|gesamt|average", labels[row])]


def _tallies(values: np.ndarray) -> np.ndarray:
    """Each row's values, and then a 1 for each that is not zero. Their sums tell how many rows make up a sum."""
    filled = np.where(np.isnan(values), 0, values)
    return np.hstack([filled, filled != 0])


def _steps(values: np.ndarray) -> np.ndarray:
    """The last decimal place that each column uses."""
    head, steps = np.nan_to_num(values[:200]), np.full(values.shape[1], 1e-6)
    for places in range(5, -1, -1):
        steps[(np.abs(head.round(places) - head) < 1e-9).all(axis=0)] = 10.0**-places
    return steps


def _agreement(values: np.ndarray, tallies: np.ndarray, steps: np.ndarray) -> tuple[np.ndarray, ...]:
    """Between rows and the sums of blocks: the digits that agree, the columns that do, their share, and the rows.

    Only sums of two values or more give digits. A sum may be a little off, as when its parts were rounded.
    """
    sums, parts = np.split(tallies, 2, axis=-1)
    size, gap = np.abs(values), np.abs(sums - values)
    agree = (size > 0) & ((gap <= 0.005 * size) | ((gap <= 1.01 * steps) & (size >= 50 * steps)))
    digits = np.log10(np.where(agree & (parts > 1), size / np.maximum(2 * gap, steps), 1)).clip(0, 6)
    share = agree.sum(axis=-1) / np.maximum((size > 0).sum(axis=-1), 1)
    return digits.sum(axis=-1), agree.sum(axis=-1), share, np.where(agree, parts, 0).max(axis=-1)


def _is_clear(label: str) -> bool:
    return bool(_CLEARLY_TOTAL.search(label) or _ONLY_TOTAL.fullmatch(label))


def _beyond_chance(found: set[int], labels: dict[int, str], n: int) -> set[int]:
    """Among many rows that could be totals, a few add up by chance. The last row is no such pick."""
    kinds = {row: (bool(label), _is_clear(label)) for row, label in labels.items()}
    tried, right = Counter(kinds.values()), Counter(kinds[row] for row in found)
    return {row for row in found if row == n - 1 or 2 * right[kinds[row]] >= tried[kinds[row]]}


def _begins_with_a_group(values: np.ndarray, steps: np.ndarray) -> bool:
    digits, _, share, _ = _agreement(values[1:], _tallies(values).cumsum(axis=0)[:-1], steps)
    return bool(((digits >= 0.5) & (share >= 0.5)).any())


class _Walk:
    """Down the rows, comparing some with the sum of those since an earlier total."""

    def __init__(self, values: np.ndarray, steps: np.ndarray, before: np.ndarray | None = None) -> None:
        self._values, self._steps = values, steps
        self._starts = [np.zeros(2 * len(steps))] if before is None else list(-before)

    def totals(self, labels: dict[int, str], *, whole: bool) -> set[int]:
        """Unlabelled subtotals count only if they part the whole table into groups."""
        n = len(self._values)
        for top in (0, 1) if whole and 6 <= n <= _MOST_TESTED else ():  # the first row may be a grand total
            if not _begins_with_a_group(self._values[top:2000], self._steps):
                continue
            every_row = dict.fromkeys(range(n), "") | labels | ({0: "total"} if top else {})
            found = self._walk(every_row, lambda row: 0.5)
            digits, columns, rows = np.array(list(found.values())).reshape(-1, 3).T
            if len(found) > 1 and n - 1 in found and digits.sum() >= 5 and (columns.min() > 1 or rows.max() > 2):
                return set(found)
        needed = 2 + np.log10(max(len(labels), 1))
        found = self._walk(labels, lambda row: 1.5 if row == n - 1 else needed) if labels else {}
        return _beyond_chance(set(found), labels, n)

    def _walk(self, labels: dict[int, str], needed: Callable[[int], float]) -> dict[int, tuple[float, int, int]]:
        """The totals, with their evidence. One without a label must agree in the `needed` number of digits."""
        tallies = _tallies(self._values)
        running, starts = tallies.cumsum(axis=0) - tallies, list(self._starts)
        removed, found, failures = np.zeros(tallies.shape[1]), dict[int, tuple[float, int, int]](), 0
        for row in sorted(labels):
            if failures > 2000 and row < len(tallies) - 5:
                continue
            here, says_so = running[row] - removed, _is_clear(labels[row])
            blocks = here - np.array(starts[:1] + starts[1:][-_DEEPEST:])
            if says_so:  # a careless total counts the totals above it too
                blocks = np.vstack([blocks, running[row]])
            digits, columns, share, rows = _agreement(self._values[row], blocks, self._steps)
            if says_so:
                fits = (digits >= 2) | ((share >= 0.5) & (rows > 1)) | ((share == 1) & (columns > 1))
            else:
                fits = ((digits >= needed(row)) & (share >= 0.5)) | (digits >= max(needed(row), 2) + 2)
                fits[-1] |= len(found) > 0 and share[-1] == 1 and columns[-1] > 1  # a group of one row
            if fits.any():
                best = np.where(fits, digits, -1).argmax()
                found[row], removed, failures = (digits[best], columns[best], rows[best]), removed + tallies[row], 0
                starts.append(here)
            else:
                failures += 1
                starts += [here + tallies[row]] if says_so else []
        return found


def _by_their_company(labels: dict[int, str], found: set[int]) -> set[int]:
    """Rows that are labelled like others must be of one kind with them, whether each adds up or not."""
    by_word: dict[str, list[int]] = {}
    for row, label in labels.items():
        if word := _SAYS_TOTAL.search(label):
            by_word.setdefault(word[0].casefold(), []).append(row)
    added = {row for row, label in labels.items() if _BEYOND_DOUBT.fullmatch(label)}
    for rows in by_word.values():
        right = len(found.intersection(rows))
        if right > 1 and right >= 0.6 * len(rows):
            added.update(rows)
        elif len(rows) > 5 and len({labels[row] for row in rows}) == 1:  # a category that happened to add up
            found.difference_update(rows)
    return added


def _summaries(
    values: np.ndarray, steps: np.ndarray, labels: dict[int, str], found: set[int], *, first: bool, last: bool
) -> set[int]:
    """Labelled rows at the top or the foot that give a mean or the like, or a total that has more than is listed."""
    ends: list[int] = []
    for rows, is_end in ((range(len(values)), first), (range(len(values) - 1, -1, -1), last)):
        for row in rows if is_end else ():
            if not (labels.get(row) or row in found):
                break
            ends.append(row)
    uses = Counter(labels.values())
    ends = [row for row in ends if row not in found and uses[labels[row]] == 1][:12]
    if not ends:
        return set()
    body = np.delete(values, [*found, *ends], axis=0)
    used = np.isfinite(body).sum(axis=0) > 2
    if first and last:
        return {row for row in ends if _summarises(labels[row], values[row, used], body[:, used], steps[used])}
    plain = [row for row in ends if any(re.fullmatch(rf"(?i)\W*({word})\W*", labels[row]) for word in _STATISTICS)]
    larger = [row for row in ends if _outweighs(values[row, used], body[:, used])]
    return {*larger, *(plain if len(plain) > 1 or any(len(labels[row]) > 3 for row in plain) else ())}


def _outweighs(row: np.ndarray, body: np.ndarray) -> bool:
    known = np.isfinite(row)
    sums = np.nansum(body, axis=0)
    return bool(known.any() and ((row >= 0.95 * sums) & (sums > np.nanmax(body, axis=0)))[known].mean() >= 0.5)


def _summarises(label: str, row: np.ndarray, body: np.ndarray, steps: np.ndarray) -> bool:
    known = np.isfinite(row)
    if not known.any():
        return False
    row, body, steps = row[known], body[:, known], steps[known]
    spread, is_total = np.nanstd(body, axis=0), bool(_SAYS_TOTAL.search(label))
    if _ONLY_TOTAL.fullmatch(label) and _outweighs(row, body):
        return True
    for words, statistic in _STATISTICS.items():
        is_mean = statistic is np.nanmean
        if re.search(rf"(?i)\b({words})\b", label) or (is_total and is_mean):
            gap = np.abs(statistic(body, axis=0) - row)
            if (gap <= np.minimum(0.51 * steps, 0.3 * spread) + 0.01 * spread).mean() > 0.6:
                return True
            # A mean may be weighted, or a total's rates taken over the whole.
            is_bare = _ONLY_TOTAL.fullmatch(label) or re.fullmatch(r"(?i)(\w+ )?average", label)
            if is_mean and is_bare and len(row) > 1 and len(body) > 5 and (gap <= 0.3 * spread).all():
                return True
    return False


def _grand_total(values: np.ndarray, steps: np.ndarray, labels: dict[int, str], found: set[int]) -> set[int]:
    """The row, wherever it is and whatever it is called, that is the sum of all the others."""
    rows = np.setdiff1d(np.arange(len(values)), list(found), assume_unique=True)
    if len(rows) < 5:
        return set()
    tallies = _tallies(values[rows])
    suspects = np.unique(np.abs(tallies[:, : len(steps)]).argmax(axis=0))
    digits, columns, share, parts = _agreement(values[rows[suspects]], tallies.sum(axis=0) - tallies[suspects], steps)
    for at, suspect in enumerate(suspects):
        row = int(rows[suspect])
        needed = 2 if row in labels else 2.5 if suspect in (0, len(rows) - 1) else 4
        needed += 2 * (share[at] < 0.5) + 0.5 * (columns[at] == 1)
        if digits[at] >= needed and parts[at] > 3 and (row in labels or not _doubles(values[rows])):
            return {row}
    return set()


def _doubles(values: np.ndarray) -> bool:
    """Whether the largest rows go 4, 8, 16, as doses may. Each is then nearly the sum of all before it."""
    sizes = np.sort(np.nansum(np.abs(values), axis=1))[-4:]
    return bool(np.allclose(sizes[1:], 2 * sizes[:-1], rtol=0.02))

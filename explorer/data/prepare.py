"""From a matrix in the user's units to the one that costs are measured on: gaps filled, columns scaled."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from explorer.core.centers import columns_of
from explorer.core.checks import InputError, check_choice, count
from explorer.core.kernels import frozen
from explorer.data.features import Feature
from explorer.data.table import quoted

SCALES = ("none", "standard", "robust", "minmax")
MISSING_RULES = ("median", "drop")
_DOMINANT = 0.9


@dataclass(frozen=True)
class Prepared:
    X: np.ndarray  # every row, in the user's units, with gaps filled
    gaps: np.ndarray | None  # where the gaps were, if there were any
    fitted: np.ndarray | slice  # the rows that the fit uses
    Z: np.ndarray  # those rows, scaled
    features: tuple[Feature, ...]
    scale: str
    notes: tuple[str, ...]

    @property
    def names(self) -> list[str]:
        return [feature.name for feature in self.features]

    def scaled(self, points: np.ndarray) -> np.ndarray:
        return scaled(points, self.features)

    def unscaled(self, values: np.ndarray, feature: np.ndarray | slice | int = slice(None)) -> np.ndarray:
        shift, scale = np.array([(f.shift, f.scale) for f in self.features]).T
        return values * scale[feature] + shift[feature]


def scaled(points: np.ndarray, features: Sequence[Feature]) -> np.ndarray:
    shift, scale = np.array([(f.shift, f.scale) for f in features]).T
    if not shift.any() and (scale == 1).all():
        return points
    out = points - shift
    out /= scale
    return out


def prepare(
    X: np.ndarray,
    features: Sequence[Feature],
    scale: str | None = None,
    missing: str = "median",
    usable: np.ndarray | None = None,
) -> Prepared:
    """`X` has NaN for missing cells. Rows that are not `usable` get a cluster but stay out of the fit."""
    scale = "none" if scale is None else scale
    check_choice(scale, "The scaling", SCALES)
    check_choice(missing, "The rule for missing cells", MISSING_RULES)
    X, notes, gaps = frozen(X), [], None
    with np.errstate(all="ignore"):
        extremes = X.min(), X.max()
    if not np.isfinite(extremes).all():
        if len(infinite := np.argwhere(np.isinf(X))):
            row, column = infinite[0]
            raise InputError(f"Column {quoted([features[column].column])} has an infinite value in row {row + 1}.")
        gaps = np.isnan(X)
        notes.append(_gap_note(gaps, features, missing))
        if missing == "drop":
            usable = ~gaps.any(axis=1) & (True if usable is None else usable)
    if np.nanmax(np.abs(extremes), initial=0) > 1e300:
        raise InputError("The data holds numbers beyond 1e300, which are too large to compute with.")
    fitted = slice(None) if usable is None or usable.all() else np.flatnonzero(usable)
    if usable is not None and not usable.any():
        raise InputError("Every row has a missing cell, so none is left to fit.")
    fills = _fills(X, fitted, features, gaps)
    X = X if gaps is None else frozen(np.where(gaps, fills, X))
    features = [
        replace(feature, fill=fill, **({} if feature.spellings or scale == "none" else _scaling(X[fitted, i], scale)))
        for i, (feature, fill) in enumerate(zip(features, fills.tolist(), strict=True))
    ]
    Z = frozen(scaled(X[fitted], features))
    if scale == "none":
        notes += _dominance_note(Z, features)
    return Prepared(X, gaps, fitted, Z, tuple(features), scale, tuple(notes))


def _gap_note(gaps: np.ndarray, features: Sequence[Feature], missing: str) -> str:
    per_column = {feature.column: int(n) for feature, n in zip(features, gaps.sum(axis=0), strict=True) if n}
    cells = f"{count(sum(per_column.values()), 'missing cell')} in {quoted(list(per_column), 6)}"
    if missing == "drop":
        return (
            f"{cells}: left {count(int(gaps.any(axis=1).sum()), 'row')} out of the fit; every row still gets a cluster."
        )
    has_categories = any(feature.spellings and feature.column in per_column for feature in features)
    return f"{cells} took the column's median{' or commonest category' * has_categories}."


def _fills(
    X: np.ndarray, fitted: np.ndarray | slice, features: Sequence[Feature], gaps: np.ndarray | None
) -> np.ndarray:
    """Each numeric column's median, and for a category column 1 on its commonest category."""
    fills, commonest = np.zeros(len(features)), dict[str, tuple[float, int]]()
    for i, (feature, values) in enumerate(zip(features, _columns(X, fitted), strict=True)):
        known = values if gaps is None else values[~np.isnan(values)]
        if not len(known):
            raise InputError(f"Column {quoted([feature.column])} has no values.")
        if feature.spellings:
            commonest[feature.column] = max(commonest.get(feature.column, (-1, 0)), (known.sum(), -i))
        else:
            middle = len(known) // 2
            known.partition(middle)
            lower = known[middle] if len(known) % 2 else known[:middle].max()
            fills[i] = lower + (known[middle] - lower) / 2
    fills[[-i for _, i in commonest.values()]] = 1
    return fills


def _columns(X: np.ndarray, fitted: np.ndarray | slice) -> Iterator[np.ndarray]:
    """A contiguous copy of each column, made a few at a time."""
    rows = np.arange(len(X))[fitted]
    for first in range(0, X.shape[1], 8):
        yield from columns_of(X, rows, first, min(first + 8, X.shape[1]))


def _scaling(values: np.ndarray, scale: str) -> dict[str, Any]:
    low, span = float(values.min()), float(np.ptp(values))
    if span == 0 or scale == "minmax":
        return {"shift": low, "scale": span or 1.0}
    share = (values - low) / span  # squares of the values themselves could overflow
    middle, width = share.mean(), share.std()
    if scale == "robust":
        lower, middle, upper = np.quantile(share, [0.25, 0.5, 0.75])
        width = upper - lower or width
    return {"shift": float(low + middle * span), "scale": max(float(width * span), math.ulp(0))}


def _dominance_note(Z: np.ndarray, features: Sequence[Feature]) -> list[str]:
    sample = Z[:: max(1, len(Z) // 5000)]
    sample = sample - sample[0]
    spread = (sample / (np.abs(sample).max() or 1)).var(axis=0)
    if np.count_nonzero(spread) < 2 or spread.max() < _DOMINANT * spread.sum():
        return []
    name, share = quoted([features[spread.argmax()].name]), math.floor(100 * spread.max() / spread.sum())
    return [f"Unscaled, {name} has {share}% of all the variance and decides nearly everything; consider scaling."]

"""From a matrix in the user's units to the one that costs are measured on: gaps filled, columns scaled."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from explorer.core.centers import columns_of
from explorer.core.checks import InputError, check_choice, count
from explorer.core.kernels import frozen, in_slices
from explorer.core.medians import medians
from explorer.data.features import Feature
from explorer.tables.table import quoted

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
    features = _measured(X, np.arange(len(X))[fitted], features, scale, gaps is not None)
    X = X if gaps is None else frozen(np.where(gaps, [feature.fill for feature in features], X))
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


def _measured(
    X: np.ndarray, rows: np.ndarray, features: Sequence[Feature], scale: str, has_gaps: bool
) -> list[Feature]:
    """The features with their stand-ins and scaling, from those rows. A category column's is its commonest category."""

    def measure(feature: Feature, values: np.ndarray) -> Feature:
        known = values[~np.isnan(values)] if has_gaps else values
        if not len(known):
            raise InputError(f"Column {quoted([feature.column])} has no values.")
        if feature.spellings:
            return replace(feature, fill=float(known.sum()))
        fill = float(medians(known[None])[0])
        shift, width = (0.0, 1.0) if scale == "none" else _scaling(np.nan_to_num(values, copy=False, nan=fill), scale)
        return replace(feature, fill=fill, shift=shift, scale=width)

    def measure_some(part: slice) -> list[Feature]:
        blocks = ((first, min(first + 4, part.stop)) for first in range(part.start, part.stop, 4))
        return [done for a, b in blocks for done in map(measure, features[a:b], columns_of(X, rows, a, b))]

    found = [feature for part in in_slices(measure_some, len(features), len(rows) // 4) for feature in part]
    commonest: dict[str, Feature] = {}
    for feature in sorted(found, key=lambda feature: -feature.fill):
        commonest.setdefault(feature.column, feature)
    return [replace(f, fill=float(f is commonest[f.column])) if f.spellings else f for f in found]


def _scaling(values: np.ndarray, scale: str) -> tuple[float, float]:
    """What to subtract, and what to divide by."""
    low, span = float(values.min()), float(np.ptp(values))
    if span == 0 or scale == "minmax":
        return low, span or 1.0
    share = (values - low) / span  # squares of the values themselves could overflow
    middle, width = share.mean(), share.std()
    if scale == "robust":
        lower, middle, upper = np.quantile(share, [0.25, 0.5, 0.75])
        width = upper - lower or width
    return float(low + middle * span), max(float(width * span), math.ulp(0))


def _dominance_note(Z: np.ndarray, features: Sequence[Feature]) -> list[str]:
    sample = Z[:: max(1, len(Z) // 5000)]
    sample = sample - sample[0]
    spread = (sample / (np.abs(sample).max() or 1)).var(axis=0)
    if np.count_nonzero(spread) < 2 or spread.max() < _DOMINANT * spread.sum():
        return []
    name, share = quoted([features[spread.argmax()].name]), math.floor(100 * spread.max() / spread.sum())
    return [f"Unscaled, {name} has {share}% of all the variance and decides nearly everything; consider scaling."]

"""What the player can put on an axis: features, principal components, and a spread for data with one feature."""

import base64
from dataclasses import dataclass
from typing import Any

import numpy as np

from explorer.core.gaps import Gaps
from explorer.fit.explain import Explanation
from explorer.studies.views import principal_plane, spread_out

MAX_POINTS = 20_000
_MAX_VALUES = 1_300_000  # points × features sent to the browser


def packed(values: Any, kind: str) -> str:
    return base64.b64encode(np.asarray(values, dtype=kind).tobytes()).decode()


def drawn_rows(n: int) -> np.ndarray:
    """All rows, or above `MAX_POINTS` a fixed sample."""
    return np.arange(n) if n <= MAX_POINTS else np.sort(np.random.default_rng(0).choice(n, MAX_POINTS, replace=False))


def telling_pair(result: Explanation) -> list[int]:
    """The two features that the tree cuts first; failing that, others."""
    tree, step = result.rules.tree, result.growth.step
    cut = [int(tree.feature[node]) for node in np.argsort(step, kind="stable") if step[node] >= 0]
    return sorted(list(dict.fromkeys([*cut, *range(len(result.rules.features))]))[:2])


@dataclass(frozen=True)
class Axes:
    """Values travel as float32 offsets from an origin, so that large numbers keep their small differences."""

    entries: list[dict[str, Any]]
    of_feature: dict[int, int]
    home: list[int]
    components: list[int] | None

    def place(self, feature: int, value: float) -> dict[str, float]:
        entry = self.entries[self.of_feature[feature]]
        return {"axis": self.of_feature[feature], "at": (value - entry["origin"]) / entry["unit"]}


def _entry(name: str, values: np.ndarray, centers: np.ndarray, **more: Any) -> dict[str, Any]:
    low, high = min(values.min(), centers.min()), max(values.max(), centers.max())
    low, high = more.pop("limits", None) or ((low, high) if low < high else (low - 1, high + 1))
    unit = float(high - low) or abs(float(low))
    scaled = {"values": packed((values - low) / unit, "<f4"), "centers": ((centers - low) / unit).tolist()}
    return {"name": name, "origin": float(low), "unit": unit, **scaled, **more}


def axes_of(
    result: Explanation,
    rows: np.ndarray,
    centers: np.ndarray,
    needed: set[int],
    gaps: Gaps | None,
    limits: tuple[float, float] | None,
) -> Axes:
    """`rows` are positions among the fitted rows, and `centers` are on the problem's scale."""
    reference = result.reference
    prepared, Z = reference.prepared, reference.problem.X[rows]
    X, d = prepared.X[np.arange(len(prepared.X))[prepared.fitted][rows]], Z.shape[1]
    in_units, pair = prepared.unscaled(centers * reference.unit), telling_pair(result)
    widest = np.argsort(-np.ptp(centers, axis=0), kind="stable")[: _MAX_VALUES // len(rows)]
    features = sorted({*needed, *pair, *widest.tolist()})
    entries = []
    for f in features:
        is_category = bool(prepared.features[f].spellings)
        values = spread_out(X[:, f], is_category, f)
        entries.append(
            _entry(
                prepared.names[f], values, in_units[:, f], kind="category" if is_category else "number", limits=limits
            )
        )
        if gaps is not None:
            ends = prepared.unscaled(gaps.values[f] * reference.unit, f)
            real = np.isfinite(gaps.log_width[f])
            peaks = np.exp((gaps.p - 1) * (gaps.log_width[f, real] - gaps.log_width.max()))
            ends = (ends - entries[-1]["origin"]) / entries[-1]["unit"]
            entries[-1]["gaps"] = np.column_stack([ends[:-1][real], ends[1:][real], peaks]).round(7).tolist()
    home, components = [features.index(f) for f in pair], None
    if d == 1:
        home.append(1)
        entries.append(
            _entry(
                "", np.random.default_rng(0).random(len(rows)), np.full(len(centers), 0.5), kind="spread", limits=(0, 1)
            )
        )
    if d > 2:
        components = [len(entries), len(entries) + 1]
        points, middles = principal_plane(np.vstack([Z, centers]), centers)
        entries += [
            _entry(f"Principal component {i + 1}", points[: len(Z), i], middles[:, i], kind="component") for i in (0, 1)
        ]
    return Axes(entries, {f: at for at, f in enumerate(features)}, home, components)

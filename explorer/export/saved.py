"""The saved file: versioned JSON, described in `docs/saved-file.md`. Every released version must keep loading."""

import json
import math
import re
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from explorer.core.checks import MAX_LEAVES, InputError
from explorer.core.tree import ThresholdTree
from explorer.data.features import Feature
from explorer.export.files import written_whole
from explorer.rules.model import Rules, routing_gaps

FORMAT = "cutwise-tree"
VERSION = 1
_MAX_BYTES = 50_000_000
# These two are written into SQL without quotes.
_BARE_LITERAL = {"boolean": "true|false", "number": r"-?[0-9]+(\.[0-9]+)?(e[+-]?[0-9]+)?"}


def save(rules: Rules, path: str | PathLike[str]) -> None:
    """Write the rules to a JSON file, whole or not at all."""
    with written_whole(path) as stream:
        stream.write(dumps(rules).encode())


def load(path: str | PathLike[str]) -> Rules:
    """Read a file written by `save`, the app or `cutwise fit --save`. A damaged or newer file raises ValueError."""
    try:
        with Path(path).open("rb") as stream:
            return loads(stream.read(_MAX_BYTES + 1))
    except OSError as error:
        raise InputError(f"Cannot open “{path}”: {str(error.strerror).lower()}.") from None


def finite_or_none(facts: dict[str, Any]) -> dict[str, Any]:
    """JSON has no infinity."""
    return {key: None if isinstance(v, float) and not math.isfinite(v) else v for key, v in facts.items()}


def dumps(rules: Rules) -> str:
    tree, nodes = rules.tree, []
    for at in range(len(tree.feature)):
        node: dict[str, Any] = {"cluster": int(tree.cluster[at])}
        if tree.feature[at] >= 0:
            node = {"feature": int(tree.feature[at]), "threshold": float(tree.threshold[at])}
            node |= {"left": int(tree.left[at]), "right": int(tree.right[at])}
            node["missing"] = "left" if tree.missing_left[at] else "right"
        if rules.rows is not None and rules.mistakes is not None:
            node |= {"rows": int(rules.rows[at]), "mistakes": int(rules.mistakes[at])}
        nodes.append(node)
    features = [
        {"column": f.column}
        | ({"category": f.spellings, "stored_as": f.stored_as, "blanks": f.blanks} if f.spellings else {})
        | {"fill": f.fill, "shift": f.shift, "scale": f.scale}
        for f in rules.features
    ]
    head = {"format": FORMAT, "version": VERSION, "clusters": rules.n_clusters, "names": rules.names}
    parts = [f'  "{key}": {_json(value)}' for key, value in (head | {"about": finite_or_none(rules.about)}).items()]
    for key, items in (("features", features), ("nodes", nodes)):
        parts.append(f'  "{key}": [\n' + ",\n".join(f"    {_json(item)}" for item in items) + "\n  ]")
    return "{\n" + ",\n".join(parts) + "\n}\n"


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def loads(content: bytes) -> Rules:
    if len(content) > _MAX_BYTES:
        raise InputError(f"The file is larger than a saved tree can be ({_MAX_BYTES // 10**6} MB).")
    try:
        document = json.loads(content)
    except (ValueError, RecursionError):
        raise InputError("The file is not a saved Cutwise tree: it is not valid JSON, or it is cut short.") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("The file is not a saved Cutwise tree.")
    version = document.get("version")
    if type(version) is int and version > VERSION:
        raise InputError(f"The tree is in format version {version}, from a newer Cutwise, so upgrade to open it.")
    try:
        _field(document, "version", int, 1)
        return _rules(document)
    except InputError as error:
        raise InputError(f"The saved tree is damaged: {str(error)[0].lower()}{str(error)[1:]}") from None


def _field(holder: Any, key: str, kind: Any, least: float = -math.inf, most: float = 1.79e308) -> Any:
    value: Any = holder.get(key) if isinstance(holder, dict) else None
    if type(value) is kind or (kind is float and type(value) is int):
        if kind in (int, float) and max(least, -1.79e308) <= value <= most:
            return kind(value)
        if kind is str and not re.search("[\0\ud800-\udfff]", str(value)):
            return value
        if kind in (list, dict):
            return value
    raise InputError(f"“{key}” is missing or has an impossible value.")


def _texts(holder: Any, key: str) -> tuple[str, ...]:
    return tuple(_field({key: item}, key, str) for item in _field(holder, key, list))


def _feature(entry: Any) -> Feature:
    column, numbers = _field(entry, "column", str), [_field(entry, key, float) for key in ("fill", "shift")]
    numbers.append(_field(entry, "scale", float, math.ulp(0)))
    if "category" not in entry:
        return Feature(column, (), "text", (), *numbers)
    spellings, stored_as, blanks = _texts(entry, "category"), _field(entry, "stored_as", str), _texts(entry, "blanks")
    pattern = _BARE_LITERAL.get(stored_as, "(?!)")
    valid = stored_as == "text" or (not blanks and all(re.fullmatch(pattern, spelling) for spelling in spellings))
    if not spellings or not valid or numbers[0] not in (0, 1):
        raise InputError("A category has an impossible value.")
    return Feature(column, spellings, stored_as, blanks, *numbers)


def _check_columns(features: tuple[Feature, ...]) -> None:
    columns: dict[str, list[Feature]] = {}
    for feature in features:
        columns.setdefault(feature.column, []).append(feature)
    for name, own in columns.items():
        spellings = [spelling for feature in own for spelling in feature.spellings]
        alike = len({(feature.stored_as, feature.blanks) for feature in own}) == 1
        categories = all(f.spellings for f in own) and alike and sum(feature.fill for feature in own) == 1
        if not name or len(set(spellings)) < len(spellings) or not (categories if spellings else len(own) == 1):
            raise InputError("Its features contradict each other.")


def _rules(document: dict[str, Any]) -> Rules:
    k, nodes = _field(document, "clusters", int, 1, MAX_LEAVES), _field(document, "nodes", list)
    features = tuple(map(_feature, _field(document, "features", list)))
    _check_columns(features)
    if not nodes or not features or len(nodes) >= 2 * MAX_LEAVES:
        raise InputError("It has no features, no nodes or too many.")
    records = []
    for node in nodes:
        if isinstance(node, dict) and "feature" in node:
            children = (_field(node, side, int, 1, len(nodes) - 1) for side in ("left", "right"))
            at = _field(node, "feature", int, 0, len(features) - 1)
            records.append((at, _field(node, "threshold", float), *children, -1))
        else:
            records.append((-1, math.nan, -1, -1, _field(node, "cluster", int, 0, k - 1)))
    tree = routing_gaps(ThresholdTree(*zip(*records, strict=True)), features)
    for node, goes_left in zip(nodes, tree.missing_left, strict=True):
        if "feature" in node and node.get("missing") != ("left" if goes_left else "right"):
            raise InputError("A node's “missing” side does not agree with its feature's “fill”.")
    rows, mistakes = (
        np.array([_field(node, key, int, 0, 2**53) for node in nodes]) if "rows" in nodes[0] else None
        for key in ("rows", "mistakes")
    )
    about = _field(document, "about", dict)
    for key, value in about.items():
        _field({"about": key}, "about", str)
        if value is not None:
            _field({"about": value}, "about", str if isinstance(value, str) else float)
    names = None if document.get("names") is None else _texts(document, "names")
    return Rules(tree, features, k, None, rows, mistakes, about).with_names(names)

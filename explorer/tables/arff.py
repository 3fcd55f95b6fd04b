"""Weka's ARFF: a list of attributes, and then rows that are either full or sparse."""

import re
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np
import pyarrow as pa

from explorer.core.checks import InputError
from explorer.tables.limits import check_shape
from explorer.tables.table import Table

_START = re.compile(r"(?:\s*%[^\r\n]*[\r\n])*+\s*@relation\b", re.IGNORECASE)
_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(.*)", re.IGNORECASE)
_VALUE = re.compile(rf"{_QUOTED}|%.*|[^\s,]+")
_BATCH_CELLS = 1 << 19


def is_arff(text: str) -> bool:
    return bool(_START.match(text))


def _values(text: str) -> list[str]:
    words = (word for word in _VALUE.findall(text) if not word.startswith("%"))
    return [re.sub(r"\\(.)", r"\1", word[1:-1]) if word[0] in "'\"" else word for word in words]


def _attributes(lines: Iterator[tuple[int, str]]) -> tuple[list[str], list[str]]:
    """The names, and what each column holds where a sparse row leaves it out."""
    names, defaults = list[str](), list[str]()
    for _, line in lines:
        if line.lower().startswith("@data") and names:
            return names, defaults
        if found := _ATTRIBUTE.match(line):
            if found[2].lower().startswith("relational"):
                raise InputError("The ARFF file has tables inside its cells, which Cutwise does not read.")
            names.append("".join(_values(found[1])))
            defaults.append([*_values(found[2].strip("{} ")), ""][0] if found[2].startswith("{") else "0")
    raise InputError("The ARFF file has no @attribute lines followed by @data.")


def _row(number: int, line: str, defaults: list[str]) -> list[str]:
    if line.startswith("{"):
        words, cells = _values(line[1:].rpartition("}")[0].split("},")[0]), list(defaults)
        places = [int(word) for word in words[::2] if word.isdecimal()]
        if 2 * len(places) != len(words) or max(places, default=0) >= len(cells):
            raise InputError(f"Line {number} of the ARFF file is not a list of columns and their values.")
        for place, value in zip(places, words[1::2], strict=True):
            cells[place] = value
        return cells
    cells = _values(re.sub(r",\s*\{[0-9.]+\}$", "", line))  # a row may end with its weight
    if len(cells) != len(defaults):
        raise InputError(f"Line {number} has {len(cells)} cells where the ARFF file has {len(defaults)} attributes.")
    return cells


def arff_batches(blocks: Iterator[str]) -> Iterator[Table]:
    numbered = enumerate(chain.from_iterable(map(str.splitlines, blocks)), 1)
    lines = ((number, bare) for number, line in numbered if (bare := line.strip()) and not bare.startswith("%"))
    names, defaults = _attributes(lines)
    check_shape(0, len(names))
    while some := list(islice(lines, max(1, _BATCH_CELLS // len(names)))):
        rows = [_row(number, line, defaults) for number, line in some]
        columns = [pa.array(column, pa.string()) for column in zip(*rows, strict=True)]
        yield Table.of(names, columns, lines=np.array([number for number, _ in some]), separator=",")

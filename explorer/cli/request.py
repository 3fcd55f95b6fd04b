"""From the flags of `cutwise fit` to a fit."""

import csv
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from typing import NamedTuple

from explorer.cli.shared import progress
from explorer.core.checks import InputError
from explorer.core.kernels import when_compiling
from explorer.core.problem import Options
from explorer.core.progress import Progress
from explorer.data.columns import understand
from explorer.data.features import Feature
from explorer.data.labels import labels_of
from explorer.data.numbers import holds_numbers
from explorer.fit.explain import Explanation, explain, rules_from_centers
from explorer.fit.inputs import centers_of, choose_columns, features_in, prepare_table, weights_of
from explorer.fit.reference import find_reference
from explorer.fit.whole_file import WholeFile, least_share_in_sample
from explorer.methods import METHODS
from explorer.methods.search import search_compiling
from explorer.rules.model import Rules
from explorer.tables.read import read_batches, read_file, read_sample
from explorer.tables.table import ReadOptions, Table, quoted


@dataclass(frozen=True, kw_only=True)
class Request:
    """The flags that decide the data and the reference."""

    file: str | None
    k: int | None
    p: float
    method: str | None
    scale: str | None
    columns: str | None
    exclude: str | None
    rule_columns: str | None
    weights: str | None
    labels: str | None
    centers: str | None
    reference: str
    missing: str
    sample: int | None
    reading: ReadOptions


class Fitted(NamedTuple):
    rules: Rules  # counted on all rows, even if the result is a sample's
    notes: list[str]
    result: Explanation | None = None
    table: Table | None = None


@contextmanager
def _stage(doing: str) -> Iterator[Progress]:
    """Progress that also says why a first fit waits."""
    reason = f"Compiling for this machine, which is needed only once and can take a minute. {doing}"
    with progress(doing) as report, progress(reason) as waiting, when_compiling(lambda: waiting(0)):
        yield report


def split_names(names: str) -> list[str]:
    return [name.strip() for name in next(csv.reader([" ".join(names.splitlines())], skipinitialspace=True), [])]


def _named(table: Table, flag: str | None) -> list[str] | None:
    """The columns that a flag names. A name with a comma in it can be given in double quotes, or alone."""
    if flag is None:
        return None
    return table.find([flag] if flag in table.names else split_names(flag))


def _columns(request: Request, table: Table) -> tuple[list[str], list[str], list[str]]:
    """Those of the cost, those of the rules, and notes."""
    cost, rules = _named(table, request.columns), _named(table, request.rule_columns)
    excluded = _named(table, request.exclude) or []
    if both := [name for name in excluded if name in (cost or []) + (rules or [])]:
        raise InputError(f"{quoted(both)} cannot be both chosen and excluded.")
    if rules == []:
        raise InputError("Name at least one column that rules may test.")
    taken = [name for name in (request.labels, request.weights) if name is not None]
    cost, notes = choose_columns(table, cost, other_than=[*excluded, *taken])
    return cost, rules or cost, notes


def fit_centers_alone(request: Request, options: Options) -> Fitted:
    if request.centers is None:
        raise InputError("Name a FILE to cluster, or give --centers to draw cuts from the centres alone.")
    method = request.method or "random"
    if METHODS[method].reads_rows or request.scale not in (None, "none") or request.labels:
        raise InputError("Only unscaled random cuts and imagined rows work from centres alone, so name a FILE too.")
    if request.weights or options.min_cluster_size or options.rounding:
        raise InputError("Weights, a least size and rounding need rows, so name a FILE of data too.")
    table = read_file(request.centers, request.reading)
    readings, excluded = understand(table), _named(table, request.exclude) or []
    numeric = [
        name
        for name, header in zip(table.names, table.headers, strict=True)
        if holds_numbers(table, name) and header.strip() and readings[name].kind != "id" and name != "cluster"
    ]
    wanted = _named(table, request.columns) or numeric or None
    features = [Feature(name) for name in choose_columns(table, wanted)[0] if name not in excluded]
    if not features:
        raise InputError("Every column of the centres is excluded.")
    options = replace(options, rule_features=features_in(features, _named(table, request.rule_columns)))
    rules = rules_from_centers(centers_of(table, features), features, request.p, options, method)
    notes = ["These rules fit rows imagined around the centres. Unlike random cuts, they have no guarantee."]
    return Fitted(rules, [] if METHODS[method].draws_cuts else notes)


def fit_table(request: Request, options: Options) -> Fitted:
    if request.k is None and request.labels is None and request.centers is None:
        raise InputError("Say how many clusters with -k, or give --labels or --centers.")
    with progress("Reading") as report:
        if request.sample is None:
            total = len(table := read_file(str(request.file), request.reading, report))
        else:
            table, total = read_sample(str(request.file), request.reading, request.sample, report)
    cost_columns, rule_columns, notes = _columns(request, table)
    labels = None if request.labels is None else labels_of(table, request.labels)
    prepared = prepare_table(
        table,
        list(dict.fromkeys(cost_columns + rule_columns)),
        request.scale or "standard",
        request.missing,
        labels=labels,
        weights=None if request.weights is None else weights_of(table, request.weights),
        cost_columns=cost_columns,
    )
    notes += prepared.notes
    centers = None if request.centers is None else centers_of(read_file(request.centers), prepared.features)
    wish, method = options.min_cluster_size, request.method or "refined"
    if len(table) < total:
        options = replace(options, min_cluster_size=least_share_in_sample(wish, prepared, total))
    options = replace(options, rule_features=features_in(prepared.features, rule_columns))
    with search_compiling(len(table)) if METHODS[method].searches else nullcontext():
        with _stage("Finding the reference") as report:
            reference = find_reference(
                prepared, request.k, request.p, kind=request.reference, centers=centers, labels=labels, progress=report
            )
        with _stage("Growing the tree") as report:
            result = explain(reference, method, replace(options, progress=report))
    if len(table) == total:
        return Fitted(result.rules, notes, result, table)
    measured = "sizes and costs are" if request.p == 2 else "costs are from the sample, since p is not 2, and sizes"
    notes.append(f"Fitted on a random sample of {len(table):,} of the {total:,} rows; {measured} from all rows.")
    return Fitted(_measured_on_all_rows(request, result, wish), notes, result, table)


def _measured_on_all_rows(request: Request, result: Explanation, least_size: float | None) -> Rules:
    whole = WholeFile(result, missing=request.missing, label=request.labels, weight=request.weights)
    with progress("Measuring all rows") as report:
        for batch in read_batches(str(request.file), request.reading, report):
            whole.add(batch)
    whole.check_least_size(least_size)
    return whole.rules()

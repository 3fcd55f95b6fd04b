"""`cutwise fit`: from a table, or from centres alone, to rules."""

import csv
import json
from dataclasses import dataclass, replace
from typing import Any

import click

from explorer.cli.shared import note, progress, reading_options
from explorer.core.checks import InputError, check_number, count
from explorer.core.problem import Options
from explorer.data.columns import holds_numbers, understand
from explorer.data.features import Feature
from explorer.data.prepare import MISSING_RULES
from explorer.data.scaling import SCALES
from explorer.export import Rules, render, save
from explorer.export.saved import finite_or_none
from explorer.export.sql import DIALECTS
from explorer.fit.explain import explain, rules_from_centers
from explorer.fit.inputs import centers_of, choose_columns, labels_of, prepare_table
from explorer.fit.reference import REFERENCES, find_reference
from explorer.fit.whole_file import measured_on_all
from explorer.fit.words import brief, price_in_words
from explorer.methods import METHODS
from explorer.rules.conditions import rule_texts
from explorer.rules.model import sizes_of
from explorer.tables.read import read_batches, read_file, read_sample
from explorer.tables.table import ReadOptions, Table


@dataclass(frozen=True)
class _Request:
    """The options that decide the data and the reference."""

    file: str | None
    k: int | None
    p: float
    method: str | None
    scale: str | None
    columns: str | None
    labels: str | None
    centers: str | None
    reference: str
    missing: str
    sample: int | None
    reading: ReadOptions


@click.command(short_help="Fit rules to a table, or to centres alone.")
@click.argument("file", required=False)
@click.option("-k", type=int, help="The number of clusters, unless --labels or --centers sets it.")
@click.option("--p", type=float, default=2, show_default=True, help="The cost: 2 is k-means, 1 is k-medians.")
@click.option(
    "--method", type=click.Choice(list(METHODS)), metavar="M", help=f"{', '.join(METHODS)}. Default: refined."
)
@click.option("--seed", type=int, default=0, show_default=True)
@click.option("--scale", type=click.Choice(SCALES), help="Default: standard.")
@click.option("--columns", metavar="A,B", help="Default: the numeric ones. A category column can be named too.")
@click.option("--labels", metavar="COLUMN", help="Explain the clusters in this column.")
@click.option("--centers", metavar="FILE", help="Explain these centres, one per row, in the data's units.")
@click.option("--reference", type=click.Choice(list(REFERENCES)), default="auto", help="Default: fitted for p.")
@click.option(
    "--missing", type=click.Choice(MISSING_RULES), default="median", help="Fill gaps, or fit without those rows."
)
@click.option("--max-leaves", type=int, help="More leaves than clusters cost less.")
@click.option("--max-depth", type=int, help="The most cuts in a rule.")
@click.option("--effort", type=float, default=1, show_default=True, help="How much the refined method searches.")
@click.option("--trees", type=int, default=100, show_default=True, help="How many best_random draws.")
@click.option("--sample", type=click.IntRange(1), metavar="ROWS", help="Fit on a sample; count and price all rows.")
@click.option("--names", metavar="A,B", help="A name for each cluster.")
@click.option("--save", "target", metavar="TREE.json", help="Keep the tree, for apply and export.")
@click.option("--dialect", default="sqlite", help=f"For the SQL of a fit without data: {', '.join(DIALECTS)}.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@reading_options
def fit(
    seed: int,
    max_leaves: int | None,
    max_depth: int | None,
    effort: float,
    trees: int,
    names: str | None,
    target: str | None,
    dialect: str,
    as_json: bool,
    **given: Any,
) -> None:
    """Cluster FILE (CSV, text, Excel, Parquet or JSON) and print the rules.

    With --centers and no FILE, draw random cuts from the centres alone and print their SQL too.

    \b
    Examples:
      cutwise fit customers.csv -k 4 --save tree.json
      cutwise fit customers.xlsx --labels segment --columns age,income,plan
      cutwise fit huge.parquet -k 10 --sample 200000
      cutwise fit --centers centers.csv --dialect spark
    """
    request = _Request(**given)
    options = Options(seed=seed, max_leaves=max_leaves, max_depth=max_depth, n_trees=trees, effort=effort)
    check_number(request.p, "p")
    notes: list[str] = []
    rules = _without_data(request, options) if request.file is None else _with_data(request, options, notes)
    if request.k not in (None, rules.n_clusters):
        notes.append(f"The given reference has {count(rules.n_clusters, 'cluster')}, so -k {request.k} is not used.")
    rules = rules if names is None else rules.with_names(_split(names))
    sql = {"sql": render(rules, "sql", dialect=dialect)} if request.file is None else {}
    if target:
        save(rules, target)
    for text in notes:
        note(text)
    about = rules.about
    if as_json:
        found = {"n_rows": 0, "cost": None, "reference_cost": None, "price": None} | finite_or_none(about)
        found |= {"features": [feature.name for feature in rules.features], "sizes": sizes_of(rules)}
        found |= {"names": rules.names, "rules": rule_texts(rules), "notes": notes, **sql}
        click.echo(json.dumps(found, indent=2))
    elif sql:
        click.echo(f"{render(rules)!s}\n{sql['sql']!s}", nl=False)
    else:
        costs = f"cost {brief(about['cost'])}, reference {brief(about['reference_cost'])}, price {about['price']:.4f}"
        click.echo(f"{render(rules)!s}The rules cost {price_in_words(about['price'])} ({costs}).")


def _split(names: str) -> list[str]:
    return [name.strip() for name in next(csv.reader([" ".join(names.splitlines())], skipinitialspace=True))]


def _wanted(table: Table, columns: str | None) -> list[str] | None:
    """A name with a comma in it can be given in double quotes, or alone."""
    return None if columns is None else [columns] if columns in table.names else _split(columns)


def _without_data(request: _Request, options: Options) -> Rules:
    if request.centers is None:
        raise InputError("Name a FILE to cluster, or give --centers to draw cuts from the centres alone.")
    if request.method not in (None, "random") or request.scale not in (None, "none") or request.labels:
        raise InputError("Only unscaled random cuts work from centres alone, so name a FILE of data too.")
    table = read_file(request.centers, request.reading)
    readings = understand(table)
    numeric = [
        name
        for name, header in zip(table.names, table.headers, strict=True)
        if holds_numbers(table, name) and header.strip() and readings[name].kind != "id" and name != "cluster"
    ]
    columns = choose_columns(table, _wanted(table, request.columns) or numeric or None)[0]
    features = [Feature(name) for name in columns]
    return rules_from_centers(centers_of(table, features), features, request.p, options)


def _with_data(request: _Request, options: Options, notes: list[str]) -> Rules:
    file, label = str(request.file), request.labels
    if request.k is None and label is None and request.centers is None:
        raise InputError("Say how many clusters with -k, or give --labels or --centers.")
    with progress("Reading") as report:
        if request.sample is None:
            total = len(table := read_file(file, request.reading, report))
        else:
            table, total = read_sample(file, request.reading, request.sample, report)
    columns, left_out = choose_columns(table, _wanted(table, request.columns), label)
    labels = None if label is None else labels_of(table, label)
    prepared = prepare_table(table, columns, request.scale or "standard", request.missing, labels)
    notes += [*left_out, *prepared.notes]
    centers = None if request.centers is None else centers_of(read_file(request.centers), prepared.features)
    with progress("Finding the reference") as report:
        reference = find_reference(
            prepared, request.k, request.p, kind=request.reference, centers=centers, labels=labels, progress=report
        )
    with progress("Growing the tree") as report:
        result = explain(reference, request.method or "refined", replace(options, progress=report))
    if len(table) == total:
        return result.rules
    measured = "sizes and costs are" if request.p == 2 else "costs are from the sample, since p is not 2, and sizes"
    notes.append(f"Fitted on a random sample of {len(table):,} of the {total:,} rows; {measured} from all rows.")
    with progress("Measuring all rows") as report:
        return measured_on_all(result, read_batches(file, request.reading, report), request.missing, label)

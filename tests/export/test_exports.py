import io
import sqlite3
from xml.etree import ElementTree

import duckdb
import numpy as np
import pandas as pd
import pytest
from PIL import Image

from explorer import ExplainableClustering, InputError
from explorer.core.problem import Options
from explorer.data.features import plain_features
from explorer.export import load, render, save
from explorer.export.files import written_whole
from explorer.export.palette import colour_of
from explorer.export.saved import dumps
from explorer.fit.explain import rules_from_centers
from explorer.rules.conditions import rule_texts
from tests import awkward_tables
from tests.conftest import ROOT


def python_function(rules):
    namespace = {}
    exec(render(rules, "python"), namespace)
    return namespace["cluster"]


@pytest.mark.parametrize("seed", range(12))
def test_every_form_of_the_rules_agrees_on_every_row(seed, tmp_path):
    rules, expected, rows = awkward_tables.case(seed)
    save(rules, tmp_path / "tree.json")
    rules = load(tmp_path / "tree.json")
    assert [rules.names[c] if rules.names else c for c in rules.predict(rows)] == expected
    function = python_function(rules)
    assert [function(dict(zip(rows, row, strict=True))) for row in awkward_tables.records(rows)] == expected
    assert [function(row) for _, row in rows.iterrows()] == expected
    for engine, dialect in ((sqlite3, "sqlite"), (duckdb, "duckdb")):
        assert (
            awkward_tables.run_sql(engine.connect(":memory:"), render(rules, "sql", dialect=dialect), rows) == expected
        )


def test_a_file_of_version_1_still_opens_whole():
    path = ROOT / "tests" / "saved" / "version-1.json"
    rules = load(path)
    rows = pd.DataFrame({"age": [20, 20, 50, 70, None], "plan": ["free", "Team", "free", None, "free"]})
    assert [rules.names[c] for c in rules.predict(rows)] == ["young, free", "young, team", "middle", "old", "middle"]
    assert dumps(rules) == path.read_text(encoding="utf-8").replace('"version": 1', '"version": 2')


def test_conditions_on_one_feature_merge():
    model = ExplainableClustering(4, method="imm").fit(pd.DataFrame({"age": [5, 15, 25, 35.0]}))
    assert rule_texts(model.rules_) == ["age <= 10", "10 < age <= 20", "20 < age <= 30", "age > 30"]


def test_one_cluster_and_very_tall_trees():
    one = ExplainableClustering(1).fit([[1.0], [2.0]]).rules_
    assert sqlite3.connect(":memory:").execute(f"SELECT {render(one, 'sql')}").fetchone() == (0,)
    assert python_function(one)({}) == 0
    tall = rules_from_centers(np.eye(250), plain_features(250), 2, Options())
    row = {f"x{i}": float(i == 77) for i in range(250)}
    query = f"SELECT {render(tall, 'sql')} FROM (SELECT {', '.join(f'{x} AS {name}' for name, x in row.items())})"
    assert sqlite3.connect(":memory:").execute(query).fetchone()[0] == python_function(tall)(row) == 77


@pytest.mark.parametrize("name", [*awkward_tables.NAMES, "\\N \\l &amp; &#65;", "<b>x</b>", 'a\\"b', "{a|b}"])
def test_names_reach_the_diagram_letter_for_letter(name):
    rules = ExplainableClustering(2, method="imm").fit(pd.DataFrame({name: [1.0, 9]})).rules_.with_names([name, "b"])
    texts = [
        text.text for text in ElementTree.fromstring(render(rules, "svg")).iter("{http://www.w3.org/2000/svg}text")
    ]
    assert {f"{name} <= 5", name} <= set(texts)
    assert Image.open(io.BytesIO(render(rules, "png"))).width > 200


def test_names_are_checked():
    rules = ExplainableClustering(2, method="imm").fit([[1.0], [9]]).rules_
    for names in (["a"], ["a", "a"], ["a", " "]):
        with pytest.raises(InputError):
            rules.with_names(names)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    target = tmp_path / "out.csv"
    target.write_text("old")
    with pytest.raises(KeyboardInterrupt), written_whole(target) as stream:
        stream.write(b"new")
        raise KeyboardInterrupt
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.csv", "old")]


def test_fifty_clusters_get_fifty_colours():
    assert len(set(map(colour_of, range(50)))) == 50

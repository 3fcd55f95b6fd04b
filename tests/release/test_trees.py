"""A tree that the release saved gives the labels that it gave then, however tables are read now."""

import json

import pytest

from explorer.export import load, save
from tests.release.recorded import FILES, released
from tests.release.trees import PAIRS, READERS, TREES, labels_by_apply, labels_by_pandas, labels_by_read_table, path_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def labels(name, table, way):
    return released("trees")[f"{name} on {table}"][way]


@pytest.mark.parametrize(("name", "table"), PAIRS)
def test_apply(cutwise, tmp_path, name, table):
    assert labels_by_apply(cutwise, name, table, tmp_path) == labels(name, table, "apply")


@pytest.mark.parametrize(("name", "table"), PAIRS)
def test_predict_on_a_frame_from_pandas(name, table):
    assert labels_by_pandas(name, table) == labels(name, table, "pandas")


@pytest.mark.parametrize(("name", "table"), PAIRS)
def test_predict_on_a_frame_from_read_table(name, table):
    assert labels_by_read_table(name, table) == labels(name, table, "read_table")


@pytest.mark.parametrize(("name", "table"), PAIRS)
def test_saving_again_changes_no_label(tmp_path, name, table):
    save(load(path_of(name)), tmp_path / "again.json")
    frame = READERS[table.split(".")[-1]](FILES / table)
    assert load(tmp_path / "again.json").predict(frame).tolist() == labels(name, table, "pandas")


@pytest.mark.parametrize("name", TREES)
def test_the_file_is_version_1_and_keeps_its_names(name):
    saved = json.loads(path_of(name).read_text(encoding="utf-8"))
    assert saved["version"] == 1
    assert list(load(path_of(name)).names or ()) == (saved["names"] or [])

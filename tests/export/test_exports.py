import io
from xml.etree import ElementTree

import pandas as pd
import pytest
from PIL import Image

from explorer import ExplainableClustering, InputError
from explorer.export import render
from explorer.export.files import written_whole
from explorer.export.palette import colour_of
from tests import awkward_tables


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

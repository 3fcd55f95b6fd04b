"""The SVG and PNG, and the sketches that they draw."""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

from explorer.export import render
from explorer.export.diagram import font_warning
from explorer.export.palette import colour_of
from explorer.rules.sketch import TALLEST, sketch_from_json, sketch_to_json
from tests.player.fits import fitted

SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture(scope="module")
def result():
    return fitted()


def parts_of(rules):
    groups = ElementTree.fromstring(render(rules, "svg")).iter(f"{SVG}g")
    return {group.find(f"{SVG}title").text: group for group in groups}


def width_of(box):
    return np.ptp([float(point.split(",")[0]) for point in box.get("points").split()])


def test_a_histogram_has_each_cluster_on_the_sides_where_its_rows_are(result):
    tree, sketches = result.rules.tree, result.rules.sketches
    assert sketches[0].mix == dict(enumerate(np.bincount(result.reference.labels)))
    for node in np.flatnonzero(tree.feature >= 0):
        _, bars, mark = sketches[node]
        assert np.sum(list(bars.values()), axis=0).max() == TALLEST
        for side, child in ((slice(mark), tree.left[node]), (slice(mark, None), tree.right[node])):
            seen, there = {c for c, heights in bars.items() if any(heights[side])}, sketches[child].mix
            assert {c for c, rows in there.items() if rows > 20} <= seen <= set(there)
        assert sketch_from_json(sketch_to_json(sketches[node]), 7) == sketches[node]


@pytest.mark.parametrize("text", ["", "x", None, "0; 9 5", "0; 1 0", "3; 1 5 9", "0; 0 5 9; 1 5 9 9", "0; 1 5 500"])
def test_a_damaged_sketch_is_refused(text):
    with pytest.raises(ValueError):
        sketch_from_json(text, 3)


def test_edges_are_as_wide_as_their_rows_and_a_leaf_shows_its_mix(result):
    rules, tree = result.rules, result.rules.tree
    parts = parts_of(rules)
    edges = {int(name.split("->")[1]): group.find(f"{SVG}path") for name, group in parts.items() if "->" in name}
    widths = [float(path.get("stroke-width")) for path in edges.values()]
    assert np.corrcoef(widths, rules.rows[list(edges)])[0, 1] > 0.999
    leaf = max(np.flatnonzero(tree.feature < 0), key=rules.mistakes.__getitem__)
    for shown in (parts, parts_of(replace(rules, sketches=None))):
        boxes = [group.find(f"{SVG}polygon") for name, group in shown.items() if name.startswith(f"{leaf}.")]
        assert boxes[0].get("fill") == colour_of(tree.cluster[leaf])
        own_share = width_of(boxes[0]) / sum(map(width_of, boxes))
        assert own_share == pytest.approx(1 - rules.mistakes[leaf] / rules.rows[leaf], abs=0.03)


def test_a_png_warns_of_letters_that_no_font_has(result):
    assert font_warning(result.rules.with_names([*"abcdef", "é ß"])) is None
    rare = result.rules.with_names([*"abcdef", "\U00018b00"])  # Khitan, which systems ship no font for
    with pytest.warns(UserWarning, match="No installed font has “\U00018b00”"):
        assert render(rare, "png").startswith(b"\x89PNG")

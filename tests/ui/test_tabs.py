"""What stands around the player on Explore, and Compare when methods refuse."""

import json

import numpy as np
import pytest

from explorer.core.problem import Options
from explorer.data.features import Feature, plain_features
from explorer.data.prepare import prepare
from explorer.fit.explain import explain
from explorer.fit.reference import find_reference
from explorer.studies.cards import cards, shared_weights
from explorer.studies.pixels import mean_images, pixel_grid
from explorer.ui import settings
from explorer.ui.pages.explore import profile
from explorer.ui.pages.explore.tabs import TABS
from tests.conftest import thorough
from tests.ui.test_app import checked, html, link_of, page, press, text, uploaded


def test_only_the_open_tab_is_computed(monkeypatch):
    calls, profile_of = [], profile.profile_of
    monkeypatch.setattr(profile, "profile_of", lambda *given: calls.append(1) or profile_of(*given))
    assert list(TABS) == settings.SCENE["tab"].allowed
    app = page("explore", data="penguins", seed=913)
    assert not calls and not app.get("plotly_chart") and not app.code
    app.session_state["tab"] = "profile"
    assert "species not used" in html(checked(app.run())) and len(calls) == 1


def test_the_best_tree_is_faithful_and_the_cheapest_is_one_click_away():
    app = press(page("explore", n=40, k=3, effort=0.25), "Find the best tree")
    assert link_of(app)["method"] == "faithful"
    assert link_of(press(app, "Cheapest tree"))["method"] == "refined" and "proved the cheapest" in html(app)
    assert "method" not in link_of(press(app, "Back to random cuts"))


def test_tiny_clusters_are_named_beside_the_player():
    rows = "".join(f"{i % 17},{i % 5}\n" for i in range(300))
    app = uploaded(f"spend,visits\n{rows}90000,2\n".encode(), scale="standard", method="imm")
    assert "only 1 row, set apart by extreme values of “spend”" in html(app)


def test_each_point_of_more_rules_is_the_tree_that_it_picks():
    app = page("explore", method="imm", n=200, k=3, spread=2, tab="more_rules")
    line = json.loads(app.get("plotly_chart")[1].proto.spec)["data"][0]
    assert len(line["x"]) > 2
    picked = page("explore", method="imm", n=200, k=3, spread=2, tab="cost", leaves=line["customdata"][-1])
    assert f"is **{line['y'][-1]:.3f}**" in text(picked) and f"{line['x'][-1]} rules" in html(picked)


def test_clear_clusters_are_sure():
    app = page("explore", method="imm", n=60, k=2, spread=0.1, tab="stability")
    cells = ["Cluster 0", "100%", "100%", "Cluster 1", "100%", "100%"]
    assert "20 resamples" in text(app) and "".join(cells) in html(app)


@pytest.mark.parametrize("study", [thorough("random"), "methods", "curves", thorough("held_out")])
def test_compare_names_the_methods_that_refuse_a_wish(study):
    link = {"n": 60, "k": 3, "min_size": 5, "effort": 0.25, "draws": 100, "trees": 3, "against": "leaves"}
    app = page("compare", {"compared": ["imm"]}, study=study, **link)
    assert ("Random cuts never see the rows" if study == "random" else "IMM") in text(app)
    assert bool(app.error) == (study in ("curves", "held_out"))


def test_cards_and_flows_count_a_weight_as_repeated_rows():
    rng = np.random.default_rng(0)
    X, weights = rng.normal(size=(60, 3)), rng.integers(0, 5, 60)
    weighted, repeated = (
        explain(find_reference(prepared, None, 2, centers=X[:3]), "imm", Options())
        for prepared in (
            prepare(X, plain_features(3), weights=weights.astype(float)),
            prepare(X.repeat(weights, axis=0), plain_features(3)),
        )
    )
    assert shared_weights(weighted).tolist() == shared_weights(repeated).tolist()
    assert [(c.share, c.traits) for c in cards(weighted)] == [(c.share, c.traits) for c in cards(repeated)]


def test_mean_images_and_the_pixels_that_rules_test():
    pictures = np.zeros((4, 4, 5))
    pictures[2:, 1, 3], pictures[0, 2, 0] = 9, 1
    names = [f"pixel_{down}_{across}" for down in range(4) for across in range(5)]
    X = pictures.reshape(4, -1)
    result = explain(find_reference(prepare(X, list(map(Feature, names))), None, 2, centers=X[1:3]), "imm", Options())
    dark, bright = mean_images(result, pixel_grid(["label", *names]))
    assert dark.values.tolist() == pictures[:2].mean(axis=0).tolist()
    assert [pixel[:3] for pixel in dark.tested + bright.tested] == [(1, 3, "low"), (1, 3, "high")]
    assert not pixel_grid([f"x{i}" for i in range(64)]) and not pixel_grid(names[:-1])

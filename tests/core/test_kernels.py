"""Kernels give the same answers compiled or not, and small fits never wake the compiler."""

import subprocess
import sys

import numpy as np
import pytest

from explorer import ExplainableClustering
from explorer.core import kernels
from explorer.data.generators import generate
from tests.conftest import INPUTS, thorough


@pytest.mark.parametrize(
    ("seed", "settings"),
    [
        (0, {}),
        (1, {"method": "faithful", "max_leaves": 5, "p": 1}),
        thorough(2, {"min_cluster_size": 4, "rule_columns": [0, 1]}),
        thorough(3, {"p": 2.7, "max_depth": 2}),
        *(thorough(seed, {"n_clusters": 4}) for seed in range(4, 8)),
    ],
)
def test_the_same_seed_gives_the_same_tree_compiled_or_not(seed, settings, monkeypatch):
    X, trees = generate("uniform", 16, 3, 3, seed=seed).round(seed % 2), []
    for allowance in (0, np.inf):
        monkeypatch.setattr(kernels, "_INTERPRETED_NANOSECONDS", allowance)
        trees.append(ExplainableClustering(random_state=seed, **settings).fit(X).tree_)
    assert trees[0].feature.tolist() == trees[1].feature.tolist()
    assert np.array_equal(trees[0].threshold, trees[1].threshold, equal_nan=True)


def test_a_first_small_fit_needs_no_compiler():
    code = "import sys; from explorer.cli import main; main(sys.argv[1:]); print('numba' in sys.modules)"
    run = subprocess.run([sys.executable, "-c", code, "fit", INPUTS / "clean.csv", "-k", "3"], capture_output=True)
    assert b"age <= 40" in run.stdout and run.stdout.split()[-1] == b"False"

"""Kernels give the same answers compiled or not, and small fits never wake the compiler."""

import os
import signal
import subprocess
import sys

import numpy as np
import pytest

from explorer import ExplainableClustering
from explorer.core import kernels
from explorer.core.ahead import CompiledAhead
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


FIRST_FIT = """
import sys
from explorer.cli import main
from explorer.core import kernels
from explorer.methods.search.chains import run_chain
kernels.THREADS = 2
main(sys.argv[1:])
print(len(kernels._dispatcher(run_chain._plain).stats.cache_misses))
"""


@pytest.mark.thorough
def test_a_first_fit_takes_the_search_from_a_helper_and_finds_the_same_tree(tmp_path):
    np.savetxt(tmp_path / "rows.csv", generate("blobs", 200, 3, 3, seed=0), delimiter=",", header="a,b,c", comments="")
    (tmp_path / "numba.py").write_text("raise SystemExit('a file in the working folder was imported')")
    command = [sys.executable, "-P", "-c", FIRST_FIT, "fit", "rows.csv", "-k", "3"]
    empty_cache = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    first = subprocess.run(command, cwd=tmp_path, env=empty_cache, capture_output=True, text=True, check=True)
    usual = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "Cluster 2" in first.stdout and first.stdout == usual.stdout
    assert first.stdout.split()[-1] == "0"
    assert "Compiling for this machine" in first.stderr and "Compiling" not in usual.stderr


@pytest.fixture
def uncached(tmp_path, monkeypatch):
    """A kernel that is due a helper."""
    monkeypatch.setattr(kernels, "THREADS", 2)
    monkeypatch.setattr(kernels, "cache_folder", lambda function: str(tmp_path))
    return CompiledAhead(doubled)


def doubled(x):
    return 2 * x


def test_a_kernel_compiles_here_if_its_helper_fails(uncached):
    with uncached.compiling(doubled):  # the helper calls it with no argument
        assert uncached(21) == 42
        assert uncached._helper.returncode == 1


def test_a_helper_ends_with_a_fit_that_fails(uncached):
    with pytest.raises(ZeroDivisionError), uncached.compiling(signal.pause):
        helper = uncached._helper
        raise ZeroDivisionError
    assert helper.returncode == -signal.SIGKILL


@pytest.mark.parametrize("why", ["one core", "no cache", "cached"])
def test_no_helper_starts_in_vain(why, uncached, tmp_path, monkeypatch):
    if why == "one core":
        monkeypatch.setattr(kernels, "THREADS", 1)
    elif why == "no cache":
        monkeypatch.setattr(kernels, "cache_folder", lambda function: None)
    else:
        (tmp_path / "test_kernels.doubled-1.py311.nbi").touch()
    with uncached.compiling(doubled):
        assert uncached._helper is None

"""Small tables get scikit-learn's k-means without importing it."""

import subprocess
import sys

import numpy as np
import pytest
from sklearn.cluster import KMeans

from explorer.core.kmeans import _as_scikit_learn_would
from explorer.data.generators import generate
from tests.conftest import INPUTS


def same_as_scikit_learn(X, k):
    """None where it declines to answer."""
    found = _as_scikit_learn_would(X, k)
    if found is None:
        return None
    model = KMeans(k, n_init=10, random_state=0).fit(X)
    centers = [sorted(own.round(8).tolist()) for own in (found[0], model.cluster_centers_)]
    return np.allclose(*centers) and np.isclose(found[1], model.inertia_)


def test_rows_with_many_local_optima_get_the_same_centres():
    rng = np.random.default_rng(0)
    answers = [same_as_scikit_learn(rng.random((300, 1 + i % 6)), k=1 + i % 8) for i in range(24)]
    assert False not in answers and answers.count(True) >= 20


@pytest.mark.parametrize("levels", [2, 5, 40])
def test_ties_never_give_other_centres(levels):
    rng = np.random.default_rng(levels)
    answers = [same_as_scikit_learn(rng.integers(levels, size=(25, 4)) / levels, k=2 + i % 5) for i in range(30)]
    assert False not in answers and None in answers


def test_a_small_fit_does_not_import_scikit_learn(tmp_path):
    np.savetxt(tmp_path / "rows.csv", generate("blobs", 150, 3, 3, seed=0), delimiter=",", header="a,b,c", comments="")
    code = "import sys; from explorer.cli import main; main(sys.argv[1:]); print('sklearn' in sys.modules)"
    for file in (tmp_path / "rows.csv", INPUTS / "money-and-ids.csv"):
        run = subprocess.run([sys.executable, "-c", code, "fit", file, "-k", "3"], capture_output=True, check=True)
        assert b"Cluster 2" in run.stdout and run.stdout.split()[-1] == b"False"

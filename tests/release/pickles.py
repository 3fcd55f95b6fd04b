"""The models that the release pickled: each one's parameters, and the rows that it was fitted on."""

from tests.release.library import members, people

MODELS = {
    "array": ({"n_clusters": 4, "p": 1, "method": "random", "random_state": 3}, lambda: people().to_numpy()),
    "frame": ({"n_clusters": 5, "method": "imm", "scale": "minmax"}, members),
}

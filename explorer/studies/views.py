"""Placing rows on a plane, for the player and the charts."""

import numpy as np


def principal_plane(Z: np.ndarray, *others: np.ndarray) -> list[np.ndarray]:
    """`Z` and the `others`, projected on the two directions in which `Z` varies most."""
    middle, span = Z.mean(axis=0), np.ptp(Z, axis=0).max() or 1
    sample, directions = (
        (Z[:: max(1, len(Z) // 3000)] - middle) / span,
        np.random.default_rng(0).normal(size=(Z.shape[1], 8)),
    )
    for _ in range(8):  # subspace iteration: a full decomposition is slow for thousands of features
        directions = np.linalg.qr(sample.T @ (sample @ directions))[0]
    directions = directions @ np.linalg.eigh((sample @ directions).T @ (sample @ directions))[1][:, :-3:-1]
    directions *= np.sign(directions[np.abs(directions).argmax(axis=0), [0, 1]])
    return [(points - middle) @ directions for points in (Z, *others)]

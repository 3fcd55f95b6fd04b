"""Placing names beside dots so that they cover neither dots nor each other. All lengths are in pixels."""

from itertools import product

import numpy as np

_TOUCHING = 13
_DISTANCES = (10, 26, 50, 85, 130)
# Right of the dot is best, then left, below, above and the corners.
_DIRECTIONS = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1)])


def touching(dots: np.ndarray) -> list[list[int]]:
    """The dots in groups that are too close to be named one by one, the largest group first.

    >>> touching(np.array([[90.0, 0], [0, 0], [3, 4]]))
    [[1, 2], [0]]
    """
    groups: list[list[int]] = []
    for at, dot in enumerate(dots):
        near = next((group for group in groups if np.hypot(*(dots[group].mean(axis=0) - dot)) < _TOUCHING), None)
        if near is None:
            groups.append([at])
        else:
            near.append(at)
    return sorted(groups, key=len, reverse=True)


def free_places(anchors: np.ndarray, sizes: np.ndarray, room: np.ndarray) -> np.ndarray:
    """The middle of a box of each size, near its anchor and within `room`, covering as little as can be."""
    middles, halves = list(anchors), [np.full(2, 9.0)] * len(anchors)
    for anchor, half in zip(anchors, sizes / 2, strict=True):
        tried = np.array([anchor + way * (half + far) for far, way in product(_DISTANCES, _DIRECTIONS)])
        tried = np.clip(tried, half, np.maximum(room - half, half))
        overlap = np.maximum(half + np.array(halves) - np.abs(tried[:, None] - np.array(middles)), 0)
        middles.append(tried[overlap.prod(axis=2).sum(axis=1).argmin()])
        halves.append(half)
    return np.array(middles[len(anchors) :])

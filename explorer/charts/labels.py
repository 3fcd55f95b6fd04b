"""Placing names beside dots so that they cover neither dots nor each other. All lengths are in pixels."""

from itertools import product

import numpy as np

_TOUCHING = 13
_DOT, _LEADER = 9.0, 4.0  # half the room that each needs
_ALONG_A_LEADER = np.geomspace(0.12, 0.9, 9)
_PER_PIXEL_AWAY = 0.1  # what distance costs, in covered pixels
_BOX_WEIGHT = 3  # a box hides more than a leader does
_ORDERS = 8
_DISTANCES = (10, 26, 50, 85, 130)
# Right of the dot is best, then left, below, above, the corners and what lies between.
_DIRECTIONS = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), *product((1, -1, 0.5, -0.5), (-1, 1, -0.5, 0.5))])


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
    """The middle of a box of each size, near its anchor and within `room`. Boxes and their leaders cover little.

    Whoever chooses first can block the others, so several orders are tried.
    """
    rng = np.random.default_rng(0)
    tries = [_placed_in_order(rng.permutation(len(anchors)), anchors, sizes / 2, room) for _ in range(_ORDERS)]
    return min(tries, key=lambda found: found[0])[1]


def _placed_in_order(
    order: np.ndarray, anchors: np.ndarray, halves: np.ndarray, room: np.ndarray
) -> tuple[float, np.ndarray]:
    """What is covered in all, and the boxes' middles."""
    middles, total = np.empty_like(anchors), 0.0
    taken, taken_halves = anchors, np.full(anchors.shape, _DOT)
    for at in order:
        anchor, half = anchors[at], halves[at]
        tried = np.vstack([anchor + _DIRECTIONS * (half + far) for far in _DISTANCES])
        tried = np.clip(tried, half, np.maximum(room - half, half))
        ends = np.clip(anchor, tried - half, tried + half)
        leaders = anchor + _ALONG_A_LEADER[:, None] * (tried - anchor)[:, None]
        others = np.arange(len(taken)) != at
        covered = _covered(tried, half, taken, taken_halves)
        crossed = _covered(leaders, _LEADER, taken[others], taken_halves[others]).sum(axis=1)
        costs = _BOX_WEIGHT * covered + crossed + _PER_PIXEL_AWAY * np.hypot(*(ends - anchor).T)
        best = costs.argmin()
        middles[at], total = tried[best], total + costs[best]
        taken = np.vstack([taken, tried[best], leaders[best]])
        taken_halves = np.vstack([taken_halves, half, np.full(leaders[best].shape, _LEADER)])
    return total, middles


def _covered(middles: np.ndarray, half: np.ndarray | float, taken: np.ndarray, halves: np.ndarray) -> np.ndarray:
    """For a box at each of `middles`, the area that it shares with the boxes that are taken."""
    reach, most = half + halves, 2 * np.minimum(half, halves)
    across, up = (np.clip(reach[:, i] - np.abs(middles[..., i, None] - taken[:, i]), 0, most[:, i]) for i in (0, 1))
    return (across * up).sum(axis=-1)

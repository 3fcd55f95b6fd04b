from itertools import combinations

import numpy as np

from explorer.charts.labels import free_places


def test_names_of_crowded_dots_cover_no_dot_no_name_and_no_leader():
    """As the methods lie on the counties: three lists in a row, and random cuts far away."""
    dots = np.array([[91.0, 275], [111, 276], [134, 276], [394, 26]])
    sizes, room = np.array([[76.0, 57], [146, 74], [48, 74], [97, 23]]), np.array([440, 320])
    middles = free_places(dots, sizes, room)
    lows, highs = middles - sizes / 2, middles + sizes / 2
    assert (lows >= 0).all() and (highs <= room).all()
    assert not ((dots[:, None] > lows) & (dots[:, None] < highs)).all(axis=2).any()
    for a, b in combinations(range(len(dots)), 2):
        assert ((highs[a] <= lows[b]) | (highs[b] <= lows[a])).any()
    for at, (dot, middle) in enumerate(zip(dots, middles, strict=True)):
        leader = np.linspace(dot, middle, 50)[:, None]
        assert set(np.nonzero(((leader > lows) & (leader < highs)).all(axis=2))[1]) == {at}


def test_names_on_the_plot_of_methods_do_not_overlap():
    anchors, size = np.array([[60.0, 280], [75, 275], [70, 255], [90, 290], [400, 20]]), np.array([90, 17])
    middles = free_places(anchors, np.tile(size, (5, 1)), np.array([440, 320]))
    assert (np.abs(middles[:, None] - middles) < size).all(axis=2).sum() == 5
    assert not (np.abs(middles[:, None] - anchors) < size / 2).all(axis=2).any()

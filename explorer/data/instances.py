"""The instances in the paper of Gamlath, Jia, Polak and Svensson. Dimensions and centres count from 0.

>>> instance = lower_bound(3)
>>> instance.points.shape, instance.centers.shape
((36, 6), (3, 6))
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.core.checks import InputError, check_count, check_number
from explorer.tables.limits import MAX_CELLS

__all__ = [
    "Instance",
    "basis_vectors",
    "doubling_centers",
    "harmonic_star",
    "lower_bound",
    "min_cut_trap",
    "two_centers",
]


class Instance(NamedTuple):
    """Rows of shape (n, d), and reference centres of shape (k, d)."""

    points: np.ndarray
    centers: np.ndarray


def _linear_functions(m: int) -> np.ndarray:
    """(m, m(m−1)): centre j has (a·j + b) mod m in the dimension of each slope a ≠ 0 and offset b."""
    d = check_count(m, "m", least=2) * (m - 1)
    if (2 * d + m) * m * (d + m) > MAX_CELLS:
        raise InputError(f"m = {m} is too large: the instance would have more than {MAX_CELLS:,} rows × columns.")
    if any(m % factor == 0 for factor in range(2, math.isqrt(m) + 1)):
        raise InputError(f"m must be a prime such as 5, 7 or 11, but it is {m}.")
    slope, offset = np.divmod(np.arange(d), m)
    return ((slope + 1) * np.arange(m)[:, None] + offset) % m * 1.0


def lower_bound(m: int) -> Instance:
    """For prime m: m equidistant centres in m(m−1) dimensions, each with a row at ±1 along every axis.

    Every threshold tree costs Ω(m^(p−1)) times the reference (Section 5).
    """
    centers = _linear_functions(m)
    axes = np.eye(centers.shape[1])
    return Instance((centers[:, None] + np.vstack([axes, -axes])).reshape(-1, len(axes)), centers)


def min_cut_trap(m: int) -> Instance:
    """For prime m: the k-medians instance on which always taking the minimum cut loses Ω(m) (Appendix A)."""
    centers = np.hstack([_linear_functions(m) % 2, np.eye(m)])
    d, axes = m * (m - 1), np.eye(m * m)
    groups = [np.vstack([axes[:d], -axes[:d], -axes[[d + j] * ((m - 1) // 2)]]) for j in range(m)]
    return Instance((centers[:, None] + np.array(groups)).reshape(-1, m * m), centers)


def two_centers(far: float) -> Instance:
    """Centres at −1 and `far`, and one row at 0: a uniform cut has expected k-means cost `far` (Section 4)."""
    return Instance(np.zeros((1, 1)), np.array([[-1.0], [check_number(far, "The far centre")]]))


def basis_vectors(k: int) -> Instance:
    """The k standard basis vectors, as rows and as centres: every tree has height k − 1 and price 1 (Figure 2)."""
    return Instance(np.eye(check_count(k, "k", most=5000)), np.eye(k))


def doubling_centers(k: int) -> Instance:
    """Centres 2^i·e_i for i = 1, …, k, and one row at 0: why the analysis discards cuts (Section 3.1.1)."""
    return Instance(np.zeros((1, check_count(k, "k", most=990))), np.diag(2.0 ** np.arange(1, k + 1)))


def harmonic_star(k: int, far: float = 50) -> Instance:
    """Centres e_1 and `far`·e_i, and one row at 0: the mean k-medians price tends to 1 + H_(k−1) as `far` grows."""
    lengths = np.append(1.0, np.full(check_count(k, "k", most=5000) - 1, check_number(far, "The far centres")))
    return Instance(np.zeros((1, k)), np.diag(lengths))

"""Cutwise: explainable clustering with threshold trees.

The public interface is the names below, `explorer.export`, `explorer.data.instances` and `explorer.spark`.
Every other module is internal and may change.
"""

from typing import TYPE_CHECKING, Any

from explorer.core.checks import InputError
from explorer.core.random_cuts import random_tree
from explorer.core.tree import ThresholdTree
from explorer.notebook import add_diagrams

if TYPE_CHECKING:
    from explorer.estimator import ExplainableClustering
    from explorer.fit.read_table import read_table

__all__ = ["ExplainableClustering", "InputError", "ThresholdTree", "random_tree", "read_table"]

add_diagrams()


def __getattr__(name: str) -> Any:
    """scikit-learn takes a second to import, which the app's start and `cutwise apply` need not wait for."""
    if name == "read_table":
        from explorer.fit.read_table import read_table

        return read_table
    if name in __all__:
        from explorer import estimator

        return getattr(estimator, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__

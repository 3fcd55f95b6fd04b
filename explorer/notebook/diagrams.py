"""Trees and rules show their diagram in a notebook.

A notebook asks the object itself for a picture, but the model knows nothing of drawing. So the methods are added here.
"""

from explorer.core.tree import ThresholdTree
from explorer.rules.model import Rules


def _draw_rules(rules: Rules) -> str:
    from explorer.export.diagram import to_svg

    return to_svg(rules)


def _draw_tree(tree: ThresholdTree) -> str:
    """A fitted model leaves its rules on its tree, so that the diagram has the columns' names."""
    from explorer.export.diagram import bare_rules

    return _draw_rules(getattr(tree, "_rules", None) or bare_rules(tree))


def add_diagrams() -> None:
    Rules._repr_svg_ = _draw_rules  # type: ignore[attr-defined]
    ThresholdTree._repr_svg_ = _draw_tree  # type: ignore[attr-defined]

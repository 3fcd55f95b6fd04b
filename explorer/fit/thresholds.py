"""From a method's cuts, on the problem's scale, to the thresholds that the user reads."""

import numpy as np

from explorer.core.problem import Options
from explorer.core.steps import Growth
from explorer.core.tree import ThresholdTree, leaves_of, replaced
from explorer.fit.reference import Reference
from explorer.rules.model import routing_gaps
from explorer.rules.thresholds import centred_thresholds, margins, rounded_thresholds


def with_final_thresholds(
    reference: Reference, growth: Growth, options: Options, *, was_placed: bool
) -> tuple[Growth, ThresholdTree, np.ndarray]:
    """The growth, the same nodes with short thresholds in the user's units, and the leaf of every row.

    A cut that `was_placed`, by chance or by hand, stays near its place. Any other moves to the middle of its gap.
    """
    prepared, problem, tree = reference.prepared, reference.problem, growth.tree
    everyone = problem.X if len(problem.X) == len(prepared.X) else prepared.scaled(prepared.X) / reference.unit
    leaves = leaves_of(tree, everyone)
    rows = margins(tree, prepared.X, leaves)
    centers = margins(tree, reference.centers, leaves_of(tree, problem.centers))
    in_units = replaced(tree, threshold=prepared.unscaled(tree.threshold * reference.unit, tree.feature))
    near = in_units.threshold if was_placed else centred_thresholds(in_units, rows, centers)
    final = replaced(tree, threshold=rounded_thresholds(growth, near, rows, centers))
    return growth, routing_gaps(final, prepared.features), leaves

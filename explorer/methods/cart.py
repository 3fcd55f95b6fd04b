"""scikit-learn's decision tree, trained on the reference labels: what most people do today."""

import warnings

import numpy as np

from explorer.core.problem import Options, Problem
from explorer.core.steps import Growth
from explorer.core.tree import TreeBuilder
from explorer.methods.naming import name_leaves


def cart(problem: Problem, options: Options) -> Growth:
    from sklearn.tree import DecisionTreeClassifier

    builder, leaves = TreeBuilder(), options.leaves(problem.k)
    if leaves > 1:
        # scikit-learn works in float32 and ignores differences under 1e-7. Ranks survive both.
        values, ranks = [], np.empty(problem.X.shape, dtype=np.float32, order="F")
        for f, column in enumerate(problem.X.T):
            distinct, ranks[:, f] = np.unique(column, return_inverse=True)
            values.append(distinct)
        classifier = DecisionTreeClassifier(max_leaf_nodes=leaves, max_depth=options.max_depth, random_state=0)
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # many small classes are no mistake here
            fitted = classifier.fit(ranks, problem.labels, sample_weight=problem.weights).tree_
        ours = {0: 0}
        for node in sorted(np.flatnonzero(fitted.feature >= 0).tolist(), key=fitted.children_left.__getitem__):
            f = fitted.feature[node]
            children = builder.split(ours[node], f, values[f][int(fitted.threshold[node])])
            ours[fitted.children_left[node]], ours[fitted.children_right[node]] = children
    return Growth.node_by_node(name_leaves(builder.build(), problem))

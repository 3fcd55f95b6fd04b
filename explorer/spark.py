"""Explainable clustering where the data lives in Spark. Needs the `spark` extra.

Random cuts need only the centres, so no row ever reaches the driver. Rules fitted in any other way run here too.
"""

import math
import operator
from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np
from pyspark.ml.functions import vector_to_array
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from explorer.core import costs
from explorer.core.checks import InputError, check_centers
from explorer.core.problem import Options
from explorer.data.features import Feature, plain_features
from explorer.data.scaling import scaled
from explorer.fit.explain import rules_from_centers
from explorer.rules.conditions import Choice, Condition, leaf_rules
from explorer.rules.model import Rules, answer_of
from explorer.tables.table import quoted

__all__ = ["explain", "price", "with_cluster"]


def explain(model: Any, columns: Sequence[str] | None = None, *, p: float = 2, random_state: Any = 0) -> Rules:
    """Random cuts for a fitted Spark ML k-means model, or for an array of centres of shape (k, d).

    `columns` names the d features, in the order in which they were assembled.
    """
    centers = _centers(model)
    features = plain_features(centers.shape[1]) if columns is None else [Feature(name) for name in columns]
    return rules_from_centers(centers, features, p, Options(seed=random_state))


def with_cluster(frame: DataFrame, rules: Rules, *, vector: str | None = None, output: str = "cluster") -> DataFrame:
    """`frame` with each row's cluster in a new column, as a native expression. Null and NaN count as missing.

    Features are read from the columns of their names, or by position from the ML vector column `vector`.
    """
    if output.casefold() in map(str.casefold, frame.columns):
        raise InputError(f"The frame already has a column {quoted([output])}, so choose another `output`.")
    return frame.withColumn(output, _cluster(frame, rules, vector))


def price(frame: DataFrame, rules: Rules, model: Any, *, vector: str | None = None) -> float:
    """The exact k-means price of `rules` against the centres of `model` (or an array), in one aggregation."""
    centers = _centers(model)
    if centers.shape[1] != len(rules.features):
        raise InputError(f"The centres have {centers.shape[1]} columns, but the rules {len(rules.features)} features.")
    values = [
        (F.coalesce(_value(frame, rules, feature, vector), F.lit(feature.fill)) - feature.shift) / feature.scale
        for feature in rules.features
    ]
    rows = frame.select(_cluster(frame, rules, vector).alias("cluster"), F.array(*values).alias("z"))

    def distance(center: Column) -> Column:
        return F.aggregate(F.zip_with("z", center, lambda x, mu: (x - mu) * (x - mu)), F.lit(0.0), lambda a, b: a + b)

    table = F.array(*(F.array(*map(F.lit, center)) for center in scaled(centers, rules.features).tolist()))
    spreads = [F.var_pop(F.col("z")[i]) for i in range(len(values))]
    totals = rows.groupBy("cluster").agg(F.count("*"), F.sum(F.array_min(F.transform(table, distance))), *spreads)
    found = totals.collect()
    return costs.price(sum(size * sum(spread) for _, size, _, *spread in found), sum(row[2] for row in found))


def _centers(model: Any) -> np.ndarray:
    return check_centers(model.clusterCenters() if hasattr(model, "clusterCenters") else model)


def _column(frame: DataFrame, name: str) -> Column:
    if name.casefold() not in map(str.casefold, frame.columns):
        raise InputError(f"The frame has no column named {quoted([name])}; its columns are {quoted(frame.columns)}.")
    return F.col("`" + name.replace("`", "``") + "`")


def _value(frame: DataFrame, rules: Rules, feature: Feature, vector: str | None) -> Column:
    """The feature as a double, null where it is missing."""
    if vector is not None:
        value = vector_to_array(_column(frame, vector))[rules.features.index(feature)]
    elif feature.spellings:
        text = _column(frame, feature.column).cast("string")
        return F.when(
            ~text.isin(list(feature.blanks)) & text.isNotNull(), text.isin(list(feature.spellings)).cast("double")
        )
    else:
        value = _column(frame, feature.column).cast("double")
    return F.nanvl(value, F.lit(None).cast("double"))


def _cluster(frame: DataFrame, rules: Rules, vector: str | None) -> Column:
    numeric = {feature.column: feature for feature in rules.features}

    def holds(condition: Condition) -> Column:
        if isinstance(condition, Choice):
            found = reduce(operator.add, (_value(frame, rules, c, vector) for c in condition.categories))
            test = found == 0 if condition.negated else found > 0
        else:
            value = _value(frame, rules, numeric[condition.column], vector)
            test = (
                value <= condition.high
                if condition.low == -math.inf
                else (value > condition.low) & (value <= condition.high)
            )
        return F.coalesce(test, F.lit(condition.takes_missing))

    case: Any = F
    for leaf, conditions in leaf_rules(rules):
        test = reduce(operator.and_, map(holds, conditions), F.lit(True))
        case = case.when(test, F.lit(answer_of(rules, rules.tree.cluster[leaf])))
    return case

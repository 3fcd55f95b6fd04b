import os
import sys

import numpy as np
import pandas as pd
import pytest

from explorer import ExplainableClustering, InputError, random_tree
from explorer.data.generators import generate
from explorer.export import render
from tests import awkward_tables, plain_rules
from tests.test_docs import code_blocks

pytestmark = pytest.mark.service

X, COLUMNS = generate("blobs", 2000, 3, 5, spread=2) + 1e4, ["a", "b c", "d"]


@pytest.fixture(scope="module")
def session():
    sql = pytest.importorskip("pyspark.sql", reason="Needs the spark extra.")
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    settings = {"spark.ui.enabled": "false", "spark.driver.host": "127.0.0.1", "spark.sql.shuffle.partitions": "2"}
    started = sql.SparkSession.builder.master("local[2]").config(map=settings).getOrCreate()
    yield started
    started.stop()


def test_a_spark_model_gets_numpys_labels_and_price(session):
    from pyspark.ml.clustering import KMeans
    from pyspark.ml.feature import VectorAssembler

    from explorer import spark

    frame = VectorAssembler(inputCols=COLUMNS, outputCol="features").transform(
        session.createDataFrame(X.tolist(), COLUMNS)
    )
    model = KMeans(k=5, seed=1).fit(frame)
    rules, centers = spark.explain(model, COLUMNS, random_state=3), np.array(model.clusterCenters())
    labels = random_tree(centers, random_state=3).predict(X)
    price = plain_rules.partition_cost(X, labels, 2) / plain_rules.distances(X, centers, 2).min(axis=1).sum()
    assert rules.predict(centers).tolist() == list(range(5))
    for vector in (None, "features"):
        labelled = spark.with_cluster(frame, rules, vector=vector)
        assert [row.cluster for row in labelled.collect()] == labels.tolist()
        assert "EvalPython" not in labelled._jdf.queryExecution().executedPlan().toString()
        assert spark.price(frame, rules, model, vector=vector) == pytest.approx(price, rel=1e-9)
    with pytest.raises(InputError, match="already has"):
        spark.with_cluster(labelled, rules)
    with pytest.raises(InputError, match="no column named “a”"):
        spark.with_cluster(frame.drop("a"), rules)


def test_rules_fitted_elsewhere_keep_their_scaling_and_gaps(session):
    from explorer import spark

    holed = np.where(np.random.default_rng(0).random(X.shape) < 0.05, np.nan, X)
    model = ExplainableClustering(5, method="shallow", scale="standard").fit(pd.DataFrame(holed, columns=COLUMNS))
    frame = session.createDataFrame(holed.tolist(), COLUMNS)
    assert [row.cluster for row in spark.with_cluster(frame, model.rules_).collect()] == model.labels_.tolist()
    assert spark.price(frame, model.rules_, model.reference_centers_) == pytest.approx(model.price_, rel=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_awkward_tables_agree_as_columns_and_as_sql(session, seed):
    from explorer import spark

    rules, expected, rows = awkward_tables.case(seed)
    schema = "a double, b double, c double, d double, e string, f boolean"
    frame = session.createDataFrame(awkward_tables.records(rows), schema).toDF(*rows)
    assert [row[-1] for row in spark.with_cluster(frame, rules).collect()] == expected
    frame.createOrReplaceTempView("t")
    assert [
        row[0] for row in session.sql(f"SELECT {render(rules, 'sql', dialect='spark')} FROM t").collect()
    ] == expected


def test_the_example_in_the_docs(session):
    namespace = {"frame": session.createDataFrame(X.tolist(), ["age", "income", "visits"])}
    exec(code_blocks("docs/big-data.md", "python")[0], namespace)
    assert "cluster" in namespace["labelled"].columns and namespace["price"] > 0.99

"""Generated tables with gaps, categories, odd names and values exactly on a threshold, and rules fitted to them."""

import numpy as np
import pandas as pd

from explorer import ExplainableClustering
from explorer.core.tree import cuts_of

NAMES = ['R&D "net" <5', "年龄 **x** $y$", "order\\", "select", "it's `a.b`", "'); DROP--"]
PLANS = ["team's", 'say "hi"', "a\\", "<b>", "Free", "free", "${x}", "N/A", None]
CLUSTER_NAMES = ["O'Brien", '"""', "=1+1", "\\N", "a\nb", "年"]


def case(seed):
    """(rules, the model's clusters as the exports should give them, the rows to run them on)."""
    rng, n = np.random.default_rng(seed), 120
    columns = [
        rng.normal(40, 12, n).round(1),
        rng.integers(0, 30, n) * 1e-8,
        1.7e9 + rng.integers(0, 500, n) / 8,
        1 + rng.integers(0, 6, n) * 2.0**-30,
        pd.Series(rng.choice(np.array(PLANS, dtype=object), n), dtype=object),
        pd.Series(rng.random(n) < 0.4, dtype="boolean"),
    ]
    frame = pd.DataFrame(dict(zip(rng.permutation(NAMES).tolist(), columns, strict=True)))
    frame = frame.mask(rng.random(frame.shape) < 0.08)
    method = ["random", "imm", "refined", "cart"][seed % 4]
    model = ExplainableClustering(
        6, 1 + seed % 2, method, max_leaves=14, scale="minmax", random_state=seed, effort=0.05
    ).fit(frame)
    assert model.predict(frame).tolist() == model.labels_.tolist()

    probes = [frame, frame.assign(**{frame.columns[4]: "never seen"})]
    for node in cuts_of(model.tree_):
        feature, theta = model.rules_.features[model.tree_.feature[node]], model.tree_.threshold[node]
        if not feature.spellings:
            probes += [frame[:40].assign(**{feature.column: x}) for x in (theta, np.nextafter(theta, np.inf))]
    rows = pd.concat(probes, ignore_index=True)
    rules = model.rules_.with_names(CLUSTER_NAMES if seed % 3 == 0 else None)
    return rules, [rules.names[c] if rules.names else c for c in model.predict(rows).tolist()], rows


def records(rows):
    return rows.astype(object).where(rows.notna(), None).to_numpy().tolist()


def run_sql(connection, expression, rows, placeholder="?"):
    types = ["DOUBLE PRECISION"] * 4 + ["TEXT", "BOOLEAN"]
    columns = ", ".join('"' + name.replace('"', '""') + f'" {kind}' for name, kind in zip(rows, types, strict=True))
    connection.execute(f"CREATE TEMPORARY TABLE t (position INTEGER, {columns})")
    values = [value for at, row in enumerate(records(rows)) for value in (at, *row)]
    marks = ", ".join(["(" + ", ".join([placeholder] * 7) + ")"] * len(rows))
    connection.execute(f"INSERT INTO t VALUES {marks}", values)
    return [row[0] for row in connection.execute(f"SELECT {expression} FROM t ORDER BY position").fetchall()]

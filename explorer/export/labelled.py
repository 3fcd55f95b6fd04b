"""The user's table with a cluster column added."""

from itertools import chain

import pyarrow as pa

from explorer.data.features import encode
from explorer.rules.model import Rules
from explorer.tables.table import Table


def labelled(table: Table, rules: Rules, notes: list[str]) -> Table:
    """`table` plus a column `cluster`; `cluster_2` and so on if the user has one of that name."""
    taken = {name.casefold() for name in table.names}
    name = next(name for name in chain(["cluster"], (f"cluster_{i}" for i in range(2, 2**20))) if name not in taken)
    if name != "cluster":
        notes.append(f"The table has its own column “cluster”, so the new one is “{name}”.")
    clusters = rules.tree.predict(encode(table, rules.features, notes))
    column = pa.array(rules.names).take(clusters) if rules.names else pa.array(clusters)
    return Table(table.cells.append_column(name, column), (*table.headers, name))

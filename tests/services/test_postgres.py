import os

import psycopg
import pytest

from explorer.export import render
from tests import awkward_tables

pytestmark = pytest.mark.service


@pytest.mark.parametrize("seed", range(12))
def test_postgresql_agrees_on_every_row(seed):
    if "CUTWISE_POSTGRES" not in os.environ:
        pytest.skip("Set CUTWISE_POSTGRES to the connection string of a scratch database.")
    rules, expected, rows = awkward_tables.case(seed)
    with psycopg.connect(os.environ["CUTWISE_POSTGRES"]) as connection:
        assert awkward_tables.run_sql(connection, render(rules, "sql", dialect="postgres"), rows, "%s") == expected

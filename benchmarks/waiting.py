"""What a user waits for, beside the first release in the same run: first fits, a small fit, new cuts, and searches."""

import io
import json
import os
import shutil
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.browser import opened
from benchmarks.quality import table_cases
from tests.serving import CUTWISE, browsing, serving, settle

RELEASE = "0adac0c"
HERE = Path(__file__).parent
README_EXAMPLE = HERE.parent / "tests" / "inputs" / "money-and-ids.csv"


class Version(NamedTuple):
    """A copy of the code, with its own cache of compiled code."""

    code: Path
    cache: Path

    @property
    def environment(self):
        return {"PYTHONPATH": str(self.code), "NUMBA_CACHE_DIR": str(self.cache)}

    def run(self, *command):
        """Its seconds and its output."""
        start = time.perf_counter()
        done = subprocess.run(
            list(map(str, command)), cwd=self.code, env=os.environ | self.environment, capture_output=True, check=True
        )
        return time.perf_counter() - start, done.stdout

    def fit(self, file):
        return self.run(CUTWISE[0], "fit", file, "-k", 3)[0]

    def first_fit(self, file):
        shutil.rmtree(self.cache, ignore_errors=True)
        return self.fit(file)


def unpacked_release(folder):
    archive = subprocess.run(["git", "archive", RELEASE], cwd=HERE.parent, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    subprocess.run([sys.executable, "-m", "compileall", "-q", folder / "explorer"], check=True)
    return folder


def made_up_table(n, d):
    """Whole numbers with long tails, driven by three hidden traits."""
    rng = np.random.default_rng(n)
    values = np.exp(2 + 0.5 * rng.normal(size=(n, 3)) @ rng.normal(size=(3, d)) + 0.4 * rng.normal(size=(n, d)))
    return pd.DataFrame(values.round()).add_prefix("amount ")


def middling_tables(folder):
    """Those of 2,000 to 9,000 rows, the widest first."""
    if folder is None:
        return [made_up_table(2200, 24), made_up_table(9000, 16), made_up_table(4000, 6)]
    tables = [table for table in map(pd.read_csv, sorted(folder.glob("*.csv"))) if 2000 <= len(table) <= 9000]
    return sorted(tables, key=lambda table: -table.shape[1])


def typical_turn(timings, turns):
    """The turn whose first two timings have the median ratio. A shared machine's speed can double between turns."""
    return sorted((timings() for _ in range(turns)), key=lambda times: times[0] / times[1])[turns // 2]


def first_fit_rows(ours, release, file, shape):
    def first_and_warm(version):
        return version.first_fit(README_EXAMPLE), min(version.fit(README_EXAMPLE) for _ in range(3))

    (first, warm), (first_then, warm_then) = first_and_warm(ours), first_and_warm(release)
    detail = f"{first:.1f} s against {warm:.1f} s; the release {first_then:.1f} s against {warm_then:.1f} s"
    yield "First fit of the README's example", f"{first / warm:.1f}× its warm time", "≤ 2×", detail
    now, then = typical_turn(lambda: (ours.first_fit(file), release.first_fit(file)), turns=5)
    job = f"First fit of {shape[0]:,} × {shape[1]}"
    yield job, f"{now / then:.2f}× the release's time", "≤ 0.5×", f"{now:.1f} s against {then:.1f} s"


def warm_fit_row(ours, release, file):
    def one_of_each():
        return ours.fit(file), ours.run(sys.executable, HERE / "plain_script.py", file)[0], release.fit(file)

    now, script, then = typical_turn(one_of_each, turns=9)
    detail = f"{now:.2f} s against {script:.2f} s; the release {then:.2f} s"
    return f"Warm fit of {len(pd.read_csv(file))} rows", f"{now / script:.2f}× a plain script", "≤ 1×", detail


def new_cuts_time(browser, version):
    with serving(cwd=version.code, **version.environment) as (address, _):
        page, times = opened(browser, f"{address}/?n=20000", ".cw-leaf", reduced_motion="reduce"), []
        page.wait_for_timeout(5000)
        for _ in range(12):
            page.evaluate("pause")
            settle(page)
            times.append(page.evaluate("timeClick", ["New cuts", ".cw-tree"]))
            page.wait_for_timeout(1000)
        page.close()
    return statistics.median(times[1:])


def new_cuts_row(ours, release):
    for version in (ours, release):  # else the app compiles in the background meanwhile
        module = "explorer.warm_up" if version is ours else "explorer.analysis.warm_up"
        version.run(sys.executable, "-c", f"from {module} import warm_up; warm_up()")
    with browsing() as browser:
        now, then = new_cuts_time(browser, ours), new_cuts_time(browser, release)
    detail = f"{now:.0f} ms against {then:.0f} ms"
    return "From **New cuts** to the picture, 20,000 rows", f"{now / then:.2f}× the release's time", "≤ 0.5×", detail


def search_rows(ours, release, tables, folder):
    cases = [case for table in tables for case in table_cases(table)]
    for i, (X, centers) in enumerate(cases):
        np.savez(folder / f"case-{i}.npz", X=X, centers=centers)

    def searched(version, method):
        return json.loads(version.run(sys.executable, HERE / "timed_search.py", folder, method)[1])

    then, price_then = searched(release, "refined")
    for method in ("refined", "faithful"):
        now, price = searched(ours, method)
        detail = f"{now:.2f} s against {then:.2f} s; mean price {price:.4f} against {price_then:.4f}"
        job = f"`{method}`, {len(cases)} fits of 2,000 to 9,000 rows"
        yield job, f"{now / then:.2f}× the release's `refined`", "≤ 0.5×", detail


def rows(folder_of_tables):
    tables = middling_tables(folder_of_tables)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        ours = Version(HERE.parent, folder / "ours")
        release = Version(unpacked_release(folder / "code"), folder / "release")
        tables[0].to_csv(folder / "table.csv", index=False)
        tables[0][:150].to_csv(folder / "small.csv", index=False)
        yield from first_fit_rows(ours, release, folder / "table.csv", tables[0].shape)
        yield warm_fit_row(ours, release, README_EXAMPLE)
        yield warm_fit_row(ours, release, folder / "small.csv")
        yield new_cuts_row(ours, release)
        yield from search_rows(ours, release, tables, folder)

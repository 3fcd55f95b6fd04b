"""Prints the tables of docs/performance.md and docs/methods.md."""

import argparse
import os
import platform
from pathlib import Path

from benchmarks import big_files, browser, library, quality

SPEED = {
    "library": library.rows,
    "player": browser.player_rows,
    "launch": browser.launch_rows,
    "upload": browser.upload_rows,
    "class": browser.class_rows,
    "memory": browser.memory_rows,
    "files": big_files.rows,
}

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("parts", nargs="*", help=f"any of {', '.join(SPEED)}, quality; default: all")
parser.add_argument(
    "--cases", type=Path, help="for quality: a folder of .npz files with X and centers, or of CSV tables"
)
arguments = parser.parse_args()
parts = arguments.parts or [*SPEED, "quality"]
if unknown := set(parts) - {*SPEED, "quality"}:
    parser.error(f"unknown part: {', '.join(unknown)}")

print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
if set(parts) & set(SPEED):
    print("| job | measured | goal | detail |\n|---|---|---|---|")
    for name in SPEED:
        for row in SPEED[name]() if name in parts else ():
            print("| " + " | ".join(row) + " |", flush=True)
if "quality" in parts:
    quality.report(arguments.cases)

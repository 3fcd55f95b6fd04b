"""Prints the mean seconds and price of a method on a folder of cases, for whichever Cutwise is on the path."""

import json
import sys
import time
from pathlib import Path

import numpy as np

from explorer import ExplainableClustering


def measured(case, seed):
    X, centers, start = case["X"], case["centers"], time.perf_counter()
    model = ExplainableClustering(method=sys.argv[2], centers=centers, random_state=seed).fit(X)
    return time.perf_counter() - start, model.price_


cases = [np.load(path) for path in sorted(Path(sys.argv[1]).glob("*.npz"))]
measured(cases[0], seed=0)  # loads the compiled code
print(json.dumps(np.mean([measured(case, seed) for case in cases for seed in range(3)], axis=0).tolist()))

"""How inner loops are compiled and spread over the cores.

Numba's `parallel=True` can abort the process when two threads enter it, and every visitor of the app is a thread.
So kernels release the GIL and run under an ordinary thread pool.
"""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

import numba
import numpy as np

Item = TypeVar("Item")
Result = TypeVar("Result")

THREADS = min(8, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)
_WORK_PER_TASK = 400_000
_MOST_TASKS = 8
_INTERPRETED_WORK = 150_000
_ALWAYS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def _compiler(**options: Any) -> Callable[..., Any]:
    def compile_on_first_call(function: Callable[..., Any]) -> Any:
        kernel = numba.njit(**_ALWAYS, **options)(function)
        with suppress(RuntimeError):  # with no writable folder, each process compiles for itself
            kernel.enable_caching()
        return kernel

    return compile_on_first_call


# For sums whose order may change so that they vectorise. The result is still the same from run to run.
_REORDERED = {"fastmath": {"reassoc", "nsz"}}

compiled = _compiler()
vectorised = _compiler(**_REORDERED)
# Only other kernels can call these. With no wrapper for Python they compile faster, and faster again without the
# reference counting that only a kernel which makes an array needs.
inner_allocating = _compiler(no_cpython_wrapper=True)
inner = _compiler(no_cpython_wrapper=True, _nrt=False)
inner_vectorised = _compiler(no_cpython_wrapper=True, _nrt=False, **_REORDERED)


class Deferred:
    """A kernel that runs as plain Python until it has been given enough work to be worth compiling.

    This keeps the compiler out of the app's opening scene. Both forms do the same arithmetic in the same order.
    Helpers that such a kernel calls must be `register_jitable`.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._plain = function
        self._compiled = compiled(function)
        self._work = 0

    def __call__(self, work: int, *arguments: Any) -> Any:
        self._work += work
        if self._work > _INTERPRETED_WORK:
            return self._compiled(*arguments)
        with np.errstate(all="ignore"):
            return self._plain(*arguments)


def in_threads(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """`map` under a thread pool."""
    items = list(items)
    if len(items) < 2 or THREADS == 1:
        return [function(item) for item in items]
    with ThreadPoolExecutor(min(THREADS, len(items))) as pool:
        return list(pool.map(function, items))


def in_slices(function: Callable[[slice], Result], length: int, work_per_item: int) -> list[Result]:
    """Call `function` on consecutive slices of `range(length)`, in threads if the work is large.

    The slices do not depend on the number of cores, so neither do sums over them.
    """
    tasks = max(1, min(_MOST_TASKS, length, length * work_per_item // _WORK_PER_TASK))
    return in_threads(function, (slice(length * i // tasks, length * (i + 1) // tasks) for i in range(tasks)))


def frozen(array: np.ndarray) -> np.ndarray:
    """A read-only, row-major float64 view. Kernels that only ever see these compile once."""
    view = np.ascontiguousarray(array, dtype=np.float64).view()
    view.flags.writeable = False
    return view

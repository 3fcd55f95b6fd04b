"""All that touches Numba itself. Numba is slow to import, so this module waits until compiled code is first needed."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.core import event
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

# Every option is spelt out, or a kernel would inherit it from whichever caller happened to compile it first.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "fastmath": False,
    "_nrt": True,
}
# `_OnlyForLinking` overrides private methods, so any other version of Numba compiles in the usual, slower way.
_CAN_ONLY_LINK = [(0, 68)]


class _OnlyForLinking(JITCodeLibrary):
    """The code of an inner kernel.

    Numba copies a callee into each caller, and optimises and assembles the whole again, so doing either for the callee
    alone is wasted.
    """

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _InnerCompiler(Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        state = self.state
        state.flags.no_compile = True
        state.library = _OnlyForLinking(state.targetctx.codegen(), function.__qualname__)
        result = super().compile_extra(function)
        # Callers find the code by its entry point, which must be a built-in callable. Nothing ever calls this one.
        result = result._replace(entry_point=[].copy)
        state.targetctx.insert_user_function(result.entry_point, result.fndesc, [result.library])
        return result


def dispatcher_of(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """Numba's form of a kernel. From now on, compiled kernels can call `function` itself."""
    if options.get("no_cpython_wrapper") and numba.version_info.short in _CAN_ONLY_LINK:
        dispatcher = numba.njit(**(_OPTIONS | options), pipeline_class=_InnerCompiler)(function)
    else:
        dispatcher = numba.njit(**(_OPTIONS | options))(function)
        with suppress(RuntimeError):  # with no writable folder, each process compiles for itself
            dispatcher.enable_caching()
    function._numba_type_ = numba.typeof(dispatcher)  # type: ignore[attr-defined]
    return dispatcher


def listen(callback: Callable[[], None]) -> None:
    """Call it each time that a function starts to compile."""

    class Listener(event.Listener):
        def on_start(self, started: Any) -> None:
            callback()

        def on_end(self, ended: Any) -> None:
            pass

    event.register("numba:compile", Listener())

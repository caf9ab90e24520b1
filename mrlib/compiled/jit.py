"""How kernels are compiled: `kernel` for those that Python calls, and `helper` for the rest.

Both run without the GIL. They never allocate, so reference counting is off: it would cost more
than the small helpers themselves. Fast-math stays off, so that all processors round alike.
"""

import functools
import warnings
from collections.abc import Callable
from typing import Any

import numba
from numba.core import event

from mrlib.compiled import cache

Compiled = Callable[..., Any]


def _options(for_python: bool) -> dict[str, Any]:
    options = {
        "nogil": True,
        "error_model": "numpy",
        "forceinline": True,
        "no_cfunc_wrapper": True,
        "no_cpython_wrapper": not for_python,
    }
    # The switch for reference counts is private to numba. Without it, kernels are only slower.
    module = getattr(numba.core, "options", None)
    if hasattr(getattr(module, "DefaultOptions", None), "_nrt"):
        options["_nrt"] = False
    return options


def _unsupported(*_: object) -> None:
    raise RuntimeError(
        "NUMBA_DISABLE_JIT is set, which mrlib does not support: its kernels use processor "
        "instructions that Python cannot run. Unset it."
    )


@functools.cache
def _warn_of_no_cache() -> None:
    """Warn once. Python forgets what it has shown whenever an import sets a filter."""
    message = f"mrlib cannot cache under numba {numba.__version__}, so each process compiles anew"
    warnings.warn(message, RuntimeWarning, stacklevel=1)


def _compile(function: Compiled, *, for_python: bool) -> Compiled:
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return _unsupported
    njit = numba.njit(**_options(for_python))
    compiled = njit(function)
    try:
        cache.enable(compiled, function)
    except AttributeError:  # numba's own cache would miss our edits, so do without one.
        _warn_of_no_cache()
        return njit(function)
    return compiled


def kernel(function: Compiled) -> Compiled:
    """Compile `function` on its first call, and cache it where a folder is writable."""
    return _compile(function, for_python=True)


def helper(function: Compiled) -> Compiled:
    """Compile a function that only kernels call. Doing without an entry from Python saves time."""
    return _compile(function, for_python=False)


class _Compilations(event.Listener):
    """Counts the compilations that are under way. Loading a kernel from the cache is none."""

    under_way = 0

    def on_start(self, _: event.Event) -> None:
        self.under_way += 1

    def on_end(self, _: event.Event) -> None:
        self.under_way -= 1


_compilations = _Compilations()
event.register("numba:compile", _compilations)


def is_compiling() -> bool:
    """Tell whether a compilation is under way."""
    return _compilations.under_way > 0

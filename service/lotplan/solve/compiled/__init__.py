"""Decorators for the inner loops, which numba compiles to machine code."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba

from lotplan.domain import lot_rules
from lotplan.solve.compiled.cache import use_writable_cache
from lotplan.solve.compiled.fingerprints import fingerprint
from lotplan.solve.compiled.pipeline import EntryCompiler, KernelCompiler
from lotplan.solve.compiled.references import by_reference as by_reference

_Function = TypeVar("_Function", bound=Callable[..., Any])

_ENTRIES: list[Any] = []

# Kernels allocate nothing, so they do without reference counts, which would triple their time.
_KERNEL: dict[str, Any] = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "pipeline_class": KernelCompiler,
}


def kernel(function: _Function) -> _Function:
    """For functions that only compiled code calls."""
    return _once(numba.njit(**_KERNEL)(function))


def inline(function: _Function) -> _Function:
    """A kernel so short that a call would cost more than its body."""
    return _once(numba.njit(forceinline=True, **_KERNEL)(function))


def section(function: _Function) -> _Function:
    """A part of its one caller. As a kernel it would have all that it calls compiled once more."""
    return numba.njit(inline="always", **_KERNEL)(function)


def _once(dispatcher: Any) -> Any:
    """numba would compile a function again for each constant, and each width of integer, that it is given."""
    resolve = dispatcher.get_call_template

    def widened(kind: Any) -> Any:
        return numba.int64 if isinstance(kind, numba.types.Integer) else numba.types.unliteral(kind)

    dispatcher.get_call_template = lambda args, kws: resolve(tuple(map(widened, args)), kws)
    return dispatcher


def entry(function: _Function) -> _Function:
    """For functions that Python calls. Their machine code is kept on disk if there is a place for it."""
    use_writable_cache()
    function.__qualname__ += "_" + fingerprint(function.__module__, function.__name__)
    options = {
        "nogil": True,
        "error_model": "numpy",
        "no_cfunc_wrapper": True,
        "pipeline_class": EntryCompiler,
    }
    try:
        _ENTRIES.append(numba.njit(cache=True, **options)(function))
    except RuntimeError:
        _ENTRIES.append(numba.njit(**options)(function))
    return _ENTRIES[-1]


def is_cache_incomplete() -> bool:
    """Whether some entry point has a place for its machine code, and none there."""
    places = ((function.stats.cache_path, function.py_func.__qualname__) for function in _ENTRIES)
    return any(folder and not any(Path(folder).glob(f"*.{name}-*.nbi")) for folder, name in places)


def forget_cache() -> None:
    for function in _ENTRIES:
        function.recompile()  # which empties its index on disk first


round_up, round_down, runs_of = (
    inline(lot_rules.round_up),
    inline(lot_rules.round_down),
    inline(lot_rules.runs_of),
)

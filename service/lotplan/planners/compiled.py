"""Decorators for the inner loops, which numba compiles to machine code."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba

from lotplan.planners.compile_cache import use_writable_cache

_Function = TypeVar("_Function", bound=Callable[..., Any])

# numba refreshes its cache when an entry point's own file changes, but not when a callee's does.
_SOURCES = (path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
_FINGERPRINT = hashlib.sha256(b"".join(text for text in _SOURCES if b"compiled import" in text))

# Kernels allocate nothing, so they do without reference counts, which would triple their time.
_KERNEL = {"_nrt": False, "error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def kernel(function: _Function) -> _Function:
    """For functions that only compiled code calls."""
    return numba.njit(**_KERNEL)(function)


def inline(function: _Function) -> _Function:
    """A kernel so short that a call would cost more than its body."""
    return numba.njit(forceinline=True, **_KERNEL)(function)


def entry(function: _Function) -> _Function:
    """For functions that Python calls. Their machine code is kept on disk if there is a place for it."""
    use_writable_cache()
    function.__qualname__ += "_" + _FINGERPRINT.hexdigest()[:8]
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:
        return numba.njit(**options)(function)

"""Spares numba the work that makes no machine code faster.

numba optimises each function together with all that it calls, and emits machine code for it, and then does
both again for each caller. A kernel only ever runs inside an entry point, so once there is enough.
"""

import gc
from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _LinkedOnly(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    @property
    def codegen(self) -> Any:
        """Without machine code there is no place for a Python environment, which no kernel needs."""
        return SimpleNamespace(set_env=lambda *_: None)


class KernelCompiler(Compiler):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.state.library = _LinkedOnly(self.state.targetctx.codegen(), "kernel")


class EntryCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        """Collects garbage seldom, since each full collection walks all of numba's objects."""
        thresholds = gc.get_threshold()
        gc.set_threshold(50_000)
        try:
            return super().compile_extra(function)
        finally:
            gc.set_threshold(*thresholds)

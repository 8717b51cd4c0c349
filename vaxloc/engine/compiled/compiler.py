"""All that needs Numba, which takes too long to load for a plan that calls no compiled code."""

from __future__ import annotations

import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from vaxloc.engine.compiled import store
from vaxloc.engine.compiled.ledger import LEDGER

# Without reference counts, passing arrays between functions costs nothing.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def inner_dispatcher(function: Callable[..., Any]) -> Any:
    compiled = numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)

    # Numba would compile it anew for each width and each constant among its whole numbers, and take twice as long.
    def widened(kinds: Any, named: Any) -> Any:
        wide = [numba.int64 if isinstance(kind, numba.types.Integer) else kind for kind in kinds]
        return type(compiled).get_call_template(compiled, wide, named)

    compiled.get_call_template = widened
    return compiled


def compiled_for(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    compiled = numba.njit(**_OPTIONS)(function)
    compiled._cache = _Cache(f"{function.__module__}.{function.__qualname__}")
    try:
        compiled.compile(tuple(map(numba.typeof, arguments)))
    finally:
        LEDGER.end()
    return compiled


class _Cache(NullCache):  # type: ignore[misc]
    """Numba's own raises at a damaged file or a full disk, runs damaged code, and watches one source file only."""

    def __init__(self, name: str) -> None:
        self._name = name

    def _key(self, signature: Any, codegen: Any) -> str:
        return f"{self._name} {signature} {codegen.magic_tuple()}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        if content := store.load(self._key(signature, context.codegen())):
            with suppress(Exception):  # whatever keeps it from loading, compiling mends
                return CompileResult._rebuild(context, *pickle.loads(content))
        LEDGER.begin()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        # Code that holds addresses of this process would crash the next.
        is_portable = not result.library.has_dynamic_globals
        if not (is_portable and store.keep(self._key(signature, result.codegen), dumps(result._reduce()))):
            LEDGER.is_kept = False
        LEDGER.end()

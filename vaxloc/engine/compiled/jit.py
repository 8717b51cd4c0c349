"""Compiling with Numba: on first use, kept on disk where a folder allows it, and never past the time limit.

Compiled code allocates nothing and releases the interpreter, so two threads can run it at once. Its data are arrays of
records that the caller owns.
"""

from __future__ import annotations

import zlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

from vaxloc.base.folders import cache_folder, can_write
from vaxloc.engine.clock import Clock, OutOfTime

Records = Any
_Function = TypeVar("_Function", bound=Callable[..., Any])
_Result = TypeVar("_Result")

# Without reference counts, passing arrays between functions costs nothing.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_COMPILER = ThreadPoolExecutor(1, "vaxloc-compiler")
_SOURCES = zlib.crc32(b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))))


def inner(function: _Function) -> _Function:
    """For a function that only compiled code calls."""
    compiled = numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)

    # Numba would compile it anew for each width and each constant among its whole numbers, and take twice as long.
    def widened(kinds: Any, named: Any) -> Any:
        wide = [numba.int64 if isinstance(kind, numba.types.Integer) else kind for kind in kinds]
        return type(compiled).get_call_template(compiled, wide, named)

    compiled.get_call_template = widened
    return cast(_Function, compiled)


def entry(function: Callable[..., _Result]) -> Callable[..., _Result]:
    """For a function that Python calls, with a clock before its arguments."""
    # Numba checks only the function's own file for changes, but names what it keeps after the function.
    function.__qualname__ += f"_{_SOURCES:x}"
    compiled = _kept_on_disk(function) or numba.njit(**_OPTIONS)(function)

    def call(clock: Clock, *arguments: Any) -> _Result:
        if not compiled.signatures:
            compiling = _COMPILER.submit(compiled.compile, tuple(map(numba.typeof, arguments)))
            while not wait([compiling], 0.05).done:
                if clock.up:
                    raise OutOfTime
            compiling.result()
        result: _Result = compiled(*arguments)
        return result

    return call


@cache
def _cache_folder() -> str | None:
    """Blank for Numba's usual one, beside the source. Its own search hangs on Windows at a folder that is read-only."""
    if own := numba.config.CACHE_DIR:
        return str(own) if can_write(Path(own)) else None
    if can_write(Path(__file__).with_name("__pycache__")):
        return ""
    return str(folder / "numba") if (folder := cache_folder()) else None


def _kept_on_disk(function: Callable[..., Any]) -> Any:
    if (folder := _cache_folder()) is None:
        return None
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # there is no source file to tell its age by
        return None
    finally:
        numba.config.CACHE_DIR = before


def record(whole: str = "", small: str = "", real: str = "", flags: str = "") -> np.dtype[Any]:
    """A record type with these fields, each list separated by spaces. `small` numbers have 32 bits."""
    kinds = (whole, np.int64), (real, np.float64), (small, np.int32), (flags, np.bool_)
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


def records(kind: np.dtype[Any], size: int, **fields: Any) -> Records:
    """Zero but for the given fields."""
    array = np.zeros(size, kind)
    for name, values in fields.items():
        array[name] = values
    return array


@inner
def below(count: int) -> int:
    """A random number from 0 to count - 1."""
    return int(np.random.random() * count)


@inner
def exponential() -> float:
    """Times a temperature, this is how much worse a move may be under the Metropolis rule."""
    return -np.log(1.0 - np.random.random())  # type: ignore[no-any-return]

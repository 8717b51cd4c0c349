"""Compiling with Numba: on first use, kept on disk where a folder allows it, and never past the time limit.

Compiled code allocates nothing and releases the interpreter, so two threads can run it at once. Its data are arrays of
records that the caller owns.
"""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np

from vaxloc.engine.clock import Clock, OutOfTime
from vaxloc.engine.compiled import store  # noqa: F401, since it must see the sources as they are loaded

Records = Any
_Function = TypeVar("_Function", bound=Callable[..., Any])
_Result = TypeVar("_Result")

_COMPILER = ThreadPoolExecutor(1, "vaxloc-compiler")


class _Inner:
    """Stands for a function until Numba, compiling a caller, asks for its type."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    @cached_property
    def _numba_type_(self) -> Any:
        from vaxloc.engine.compiled.compiler import inner_dispatcher

        self._dispatcher = inner_dispatcher(self._function)  # its type does not keep it alive
        return self._dispatcher._numba_type_


def inner(function: _Function) -> _Function:
    """For a function that only compiled code calls."""
    return cast(_Function, _Inner(function))


def entry(function: Callable[..., _Result]) -> Callable[..., _Result]:
    """For a function that Python calls, with a clock before its arguments."""
    compiled: Callable[..., _Result] | None = None

    def prepare(arguments: tuple[Any, ...]) -> None:
        from vaxloc.engine.compiled.compiler import compiled_for

        nonlocal compiled
        compiled = compiled or compiled_for(function, arguments)

    def call(clock: Clock, *arguments: Any) -> _Result:
        if compiled is None:
            _wait(_COMPILER.submit(prepare, arguments), lambda: clock.up)
        if compiled is None:
            raise OutOfTime
        return compiled(*arguments)

    return call


def finish(stop: Callable[[], bool]) -> None:
    """Waits for what a search has asked for and then given up on."""
    _wait(_COMPILER.submit(lambda: None), stop)


def _wait(work: Future[None], stop: Callable[[], bool]) -> None:
    while not wait([work], 0.05).done:
        if stop():
            return
    work.result()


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

"""Text to the terminal as it stands: no markup, no wrapping, and no failure on any encoding or a closed pipe."""

from __future__ import annotations

import codecs
import contextlib
import enum
import io
import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TextIO

from vaxloc.base.errors import InputError, ReportError
from vaxloc.text import say
from vaxloc.windows.runtime import MISSING_RUNTIME, is_missing_library


class Exit(enum.IntEnum):
    """The exit codes, which scripts rely on."""

    DONE = 0
    FAILED = 1
    WRONG_INPUT = 2
    IMPOSSIBLE = 3
    NO_PLAN = 4
    INTERRUPTED = 130


_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_PLAINER = str.maketrans({"–": "-", "—": "-", "−": "-", "×": "x", "…": "...", "“": '"', "”": '"', "’": "'", "‘": "'"})


def harmless(text: str) -> str:
    """A cell's control characters must not steer the terminal."""
    return _CONTROL.sub(lambda found: f"\\x{ord(found[0]):02x}", text)


def one_line(text: str) -> str:
    return harmless(" ".join(text.split()))


def show(text: str = "") -> None:
    """The answer, on standard output."""
    _write(sys.stdout, text)


def tell(text: str = "") -> None:
    """Progress, warnings and errors, on standard error."""
    _write(sys.stderr, text)


def warn(notes: Iterable[object]) -> None:
    for note in notes:
        tell(say("Warning: {message}", message=note))


def tell_error(message: object) -> None:
    tell(say("Error: {message}", message=message))


def aligned(paths: Mapping[str, Path]) -> str:
    """A line for each label, with the paths under each other."""
    width = max(map(len, paths), default=0)
    return "\n".join(f"{label:<{width}} {path}" for label, path in paths.items())


def typed(path: Path) -> str:
    """The path as one would type it in a command."""
    return str(path) if re.fullmatch(r"[\w./\\:-]+", str(path)) else f'"{path}"'


def describe(fault: Exception) -> str:
    """Any exception in whole sentences for the planner."""
    if isinstance(fault, InputError | ReportError):
        return str(fault)
    if is_missing_library(fault):
        return f"{MISSING_RUNTIME} ({fault})"
    if isinstance(fault, OSError) and fault.filename:
        return say("{file} could not be used: {error}.", file=fault.filename, error=fault.strerror)
    if isinstance(fault, OSError):
        return say("The system reports: {error}.", error=fault.strerror or fault)
    if isinstance(fault, MemoryError):
        return say("The computer ran out of memory.")
    error = f"{type(fault).__name__}: {fault}"
    return say("vaxloc met a fault of its own ({error}). Set VAXLOC_DEBUG=1 to see where.", error=error)


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    try:
        print(harmless(text), file=stream, flush=True)
    except OSError:
        # Nobody is listening any more, as after `| head`. The plan still has to be saved.
        with contextlib.suppress(OSError):
            _silence(stream.fileno())


def _silence(descriptor: int) -> None:
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, descriptor)
    os.close(nowhere)


def _stand_in(fault: UnicodeError) -> tuple[str, int]:
    if not isinstance(fault, UnicodeEncodeError):
        raise fault
    plainer = fault.object[fault.start : fault.end].translate(_PLAINER)
    return plainer.encode("ascii", "backslashreplace").decode(), fault.end


def prepare_streams() -> None:
    codecs.register_error("vaxloc", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="vaxloc")


@contextlib.contextmanager
def output_silenced() -> Iterator[None]:
    """Solvers print from native code, which would spoil the JSON."""
    try:
        kept = os.dup(1)
    except OSError:
        yield
        return
    try:
        _silence(1)
        with contextlib.redirect_stdout(io.StringIO()):
            yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)

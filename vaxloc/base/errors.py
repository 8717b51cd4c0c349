"""What is wrong with the input, where, and how to mend it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

_LISTED_IN_FULL = 20  # problems; more are grouped by kind
_EXAMPLES = 3
_KINDS_SHOWN = 20


@dataclass(frozen=True)
class InputProblem:
    message: str  # what is wrong and how to mend it
    sheet: str = ""
    cell: str = ""  # such as D7
    kind: str = ""  # problems of one kind are listed together

    def __str__(self) -> str:
        place = f"{self.sheet}!{self.cell}" if self.cell else self.sheet
        return f"{place}: {self.message}" if place else self.message


class InputError(ValueError):
    """The input or the call is wrong. `problems` lists everything that was found."""

    def __init__(self, problems: Iterable[InputProblem] | str) -> None:
        self.problems = (InputProblem(problems),) if isinstance(problems, str) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        if len(self.problems) <= _LISTED_IN_FULL:
            return "\n".join(map(str, self.problems))
        kinds: dict[tuple[str, str], list[InputProblem]] = {}
        for problem in self.problems:
            kinds.setdefault((problem.sheet, problem.kind or problem.message), []).append(problem)
        groups = list(kinds.values())
        examples = _EXAMPLES if len(groups) <= _KINDS_SHOWN // 2 else 1
        lines = [line for group in groups[:_KINDS_SHOWN] for line in _group_lines(group, examples)]
        if others := [problem for group in groups[_KINDS_SHOWN:] for problem in group]:
            lines.append(f"… and {len(others):,} more of other kinds{_places(others)}")
        return "\n".join(lines)


class ReportError(Exception):
    """A template, an address or a mail setting is wrong."""


class SendError(ReportError):
    """The mail server did not accept the message."""

    def __init__(self, message: str, refused: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.refused = refused


def _group_lines(group: Sequence[InputProblem], examples: int) -> list[str]:
    lines = [str(problem) for problem in group[:examples]]
    if rest := group[examples:]:
        lines.append(f"  … and {len(rest):,} more of this kind{_places(rest)}")
    return lines


def _places(problems: Sequence[InputProblem]) -> str:
    cells = [f"{problem.sheet}!{problem.cell}" for problem in problems[:6] if problem.cell]
    return f": {', '.join(cells[:5])}{', …' if len(problems) > 5 else ''}" if cells else "."


@dataclass
class InputLog:
    """Collects errors, which stop the run, and notes, which go with the results."""

    errors: list[InputProblem] = field(default_factory=list)
    notes: list[InputProblem] = field(default_factory=list)

    def error(self, message: str, sheet: str = "", cell: str = "", kind: str = "") -> None:
        self.errors.append(InputProblem(message, sheet, cell, kind))

    def note(self, message: str, sheet: str = "", cell: str = "", kind: str = "") -> None:
        self.notes.append(InputProblem(message, sheet, cell, kind))

    def raise_errors(self) -> None:
        """Raise the errors, if any, each once."""
        if self.errors:
            raise InputError(dict.fromkeys(self.errors))


def some(items: Sequence[object], shown: int = 5) -> str:
    """The first few items in a sentence: "a, b and c", or "a, b and 7 more"."""
    words = [str(item) for item in items[:shown]]
    if len(items) > shown:
        words.append(f"{len(items) - shown:,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))

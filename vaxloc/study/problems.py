"""What is wrong with the input, where, and how to mend it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass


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
        return "\n".join(map(str, self.problems))

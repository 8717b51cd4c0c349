"""The Problems sheet, on which the buttons list what is wrong with the input."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from vaxloc.base.errors import InputProblem
from vaxloc.text import say, say_n
from vaxloc.workbook.layout import looks
from vaxloc.workbook.layout.page import ColumnLook, Link, Page, Value

PROBLEMS = "Problems"
PROBLEM_COLUMNS = ("Where", "Kind")  # names, by which the sheet is known in every release, language and file format
_MOST_OF_A_KIND = 20
_MESSAGE_WIDTH = 105


def problems_page(
    errors: Sequence[InputProblem] = (), warnings: Sequence[InputProblem] = (), sheets: Collection[str] = ()
) -> Page:
    """Each problem links to its cell, if that is on one of `sheets`. With nothing to list, the page is hidden."""
    page = Page(PROBLEMS, table_width=3, tab_color=looks.RED, hidden=not (errors or warnings), replaceable=True)
    page.columns = [ColumnLook(22), ColumnLook(14), ColumnLook(_MESSAGE_WIDTH)]
    headings = (*PROBLEM_COLUMNS, say("What is wrong, and how to fix it"))
    page.add([(heading, looks.HEADER) for heading in headings], 24)
    for problems, kind, color in ((errors, say("Must fix"), looks.RED), (warnings, say("Worth a look"), looks.AMBER)):
        for problem in _shortened(problems):
            place = problem.place
            where: Value = Link(place, problem.sheet, problem.cell or "A1") if problem.sheet in sheets else place
            page.add(
                [
                    (where, looks.LINK if isinstance(where, Link) else looks.RULED),
                    (kind, replace(looks.RULED, color=color)),
                    (problem.message, looks.RULED),
                ],
                looks.text_height(problem.message, _MESSAGE_WIDTH),
            )
    return page


def _shortened(problems: Sequence[InputProblem]) -> list[InputProblem]:
    """The first examples of each kind, and how many more there are."""
    kinds = [(problem.sheet, problem.kind or problem.message) for problem in problems]
    totals, seen, kept = Counter(kinds), Counter[tuple[str, str]](), []
    for problem, kind in zip(problems, kinds, strict=True):
        seen[kind] += 1
        more = totals[kind] - _MOST_OF_A_KIND
        if seen[kind] <= _MOST_OF_A_KIND or more == 1:
            kept.append(problem)
        elif seen[kind] == _MOST_OF_A_KIND + 1:
            rest = say_n("And {n} more of this kind, from here on.", "And {n} more of this kind, from here on.", more)
            kept.append(replace(problem, message=rest))
    return kept

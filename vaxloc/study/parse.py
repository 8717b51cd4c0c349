"""The one way from cells to a study, shared by the command line and the button."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from vaxloc.reading.cells import Grid
from vaxloc.study.contents import read_contents
from vaxloc.study.study import Study
from vaxloc.study.unread import Tops


def parse_study(
    grids: Sequence[Grid],
    *,
    title: str,
    folder: Path | None = None,
    overrides: Sequence[str] = (),
    only: Sequence[str] = (),
    tops: Tops | None = None,
) -> Study:
    """Read and check the input sheets, or raise `InputError` with every problem.

    `title` stands in for a blank Title, `folder` is where files that settings name are looked for, `overrides` are
    texts such as "Radius=30" that win over the sheets, and `only` selects scenarios by name. `tops` shows the other
    sheets, so that the planner hears of any that looks like input.
    """
    return Study._of(read_contents(grids, title=title, folder=folder, overrides=overrides, only=only, tops=tops))

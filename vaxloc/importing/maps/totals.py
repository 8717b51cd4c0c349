"""Each area's people: scaled to its official total, and shown, since a grid's faults appear only area by area."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Floats, totals
from vaxloc.importing.maps.areas import DISTRICT, NOWHERE, STATE, Area, Division
from vaxloc.importing.maps.draft import Draft
from vaxloc.importing.maps.features import Feature
from vaxloc.importing.maps.people import POINT
from vaxloc.text import formats, listing, say

_NAMED, _ON_START = 8, 30


def scaled(cells: pd.DataFrame, division: Division) -> pd.DataFrame:
    """An area in which the grid has nobody becomes one point."""
    if (heading := division.scaled_heading) is None:
        return cells
    areas = division.by_heading[heading]
    counted = _by_area(cells, heading, areas)
    factors = np.ones(len(areas) + 1)  # the last is for those in no area
    empty = []
    for place, area in enumerate(areas):
        if area.population is not None and counted[place]:
            factors[place] = area.population / counted[place]
        elif area.population:
            empty.append(place)
    points = np.array([areas[place].point for place in empty]).reshape(-1, 2)
    added = pd.DataFrame(points, columns=POINT).assign(
        People=np.array([areas[place].population for place in empty], float),
        **division.locate(points) | {heading: np.array(empty, np.int64)},
    )
    return pd.concat([cells.assign(People=cells["People"] * factors[cells[heading]]), added], ignore_index=True)


def tell_totals(draft: Draft, cells: pd.DataFrame, regions: list[Feature], division: Division) -> None:
    """`cells` are as the grid has them."""
    official = division.scaled_heading
    heading = official or (DISTRICT if cells[STATE].nunique() == 1 and division.districts else STATE)
    if not (areas := division.by_heading[heading]):
        draft.notes.append(say("Check that total against your own."))
        return
    people = Counter[str]()
    for region in regions:
        people[region.state if heading == STATE else region.district] += region.population or 0
    counted = _by_area(cells, heading, areas)
    lines = {}
    for area, in_grid in sorted(zip(areas, counted, strict=True), key=lambda pair: pair[0].name):
        was = "" if area.population is None else say("(the grid has {n:whole})", n=in_grid)
        lines[area.name] = people[area.name], was
    if people[""]:
        lines[say("In no area")] = people[""], ""
    width = max(map(len, lines))
    draft.totals = [say("People by {column}:", column=heading)]
    draft.totals += [f"  {name:{width}}  {formats.whole(n):>11}  {was}".rstrip() for name, (n, was) in lines.items()]
    brief = listing([f"{name} ({formats.whole(n)})" for name, (n, _) in lines.items()], _ON_START)
    draft.totals_in_brief = [say("People by {column}: {areas}.", column=heading, areas=brief)]
    if official:
        _tell_of_scaling(draft, areas, counted)
    else:
        draft.notes.append(
            say("A grid can be far off in single areas. Check each area's total, or give your own with --census FILE.")
        )
    if empty := [area.name for area, n in zip(areas, counted, strict=True) if not n and area.population is None]:
        draft.notes.append(say("The grid has nobody in {areas}.", areas=listing(empty, _NAMED)))


def _tell_of_scaling(draft: Draft, areas: Sequence[Area], counted: Floats) -> None:
    pairs = list(zip(areas, counted, strict=True))
    if unscaled := [area.name for area, n in pairs if n and area.population is None]:
        told = say(
            "The grid is scaled to each area's own total, but for {areas}, for which none is given.",
            areas=listing(unscaled, _NAMED),
        )
    else:
        told = say("The grid is scaled to each area's own total.")
    draft.notes.append(told)
    draft.credits.append(told)
    if points := [area.name for area, n in pairs if not n and area.population]:
        draft.warn(
            say(
                "The population grid has nobody in {areas}, so all who live there count as one point.",
                areas=listing(points, _NAMED),
            )
        )


def _by_area(cells: pd.DataFrame, heading: str, areas: Sequence[Area]) -> Floats:
    inside = cells[cells[heading] != NOWHERE]
    return totals(inside[heading].to_numpy(), inside["People"].to_numpy(), len(areas))

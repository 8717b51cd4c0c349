"""One small plan as plain rows, and ways to read variations of it."""

import copy
import runpy
from pathlib import Path

import pytest

from vaxloc.base.errors import InputError
from vaxloc.reading.cells import Grid
from vaxloc.study.parse import parse_study

COAST = {
    "Settings": [["Setting", "Value"], ["Doses", 900], ["Radius", 30]],
    "Regions": [
        ["ID", "Name", "State", "Population", "Latitude", "Longitude"],
        ["042", "Düneby", "North", 21000, 54.1, 10.25],
        ["NA", "Saltøy", "North", 8400, 54.25, 10.5],
        ["7", "Weir", "South", 1300, 53.875, 10.125],
        ["K9", "Kelp Bay", "South", 650, 53.7, 10.6],
    ],
    "Stations": [
        ["ID", "Name", "State", "Type", "Latitude", "Longitude", "Capacity"],
        ["H1", "Harbour Hall", "North", "hall", 54.15, 10.3, 1200],
        ["H2", "School", "South", "hall", 53.8, 10.2, None],
        ["C1", "Clinic", "South", "clinic", 53.75, 10.55, 300],
    ],
}
PAIRS = [["Region", "Station", "Distance"], ["042", "H1", 6.5], ["NA", "H1", 18], ["7", "H2", 9.25], ["K9", "C1", 0]]


def coast(**sheets):
    """The plan, with whole sheets replaced (Manual_plan for Manual plan), or removed by None."""
    merged = copy.deepcopy(COAST | {name.replace("_", " "): rows for name, rows in sheets.items()})
    return {name: rows for name, rows in merged.items() if rows is not None}


def put(sheets, sheet, **cells):
    for place, value in cells.items():
        rows, row, column = sheets[sheet], int(place[1:]) - 1, ord(place[0]) - ord("A")
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([None] * (column + 1 - len(rows[row])))
        rows[row][column] = value
    return sheets


def edited(sheet, **cells):
    return put(coast(), sheet, **cells)


def with_settings(sheets=None, **settings):
    sheets = sheets or coast()
    given = dict(sheets["Settings"][1:]) | {name.replace("_", " "): value for name, value in settings.items()}
    return sheets | {"Settings": [["Setting", "Value"], *map(list, given.items())]}


def grids(sheets):
    return [rows if isinstance(rows, Grid) else Grid(name, rows) for name, rows in sheets.items()]


def read(sheets, *overrides, **options):
    return parse_study(grids(sheets), title="Coast", overrides=overrides, **options)


def problems(sheets, *overrides, **options):
    """Each problem's message by its place, such as Regions!D2."""
    with pytest.raises(InputError) as raised:
        read(sheets, *overrides, **options)
    return by_place(raised.value.problems)


def by_place(found):
    return {f"{problem.sheet}!{problem.cell}" if problem.cell else problem.sheet: problem.message for problem in found}


def meaning(study):
    """The problem that would be solved, worked out apart from the fingerprint."""
    tables, routes = study.tables, study.tables.routes
    frames = [frame.sort_values("ID").to_csv(index=False) for frame in (tables.regions, tables.stations)]
    pairs = routes and sorted(
        zip(tables.regions["ID"][routes.region], tables.stations["ID"][routes.station], routes.distance, strict=True)
    )
    scenarios = [(s.name, vars(s.settings) | {"title": "", "distances_file": None}) for s in study.scenarios]
    return frames, pairs, scenarios, None if tables.manual_plan is None else tables.manual_plan.to_csv()


CLEAN = meaning(read(coast()))


DOCS = Path(__file__).parents[2] / "docs"


def reference_page():
    return runpy.run_path(str(DOCS / "reference.py"))["reference_page"]()

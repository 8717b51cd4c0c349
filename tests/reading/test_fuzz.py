"""Whatever is read, the end is a study that can be trusted or an input error. VAXLOC_FUZZ sets the number of rounds."""

import datetime
import os
import random

import numpy as np
import pytest

from tests.reading.made import rewrite, write_folder, write_xlsb, write_xlsx
from tests.study.plans import PAIRS, coast, put, read, with_settings
from vaxloc.base.errors import InputError
from vaxloc.reading.cells import Formatted, Grid, Unreadable
from vaxloc.study.files import read_study
from vaxloc.study.schema import INPUT_SHEETS
from vaxloc.study.settings import SETTING_FIELDS

ROUNDS = int(os.environ.get("VAXLOC_FUZZ", 60))
NAMES = [f.name for f in (*SETTING_FIELDS.values(), *(column for sheet in INPUT_SHEETS for column in sheet.columns))]
ODD = [
    *(None, "", " ", 0, -1, 0.5, 1e308, float("inf"), float("nan"), 10**14, True, "none", "Total", "H1", "042", 7),
    *("1,234", "1..3", "..", "2;3", ",", ";", "=", "%", "(", "5 km", "1e999", "°", "\0", "\ud800", "x" * 500, "٣", "k"),
    *(
        "manual",
        "responsible",
        "closest in state",
        "cost",
        "yes",
        "closed",
        "hall",
        "Source: x",
        "ID=Name",
        "5 .",
        "1)",
    ),
    *(Unreadable("#N/A"), Formatted(0.2, "0%"), Formatted(-7.5, "000"), datetime.date(2020, 1, 1), datetime.time(1)),
]


def whole_plan(rng):
    matrix = [["Region", "H1", "H2", "C1"], ["042", 1, 2, 3], ["NA", 4, 5, 6], ["7", 7, 8, 9], ["K9", 1, 2, 3]]
    sheets = coast(
        Distances=rng.choice([PAIRS, matrix, []]),
        Scenarios=[["Scenario", "Assignment", "Max stations"], ["A", None, "1..2"], ["B", "manual"]],
        Manual_plan=[["Region", "Station", "People"], ["042", "H1", 5]],
    )
    return with_settings(put(sheets, "Stations", H1="Size", H2=1, H3=2, H4=3), Demand_basis="Population")


def disturb(rng, sheets):
    rows = rng.choice([rows for rows in sheets.values() if rows])
    row, how = rng.choice(rows), rng.randrange(8)
    if how < 4 and row:
        row[rng.randrange(len(row))] = rng.choice(NAMES if how == 0 else ODD)
    elif how == 4:
        rows.insert(rng.randrange(len(rows) + 1), rng.choice([list(row), rng.choices(ODD, k=rng.randrange(4))]))
    elif how == 5:
        rows.remove(row)
    elif how == 6:
        row.insert(rng.randrange(len(row) + 1), rng.choice(ODD))
    else:
        sheets["Settings"].append([rng.choice(NAMES), rng.choice(ODD)])


def outcome(reading, *arguments, **options):
    try:
        study = reading(*arguments, **options)
    except InputError as error:
        assert str(error)
        return "refused"
    regions, stations = study.tables.regions, study.tables.stations
    assert regions["ID"].is_unique and stations["ID"].is_unique and "" not in {*regions["ID"], *stations["ID"]}
    assert study.scenarios
    for settings in (scenario.settings for scenario in study.scenarios):
        demand = regions[settings.demand_basis if settings.doses else "Demand"].to_numpy()
        assert np.isfinite(demand).all() and demand.sum() > 0
        assert study.tables.routes or regions["Latitude"][demand > 0].notna().all()
        assert settings.assignment != "manual" or study.tables.manual_plan is not None
    assert study.grids
    return "read"


@pytest.mark.parametrize("seed", range(3))
def test_odd_cells(seed, tmp_path):
    rng, outcomes = random.Random(seed), set()
    for _ in range(ROUNDS):
        sheets = whole_plan(rng)
        for _ in range(rng.choice([1, 1, 2, 5])):
            disturb(rng, sheets)
        corner = rng.randrange(6), rng.randrange(8)
        merged = ((*corner, corner[0] + 2, corner[1]),) * (rng.random() < 0.1)
        overrides = [f"{rng.choice(NAMES)}={rng.choice(ODD)}"] * (rng.random() < 0.2)
        sheets = {name: Grid(name, rows, merged=merged, is_csv=rng.random() < 0.1) for name, rows in sheets.items()}
        outcomes.add(outcome(read, sheets, *overrides, folder=tmp_path))
    assert outcomes == {"read", "refused"}


def damage(rng, data):
    at = rng.randrange(len(data))
    junk = rng.choice([b"", rng.randbytes(2), b'"', b"<", b",", b"\n", b"9999999", b"-", data[at // 2 : at // 2 + 30]])
    return data[:at] + junk + data[at + rng.choice([0, 1, 1, 20, len(data)]) :]


@pytest.mark.parametrize("kind", ["xlsx", "xlsb", "zip", "csv"])
def test_damaged_files(kind, tmp_path):
    rng, outcomes = random.Random(kind), set()
    sheets = whole_plan(rng)
    path = write_xlsb(tmp_path / "a.xlsb", sheets, 1) if kind == "xlsb" else write_xlsx(tmp_path / "a.xlsx", sheets)
    original = path.read_bytes()
    for _ in range(ROUNDS):
        path.write_bytes(damage(rng, original) if kind == "zip" else original)
        if kind == "csv":
            file = write_folder(tmp_path / "csv", sheets) / f"{rng.choice(['Regions', 'Stations', 'Settings'])}.csv"
            file.write_bytes(damage(rng, file.read_bytes()))
        elif kind != "zip":
            part = rng.choice(["xl/workbook", "xl/s", *(f"xl/worksheets/sheet{n}" for n in (1, 2, 3))])
            rewrite(path, lambda data: damage(rng, data), part)
        outcomes.add(outcome(read_study, tmp_path / "csv" if kind == "csv" else path))
    assert "refused" in outcomes

"""The paper's eleven scenarios in one workbook: builds it, solves it, and prints our figures beside the paper's."""

from __future__ import annotations

import argparse
import json
import shutil
import subprocess
import sys
import time
from pathlib import Path

import germany
import pandas as pd

import vaxloc
from vaxloc.results.result import ObjectiveResult
from vaxloc.views.proof import gap
from vaxloc.workbook.template import write_template

PRACTICE, DEPARTMENT, HOSPITAL = "practice", "health department", "university hospital"
NEAREST_FIRST = {"Objective 1": "distance", "Objective 2": "stations"}
CREDIT = (
    "Scenarios: Leithäuser et al. 2020, doi 10.1101/2020.11.18.20234146. Municipalities: © Destatis 2020. "
    "Health departments: RKI, placed with GeoNames (CC BY 4.0). Hospitals: G-BA quality reports, via Klinik-DB. "
    "Borders: © GeoBasis-DE / BKG 2022, changed. The practices are synthetic."
)

# Each scenario's station type and settings, and what the paper's text says of it.
SCENARIOS = {
    "Responsible department": (DEPARTMENT, {"Assignment": "responsible"}, {"physicians": "2,193", "max": "128"}),
    "Closest department": (DEPARTMENT, {"Assignment": "closest"}, {"physicians": "2,191"}),
    "Fewest practices": (
        PRACTICE,
        {"Radius": 50, "Objective 1": "stations", "Objective 2": "distance"},
        {"stations": "2,000", "physicians": "2,000"},
    ),
    "Nearest practices": (PRACTICE, NEAREST_FIRST, {"stations": "about 7,000", "physicians": "about 7,000"}),
    "Closest hospital": (
        HOSPITAL,
        {"Assignment": "closest"},
        {"stations": "38", "physicians": "2,017", "median": "30", "max": "135"},
    ),
    "Hospital in state": (HOSPITAL, {"Assignment": "closest in state"}, {"physicians": "2,018"}),
    "Bounded hospitals": (
        HOSPITAL,
        {"Size tolerance %": 20} | NEAREST_FIRST,
        {"stations": "37", "physicians": "2,110"},
    ),
    "Radius 15 km": (DEPARTMENT, {"Radius": 15}, {"stations": "363", "physicians": "≤ 2,091"}),
    "Radius 30 km": (DEPARTMENT, {"Radius": 30}, {"stations": "220", "physicians": "≤ 2,091"}),
    "Radius 50 km": (
        DEPARTMENT,
        {"Radius": 50},
        {"stations": "81", "physicians": "≤ 2,091", "median": "25", "p75": "about 35"},
    ),
    "Radius 75 km": (DEPARTMENT, {"Radius": 75}, {"stations": "39", "physicians": "≤ 2,091"}),
}


def build(data: Path, plan: Path, time_limit: float) -> None:
    sites = [germany.health_departments(data), germany.university_hospitals(data), germany.practices(data)]
    rows = [{"Scenario": name, "Station type": kind, **rules} for name, (kind, rules, _) in SCENARIOS.items()]
    outline = shutil.copyfile(data / "germany" / "states.geojson", plan.with_name("states.geojson"))
    study = vaxloc.Study(
        regions=germany.municipalities(data),
        stations=pd.concat(sites, ignore_index=True),
        scenarios=pd.DataFrame(rows),
        title="Vaccinating Germany: the paper's eleven scenarios",
        doses=germany.DOSES,
        capacity_rule="whole physicians",
        time_limit=time_limit,
        outline_file=outline.name,
        credit=CREDIT,
    )
    write_template(plan, study.grids, notes=[CREDIT])


def table(scenarios: list[dict]) -> str:
    lines = [
        "| scenario | stations | physicians | median km | 75% within km | longest km | proven |",
        "| --- | ---: | ---: | ---: | ---: | ---: | --- |",
    ]
    for found in scenarios:
        ours, theirs = found | found["distance"], SCENARIOS[found["name"]][2]
        cells = [
            _figure(ours[key]) + (f" ({theirs[key]})" if key in theirs else "")
            for key in ("stations", "physicians", "median", "p75", "max")
        ]
        lines.append(f"| {' | '.join([found['name'], *cells, _proofs(found)])} |")
    return "\n".join(lines)


def _figure(value: float | None) -> str:
    if value is None:
        return "none"
    return f"{value:,}" if isinstance(value, int) else f"{value:.1f}"


def _proofs(found: dict) -> str:
    if not found["objectives"]:
        return "fixed rule" if found["status"] == "evaluated" else found["status"]
    parts = []
    for objective in found["objectives"]:
        if objective["proven"]:
            parts.append(objective["name"])
        elif (share := gap(ObjectiveResult(**objective))) is not None:
            parts.append(f"{objective['name']} to a gap of {share:.2%}")
    return ", ".join(parts) or "nothing"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    germany.add_data_argument(parser)
    parser.add_argument("--out", type=Path, default=Path("build", "paper"), help="the folder for workbook and report")
    parser.add_argument("--time-limit", type=float, default=90, help="seconds per scenario")
    options = parser.parse_args()
    start, plan = time.monotonic(), options.out / "paper.xlsx"
    options.out.mkdir(parents=True, exist_ok=True)
    build(options.data, plan, options.time_limit)
    done = subprocess.run([sys.executable, "-m", "vaxloc", "solve", plan, "--json"], stdout=subprocess.PIPE)
    if done.stdout:
        sys.stdout.reconfigure(encoding="utf-8")
        print(f"\nThe paper's figures are in brackets.\n\n{table(json.loads(done.stdout)['scenarios'])}")
    print(f"\n{time.monotonic() - start:.0f} s in all, with a time limit of {options.time_limit:g} s per scenario.")
    return done.returncode


if __name__ == "__main__":
    sys.exit(main())

"""Results that exercise the report."""

import math
from dataclasses import replace

import pandas as pd

from tests.results.made import NEARER, REGIONS, STATIONS, TRIPS, impossible, made
from vaxloc.results.result import ObjectiveResult
from vaxloc.results.tables import CLOSURES
from vaxloc.study.settings import Sweep

MARKUP = "</script><img src=x onerror=alert(1)>\"'&amp;{{7*7}}<!--"


def full(**rest):
    """With every optional section."""
    closures = [
        ("Base", "A", "West hall", 600, 18_000.0, 500, 0, "B", "East clinic", 550),
        ("Base", "B", "East clinic", 400, 6_000.0, 200, 0, "A", "West hall", 0),
    ]
    objectives = (ObjectiveResult("stations", 2, 2, True), ObjectiveResult("distance", 8250, 8200, False))
    fields = {"status": "feasible", "objectives": objectives, "settings": {"radius": 30}, "warnings": ("Dune is far.",)}
    return made(closures=pd.DataFrame(closures, columns=CLOSURES.headings), **{**fields, **rest})


def several():
    manual = made(TRIPS[:4], name="Today", status="evaluated", settings={"assignment": "manual"})
    return [
        full(),
        made(NEARER, name="Three stations"),
        replace(manual, warnings=("The plan leaves 50 people without a station.",)),
        impossible(),
    ]


def awkward(text=MARKUP):
    """The text in every place where a planner can type."""
    rest = {
        "regions": [(row[0], text, f"{row[2]}{text}", *row[3:]) for row in REGIONS],
        "stations": [(row[0], f"{text}{row[0]}", f"{row[2]}{text}", *row[3:]) for row in STATIONS],
        "settings": dict.fromkeys(("title", "credit", "distance_unit", "demand_basis", "outline_file"), text),
        "straight_lines": False,
        "warnings": (text,),
    }
    return [
        full(name=text, sweep=Sweep(text, text, f"{text}1"), **rest),
        made(NEARER, name=f"{text}2", sweep=Sweep(text, text, f"{text}2"), **rest),
        replace(impossible(f"{text}3"), reasons=(text,)),
    ]


def bare():
    """Only IDs and travel times: no names, states or coordinates."""
    return made(
        regions=[(row[0], "", "", math.nan, math.nan) for row in REGIONS],
        stations=[(row[0], "", "", math.nan, math.nan, 0, math.nan) for row in STATIONS],
        straight_lines=False,
        settings={"distance_unit": "min"},
    )

"""The settings by the question that they answer, and a unit and an example for what a planner fills in."""

from __future__ import annotations

from typing import NamedTuple

from vaxloc.reading.fields import Sheet
from vaxloc.study.schema import REGIONS, STATIONS


class Hint(NamedTuple):
    unit: str
    example: str
    is_required: bool = False  # in the usual plan; the help says what can stand in for it


_JOURNEY, _PER_PERIOD = "the Distance unit: km, or min with a Roads file", "people per period"
QUESTIONS: dict[str, dict[str, Hint]] = {
    "Start here: how many doses, and how far may people travel?": {
        "title": Hint("", "Autumn campaign"),
        "doses": Hint("doses per period", "2000", is_required=True),
        "radius": Hint(_JOURNEY, "15"),
        "vaccinations_per_physician": Hint(_PER_PERIOD, "300"),
        "period": Hint("", "week"),
    },
    "What matters most?": {
        "objective_1": Hint("", "stations"),
        "objective_2": Hint("", "distance"),
        "objective_3": Hint("", "physicians"),
        "coverage_distance": Hint(_JOURNEY, "10"),
        "cost_per_physician": Hint("money per period", "1500"),
        "cost_per_person_km": Hint("money", "0.3"),
    },
    "How many stations and staff can we have?": {
        "max_stations": Hint("stations", "12"),
        "max_physicians": Hint("physicians", "40"),
        "station_type": Hint("", "hall, clinic"),
        "capacity_rule": Hint("", "whole physicians"),
        "size_tolerance": Hint("percent", "20"),
    },
    "Who goes where?": {
        "assignment": Hint("", "closest"),
        "demand_basis": Hint("a column's heading", "Over 65"),
        "beyond_radius": Hint("", "stop"),
        "stay_in_state": Hint("", "yes"),
        "split_regions": Hint("", "no"),
    },
    "What if there is too little for everyone?": {
        "serve_at_least": Hint("percent", "95"),
        "compare_by": Hint("a column's heading", "Deprivation"),
        "mobile_teams": Hint("teams", "2"),
        "vaccinations_per_mobile_team": Hint(_PER_PERIOD, "120"),
        "visits_per_mobile_team": Hint("regions per period", "4"),
    },
    "When will we be done?": {
        "weeks": Hint("weeks", "26"),
        "start_date": Hint("", "2027-01-04"),
        "second_doses": Hint("", "hold back"),
        "weeks_from_delivery_to_use": Hint("weeks", "1"),
        "target": Hint("percent", "80"),
        "supply": Hint("percent", "50"),
    },
    "How do people travel?": {
        "distance_unit": Hint("", "mi"),
        "roads_file": Hint("a file's name", "county.osm.pbf"),
        "travel_by": Hint("", "foot"),
        "ferries": Hint("", "no"),
        "tracks": Hint("", "no"),
        "distances_file": Hint("a file's name", "times.csv"),
    },
    "What do readers see?": {
        "staff_name": Hint("", "nurse"),
        "doses_per_container": Hint("doses", "10"),
        "caveat": Hint("", "Halls not yet booked"),
        "credit": Hint("", "Census 2022"),
        "outline_file": Hint("a file's name", "borders.geojson"),
        "public_columns": Hint("columns' headings", "Address, Parking"),
    },
    "What else matters, and what may give way?": {
        "objective_4": Hint("", "longest distance"),
        "objective_5": Hint("", "coverage"),
        "objective_6": Hint("", "cost"),
        **{f"objective_{rank}_slack": Hint("percent", "10") for rank in range(1, 7)},
    },
    "How is it read and solved?": {
        "time_limit": Hint("seconds", "300"),
        "gap": Hint("percent", "1"),
        "solver": Hint("", "HiGHS"),
        "column_names": Hint("", "Name = Town"),
        "decimal_mark": Hint("", "comma"),
        "format_version": Hint("", ""),
    },
}

_NORTH, _EAST = "degrees north", "degrees east"
COLUMN_HINTS: dict[Sheet, dict[str, Hint]] = {
    REGIONS: {
        "ID": Hint("", "R1", is_required=True),
        "Name": Hint("", "Alder"),
        "State": Hint("", "West"),
        "Population": Hint("people", "30,000", is_required=True),
        "Latitude": Hint(_NORTH, "52.00", is_required=True),
        "Longitude": Hint(_EAST, "10.00", is_required=True),
    },
    STATIONS: {
        "ID": Hint("", "S1", is_required=True),
        "Name": Hint("", "Alder school"),
        "State": Hint("", "West"),
        "Capacity": Hint(_PER_PERIOD, "1,000"),
        "Latitude": Hint(_NORTH, "52.01", is_required=True),
        "Longitude": Hint(_EAST, "10.01", is_required=True),
    },
}

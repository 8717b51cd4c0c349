"""Teams with routes along the equator, where a kilometre takes a minute."""

import pandas as pd

import vaxloc
from tests.roads.maps import KM

VAN = {"Team": "Van", "People per day": 50, "Speed": 60, "Minutes per stop": 10, "Minutes per person": 2}


def routed_study(towns=None, halls=None, teams=(VAN,), **more):
    """Ash has the hall X. The others lie 20, 40 and 100 km to its east, and the closed hall Y 5 km before the last."""
    regions = {"ID": list("abcd"), "Name": ["Ash", "Birch", "Cedar", "Dale"], "State": list("WWEE")}
    regions |= {"Demand": [100, 50, 50, 30], "Latitude": 0, "Longitude": [20 + km * KM for km in (0, 20, 40, 100)]}
    stations = {"ID": ["X", "Y"], "Name": ["Xhall", "Yhall"], "Latitude": 0, "Longitude": [20, 20 + 95 * KM]}
    stations["Status"] = [None, "closed"]
    usual = {"format_version": 2, "radius": 10, "team_days": 2, "time_limit": 4}
    frames = pd.DataFrame(regions | (towns or {})), pd.DataFrame(stations | (halls or {}))
    return vaxloc.Study(*frames, teams=list(teams), **usual | more)


def routed(**more):
    (result,) = vaxloc.solve(routed_study(**more), jobs=1)
    return result


def two_bases(**more):
    """Van 1 goes from X to Birch and to Cedar, on a day each. Bike 1 goes from Y to Dale."""
    bike = VAN | {"Team": "Bike", "Base": "Y", "Number": 1, "Speed": 15, "Hours per day": 2}
    return routed(teams=[VAN | {"Base": "X", "Number": 1}, bike], **more)

"""Three towns and three halls on a road, with distances that can be added up in the head."""

import pandas as pd

import vaxloc
from vaxloc.planning.scenario import solve_scenario

TOWNS = {"ID": ["a", "b", "c"], "Name": ["Ash", "Birch", "Cedar"], "State": ["N", "N", "S"], "Demand": [120, 30, 50]}
HALLS = {"ID": ["X", "Y", "Z"], "Name": ["Xhall", "Yhall", "Zhall"], "State": ["N", "S", "S"]}
ROADS = [[1, 10, 30], [8, 2, 20], [25, 15, 3]]


def solved(towns=None, halls=None, roads=ROADS, stop=None, progress=None, **settings):
    regions, stations = pd.DataFrame(TOWNS | (towns or {})), pd.DataFrame(HALLS | (halls or {}))
    distances = pd.DataFrame(roads, regions["ID"].tolist(), stations["ID"].tolist())
    study = vaxloc.Study(regions, stations, distances=distances, **{"vaccinations_per_physician": 100} | settings)
    return solve_scenario(study.tables, study.scenarios[0], stop=stop, progress=progress)


def journeys(result):
    return {(row.Region, row.Station): row.People for row in result.assignments.itertuples()}

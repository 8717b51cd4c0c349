"""How tests draw each restriction."""

import numpy as np

from vaxloc.engine.restrictions.areas import PhysiciansByArea, StationsByArea
from vaxloc.engine.restrictions.detour import MaxDetour
from vaxloc.engine.restrictions.splits import SmallestSplit


def _by_area(kind, problem, random):
    areas, area = np.unique(random.integers(0, 2, problem.stations), return_inverse=True)
    low = random.choice([0, 1, 1, 2], len(areas)).clip(max=np.bincount(area))
    return kind(area, low, low + random.integers(0, 3, len(areas)))


DRAWS = {
    "max detour": lambda problem, random: MaxDetour(problem.reach, random.choice([0, 0, 5])),
    "smallest split": lambda problem, random: SmallestSplit(int(random.integers(2, 4))),
    "stations by area": lambda problem, random: _by_area(StationsByArea, problem, random),
    "physicians by area": lambda problem, random: _by_area(PhysiciansByArea, problem, random),
}

"""How tests draw each restriction, and one that vaxloc does not offer, so that staff is read too."""

import numpy as np

from vaxloc.engine.model.restriction import Reads
from vaxloc.engine.restrictions.areas import ByArea, StationsByArea
from vaxloc.engine.restrictions.detour import MaxDetour
from vaxloc.engine.restrictions.splits import SmallestSplit


class PhysiciansByArea(ByArea):
    name = "physicians by area"
    reads = Reads.STAFF

    def breach(self, plan, opened, physicians):
        return self.breach_of(physicians)

    def rows(self, unknowns):
        return self.rows_of(unknowns.physicians)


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

"""The peer: the textbook programs, written straight against HiGHS with all the cores. Of vaxloc it uses only the input.

With x_i open, y_i physicians and s_ij the share of region j at station i, the strong formulation is

    Σ_i s_ij = 1     s_ij ≤ x_i     minimum_i · x_i ≤ Σ_j d_j · s_ij ≤ capacity_i · x_i     Σ_j d_j · s_ij ≤ b · y_i

Shares are continuous unless regions must stay whole, so the peer may split a person, which can only favour it.
Pure maximal covering gets the far smaller program of Church and ReVelle. With u_ij for a pair in use, the rules for
publishing are

    x_i + Σ s_kj ≤ 1  over the k more than Max detour beyond i        min(Smallest split / d_j, 1) · u_ij ≤ s_ij ≤ u_ij
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace

import highspy
import numpy as np
import psutil
from scipy import sparse

import vaxloc
from vaxloc.planning.setup import Setup
from vaxloc.results.result import ObjectiveResult

SHARE_OF_TIME = 0.6  # of what is left, while other objectives wait
SAME_DISTANCE = 1e-9
NOISE = 1e-6  # HiGHS stops at this absolute gap
COUNTS = ("stations", "physicians", "coverage", "new stations")
MAXIMISED = ("coverage", "turnout")


class Program:
    """A mixed-integer program in HiGHS, built in blocks. It minimises."""

    def __init__(self, gap: float) -> None:
        self.highs = highspy.Highs()
        options = {"output_flag": False, "threads": psutil.cpu_count(), "parallel": "on", "mip_rel_gap": gap}
        for option, value in options.items():
            self.highs.setOptionValue(option, value)

    @property
    def width(self) -> int:
        return self.highs.getNumCol()

    def columns(self, count: int, lower=0.0, upper=1.0, *, whole: bool = False) -> np.ndarray:
        added = np.arange(self.width, self.width + count, dtype=np.int32)
        self.highs.addVars(count, np.full(count, lower, float), np.full(count, upper, float))
        self.highs.changeColsIntegrality(count, added, np.full(count, whole, np.uint8))
        return added

    def rows(self, count: int, *terms: tuple, lower=-np.inf, upper=np.inf) -> None:
        """Each term is (rows, columns, coefficients), which broadcast against each other."""
        row, column, value = map(np.concatenate, zip(*(np.broadcast_arrays(*term) for term in terms), strict=True))
        matrix = sparse.csr_array((value.astype(float), (row, column)), (count, self.width))
        matrix.eliminate_zeros()
        sides = np.full(count, lower, float), np.full(count, upper, float)
        self.highs.addRows(count, *sides, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)

    def at_most(self, smaller: np.ndarray, larger: np.ndarray, times=1.0) -> None:
        each = np.arange(len(smaller))
        self.rows(len(each), (each, smaller, times), (each, larger, -1), upper=0)

    def minimise(self, costs: np.ndarray, start: np.ndarray | None, seconds: float) -> tuple[np.ndarray | None, float]:
        """The best solution, if any, and the bound."""
        every = np.arange(self.width, dtype=np.int32)
        self.highs.changeColsCost(self.width, every, costs)
        if start is not None:
            self.highs.setSolution(self.width, every, start)
        self.highs.setOptionValue("time_limit", seconds)
        self.highs.run()
        info = self.highs.getInfo()
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        return np.array(self.highs.getSolution().col_value) if found else None, info.mip_dual_bound


class Location(Program):
    """The strong formulation."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup.settings.gap / 100)
        self.setup, self.problem = setup, setup.problem()
        problem, settings, pairs = self.problem, setup.settings, self.problem.reach.pairs
        self.region, self.station, self.distance = pairs.region, pairs.station, pairs.distance
        self.people, self.bounded = problem.demand[self.region], _has_bounds(problem)
        names, each = dict(settings.objectives), np.arange(len(problem.capacity))
        self.staffed = (
            "physicians" in names
            or settings.max_physicians is not None
            or (("cost" in names or settings.budget is not None) and settings.cost_per_physician > 0)
        )
        self.open = self.columns(len(each), lower=problem.must_open, whole=True)
        self.share = self.columns(len(self.region), whole=not problem.split)
        self.rows(len(problem.demand), (self.region, self.share, 1), lower=1, upper=1)
        self.at_most(self.share, self.open[self.station])
        load = self.station, self.share, self.people
        if (problem.capacity < problem.demand.sum()).any():
            self.rows(len(each), load, (each, self.open, -problem.capacity), upper=0)
        if problem.minimum.any():
            self.rows(len(each), load, (each, self.open, -problem.minimum), lower=0)
        if settings.max_stations is not None:
            self.rows(1, (0, self.open, 1), upper=settings.max_stations)
        if self.staffed:
            most = np.ceil(problem.capacity / problem.per_physician)
            self.physicians = self.columns(len(each), upper=most, whole=True)
            self.rows(len(each), load, (each, self.physicians, -problem.per_physician), upper=0)
        if settings.max_physicians is not None:
            self.rows(1, (0, self.physicians, 1), upper=settings.max_physicians)
        self.longest = self.used = None
        if "longest distance" in names:
            self._add_longest()
        if settings.max_detour is not None:
            self._add_detour(settings.max_detour)
        if settings.smallest_split > 1:
            self._add_smallest_split(settings.smallest_split)
        if settings.min_stations_per_area:
            area, fewest = setup.area_limits.of_station, np.append(setup.area_limits.fewest, 0)
            self.rows(len(fewest), (area, self.open, 1), lower=fewest)
            self.rows(len(each), load, (each, self.open, -1), lower=0)  # an idle station does not count
        if settings.budget is not None:
            self.keep("cost", settings.budget)

    def _add_detour(self, most: float) -> None:
        pairs = np.arange(len(self.region))
        others = np.searchsorted(self.region, self.region, side="right") - pairs
        near = np.repeat(pairs, others)
        far = near + np.arange(len(near)) - np.repeat(np.cumsum(others) - others, others)
        is_beyond = self.distance[far] > self.distance[near] + most + SAME_DISTANCE
        beyond = near[is_beyond], self.share[far[is_beyond]], 1
        self.rows(len(pairs), (pairs, self.open[self.station], 1), beyond, upper=1)

    def _add_smallest_split(self, people: int) -> None:
        if self.used is None:
            self.used = self.columns(len(self.share), whole=True)
            self.at_most(self.share, self.used)
        self.at_most(self.used, self.share, np.minimum(people / self.people, 1))

    def _add_longest(self) -> None:
        self.longest, regions = self.columns(1, upper=np.inf), np.arange(len(self.problem.demand))
        if self.problem.split and (self.bounded or self.staffed):
            # A split region's mean journey would hide its longest one.
            self.used = self.columns(len(self.share), whole=True)
            self.at_most(self.share, self.used)
            self.at_most(self.used, self.longest, self.distance)
        else:
            self.rows(len(regions), (self.region, self.share, self.distance), (regions, self.longest, -1), upper=0)

    def costs(self, name: str) -> np.ndarray:
        costs, settings = np.zeros(self.width), self.setup.settings
        match name:
            case "stations":
                costs[self.open] = 1
            case "physicians":
                costs[self.physicians] = 1
            case "distance":
                costs[self.share] = self.people * self.distance
            case "longest distance":
                costs[self.longest] = 1
            case "coverage":
                costs[self.share] = -self.people * (self.distance <= settings.coverage_distance + SAME_DISTANCE)
            case "cost":
                costs[self.open] = self.setup.stations["Opening cost"].fillna(0)
                costs[self.share] = settings.cost_per_person_km * self.people * self.distance
                if self.staffed:
                    costs[self.physicians] = settings.cost_per_physician
            case "new stations":
                costs[self.open] = ~self.setup.in_force.is_used
            case "people moved":
                costs[self.share] = self.people * self.setup.in_force.moving.of(self.problem.reach.pairs)
            case "turnout":
                costs[self.share] = -self.people * np.interp(self.distance, *self.setup.turnout)
            case _:
                raise ValueError(f"The textbook program has no objective {name}.")
        return costs

    def tidied(self, solution: np.ndarray) -> np.ndarray:
        """Without the idle stations, spare physicians and detours that an unfinished search leaves."""
        problem, tidy = self.problem, np.zeros(self.width)
        share = solution[self.share] * (solution[self.open] > 0.5)[self.station]
        if not (self.bounded or self.staffed):
            offered = np.flatnonzero(solution[self.open][self.station] > 0.5)
            offered = offered[np.argsort(self.distance[offered], kind="stable")]
            share = np.zeros_like(share)
            share[offered[np.unique(self.region[offered], return_index=True)[1]]] = 1
        if self.used is not None:
            share = share * (solution[self.used] > 0.5)
        tidy[self.share] = share = share * (share > 1e-9) if problem.split else share.round()
        load = np.bincount(self.station, share * self.people, len(self.open))
        tidy[self.open] = (load > 0) | problem.must_open
        if self.staffed:
            needed = np.ceil(load / problem.per_physician - 1e-9)
            tidy[self.physicians] = np.minimum(needed, solution[self.physicians].round())
        if self.longest is not None:
            tidy[self.longest] = self.distance[share > 0].max()
        if self.used is not None:
            tidy[self.used] = share > 0
        return tidy

    def keep(self, name: str, most: float) -> None:
        """Holds the later objectives to what this one reached."""
        if name == "longest distance":
            far = self.share[self.distance > most + SAME_DISTANCE]
            self.highs.changeColsBounds(len(far), far, np.zeros(len(far)), np.zeros(len(far)))
        else:
            self.rows(1, (0, np.arange(self.width), self.costs(name)), upper=most + 1e-9 * abs(most))


class MaximalCovering(Program):
    """Church and ReVelle: a region counts if a station near it is open."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup.settings.gap / 100)
        near = replace(setup.settings, radius=setup.settings.coverage_distance, beyond_radius="stop")
        problem = Setup.of(setup.tables, near).problem()
        self.pairs, self.demand, each = problem.reach.pairs, problem.demand, np.arange(len(problem.demand))
        self.open = self.columns(len(problem.capacity), lower=problem.must_open, whole=True)
        self.covered = self.columns(len(each))
        self.rows(len(each), (each, self.covered, 1), (self.pairs.region, self.open[self.pairs.station], -1), upper=0)
        if near.max_stations is not None:
            self.rows(1, (0, self.open, 1), upper=near.max_stations)

    @staticmethod
    def fits(setup: Setup) -> bool:
        settings = setup.settings
        anywhere = setup.tables.routes is None and settings.radius is None and not settings.stay_in_state
        alone = [name for name, _ in settings.objectives] == ["coverage"]
        return alone and anywhere and settings.max_physicians is None and not _has_bounds(setup.problem())

    def costs(self, name: str) -> np.ndarray:
        return np.concatenate([np.zeros(len(self.open)), -self.demand])

    def tidied(self, solution: np.ndarray) -> np.ndarray:
        opened = solution[self.open].round()
        covered = np.bincount(self.pairs.region, opened[self.pairs.station], len(self.demand)) > 0
        return np.concatenate([opened, covered])


def _has_bounds(problem) -> bool:
    return bool(problem.minimum.any() or (problem.capacity < problem.demand.sum()).any())


def with_textbook(study: vaxloc.Study, start: Callable[[], None]) -> Iterator[tuple[ObjectiveResult, ...]]:
    """Objective after objective, each from the plan before. Yields the plan's standing after each."""
    settings = study.scenarios[0].settings
    start()
    deadline, setup = time.monotonic() + settings.time_limit, Setup.of(study.tables, settings)
    program = MaximalCovering(setup) if MaximalCovering.fits(setup) else Location(setup)
    costs = {name: program.costs(name) for name, _ in settings.objectives}
    plan, bounds = None, dict.fromkeys(costs, -math.inf)
    for rank, (name, slack) in enumerate(settings.objectives, 1):
        left, others_wait = deadline - time.monotonic(), rank < len(costs)
        if left <= 0:
            return
        found, bounds[name] = program.minimise(costs[name], plan, left * SHARE_OF_TIME if others_wait else left)
        if found is not None:
            found = program.tidied(found)
            plan = found if plan is None or costs[name] @ found <= costs[name] @ plan else plan
        if plan is None:
            continue
        yield tuple(_standing(each, float(costs[each] @ plan), bounds[each], settings.gap / 100) for each in costs)
        if others_wait:
            value = costs[name] @ plan
            program.keep(name, value + slack / 100 * abs(value))


def _standing(name: str, value: float, bound: float, gap: float) -> ObjectiveResult:
    sign = -1 if name in MAXIMISED else 1
    if not math.isfinite(bound):
        return ObjectiveResult(name, sign * value, None, False)
    if name in COUNTS:
        bound = math.ceil(bound - 1e-3)
    return ObjectiveResult(name, sign * value, sign * bound, value - bound <= max(gap, 1e-7) * abs(value) + NOISE)

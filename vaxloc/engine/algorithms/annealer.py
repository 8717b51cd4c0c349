"""Sets up the compiled annealing over stations and physicians, and reads plans from it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vaxloc.base.arrays import Floats, Ints, Mask, ceil_div, least
from vaxloc.engine.algorithms.candidates import Adjacency
from vaxloc.engine.algorithms.flow import cheapest_flow
from vaxloc.engine.algorithms.rounding import rounded_staff
from vaxloc.engine.compiled.annealing import WALK, Walk, anneal, settle
from vaxloc.engine.compiled.jit import Records, records
from vaxloc.engine.compiled.knapsack import BID
from vaxloc.engine.compiled.restricting import AREA, SITE, Restrictions
from vaxloc.engine.compiled.shortest_paths import ARC, EDGE, KEPT_EDGES, REGION, STATION, TOTALS, FlowNetwork
from vaxloc.engine.interface.method import Budget
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.model.restriction import Counts, Restriction
from vaxloc.engine.presolve.aggregation import Groups

# The least penalty for an unserved person, in the whole numbers that costs are rounded to.
_PENALTY = 2.0**32


def _can_keep(restriction: Restriction) -> bool:
    return bool(np.isfinite(restriction.longest_detour)) or restriction.station_counts is not None


def kept_by_annealing(problem: Problem) -> tuple[Restriction, ...]:
    """The restrictions that the problem's best heuristics keep by themselves."""
    is_annealed = problem.is_classic and problem.has_bounds and problem.split
    return tuple(filter(_can_keep, problem.restrictions)) if is_annealed else ()


def _annealed(problem: Problem) -> Problem:
    """Regions may be split. A station counts for its area only if it serves someone."""
    kept, minimum = tuple(filter(_can_keep, problem.restrictions)), problem.minimum
    if problem.stations_demanded:
        minimum = np.maximum(minimum, ~problem.must_open)
    return replace(problem, split=True, restrictions=kept, minimum=minimum)


def _restrictions(problem: Problem, pairs: Pairs, regions: Records, nearest_first: Records) -> Restrictions:
    bars_from = np.zeros(0, dtype=np.int32)
    if np.isfinite(detour := min((each.longest_detour for each in problem.restrictions), default=np.inf)):
        # Each earlier region's list ends in an arc to the dummy, which no pair stands for.
        arc, bars_from = nearest_first[np.arange(len(pairs)) + pairs.region], np.zeros_like(nearest_first)
        bars_from[arc] = pairs.first_beyond(pairs.region, pairs.distance + detour) + pairs.region
    anyhow = Counts(np.zeros(problem.stations, dtype=np.int64), np.array([0]), np.array([problem.stations]))
    counts = next((each.station_counts for each in problem.restrictions if each.station_counts), anyhow)
    sites = records(SITE, problem.stations, area=counts.area)
    areas = records(AREA, len(counts.low), fewest=counts.low, most=counts.high.clip(max=problem.stations))
    return Restrictions(nearest_first, bars_from, regions["last"] - 1, sites, areas, counts.low.sum(keepdims=True))


class Annealer:
    """Values and temperatures are in the goal's units; where the goal is nothing, in unserved people."""

    def __init__(
        self, problem: Problem, pairs: Pairs, goal: Goal, budget: Budget, hardness: float = 1, *, coarse: bool = False
    ) -> None:
        """Regions may be split, and merge where they are alike: if `coarse`, wherever they have the same stations.

        At a `hardness` of 1, an unserved person costs twice the longest detour.
        """
        groups = Groups.of(_annealed(problem), () if coarse else (goal,), pairs, fixing=False)
        if coarse:
            cost = groups.added_up(pairs, goal.travel(pairs) * problem.demand[pairs.region])
            cost /= groups.demand[groups.pairs.region]
        else:
            cost = groups.cost(goal)
        self.groups, self.problem, self.goal, self.budget = groups, groups.problem, goal, budget
        self.is_coarse = coarse
        problem, pairs, n, m = self.problem, groups.pairs, len(groups.demand), self.problem.stations
        nearest = least(pairs.region, cost, n)
        self.detour = cost - nearest[pairs.region]
        per_person = goal.opening / problem.capacity.clip(min=1) + goal.wages / problem.per_physician
        dearest = float(self.detour.max() + np.median(per_person[problem.can_serve]))
        self.scale = _PENALTY / (2 * hardness * dearest or 1)

        order = np.argsort(np.append(pairs.region, np.arange(n)), kind="stable")
        region, station = np.append(pairs.region, np.arange(n))[order], np.append(pairs.station, np.full(n, m))[order]
        shape = Adjacency(region, station, n, m + 1)
        self.pair_of_arc, size = order[shape.by_column], len(order)
        whole_cost = np.append(np.rint(self.detour * self.scale), np.full(n, _PENALTY))[self.pair_of_arc]
        arcs = records(ARC, size, region=region[shape.by_column], station=station[shape.by_column], cost=whole_cost)
        arcs["saved_flow"], arcs["live_at"] = -1, shape.by_column
        nearest_first = np.empty(size, dtype=np.int32)
        nearest_first[shape.by_column] = np.arange(size)
        regions = records(REGION, n, demand=groups.demand, least_penalty=_PENALTY, **shape.row_spans)
        stations = records(STATION, m + 1, per_physician=np.append(problem.per_physician, 1), **shape.column_spans)
        self.stations, self.dummy = stations[:m], stations[m:]
        self.stations["minimum"], self.stations["capacity"] = problem.minimum, problem.capacity
        self.stations["fixed"], self.stations["opening"] = problem.must_open, goal.opening * self.scale
        totals = records(TOTALS, 1)
        lists = {
            name: np.zeros(m + 1, dtype=np.int32)
            for name in ("opened", "dirty", "touched_stations", "frontier", "scanned")
        }
        lists |= {
            "live": nearest_first.copy(),
            "used": np.zeros(size, dtype=np.int32),
            "touched_arcs": np.zeros(size, dtype=np.int32),
        }
        edges = records(EDGE, (m + 1) * (2 * KEPT_EDGES + 1))
        self.net = FlowNetwork(arcs, regions, stations, totals, edges=edges, bids=records(BID, n), **lists)
        settings = budget.parameters.annealing
        self.rules = records(WALK, 1, calm_period=settings.period, penalty_kept=settings.penalty_kept)
        self.rules["near_share"], self.rules["resize_share"] = settings.near_share, settings.resize_share
        self.rules["staff_near_share"] = settings.staff_near_share
        kept = _restrictions(problem, pairs, regions, nearest_first)
        self.walk = Walk(self.rules, kept, np.zeros(size, dtype=np.int32), np.zeros(size, dtype=np.int64))

    def place(self, opened: Mask, staff: Ints | None = None) -> None:
        """Starts from these stations. With `staff`, physicians are counted and moved."""
        problem, stations, m = self.problem, self.stations, self.problem.stations
        opened = (opened & problem.can_serve) | problem.must_open
        self.rules["staffed"], self.rules["best"] = staff is not None, np.inf
        self.rules["paid"] = staff is not None and self.goal.counts_staff
        stations["wage"] = np.rint(self.goal.wages * self.scale) * self.rules["paid"]
        self.net.totals["wages"] = stations["wage"] @ stations["staff"]
        staff = ceil_div(problem.capacity, problem.per_physician) if staff is None else staff
        stations["price"] *= stations["open"]
        if not self.dummy["open"]:
            stations["price"] = self._prices(opened, staff)
            self._open_dummy()
        changing = np.flatnonzero(opened | stations["open"][:m])
        work = self.budget.parameters.cycles.most_work // 20
        staff = np.where(opened, staff, -1)[changing]
        while not settle(self.budget.clock, self.net, self.walk.kept, changing, staff, work):
            self.budget.clock.check()

    def _prices(self, opened: Mask, staff: Ints) -> Floats:
        """From scratch, cost scaling is far quicker than shortest paths."""
        problem, live = self.problem, opened[self.groups.pairs.station]
        high = np.minimum(problem.capacity, staff * problem.per_physician) * opened
        flow = cheapest_flow(
            self.groups.pairs[live], self.detour[live], self.groups.demand, problem.minimum * opened, high
        )
        return np.rint(flow.prices * self.scale) * opened if flow else np.zeros(len(opened))

    def _open_dummy(self) -> None:
        net, regions = self.net, self.net.regions
        own, displaced = net.live[regions["last"] - 1], net.live[regions["first"]]
        net.live[regions["last"] - 1], net.arcs["live_at"][displaced] = displaced, regions["last"] - 1
        net.live[regions["first"]], net.arcs["live_at"][own] = own, regions["first"]
        regions["live"], self.dummy["open"], self.dummy["high"] = 1, True, 2**60
        net.opened[0], net.totals["opened"] = self.problem.stations, 1

    def soften(self, share: float) -> None:
        """Sets every penalty back, to this share of its usual size. It takes effect with the next `place`."""
        self.net.regions["least_penalty"] = self.net.arcs["cost"][self.dummy["first"][0] :] = np.rint(share * _PENALTY)

    def steer(self, stations: int, physicians: float, station_share: float, unit: float = 0) -> None:
        """Sets the limits and the share of moves that are of stations. Without staff, penalties rise in the `unit`."""
        settings, rules = self.budget.parameters.annealing, self.rules
        rules["most_stations"], rules["most_physicians"] = stations, min(physicians, 2**60)
        rules["station_share"], rules["period"] = station_share, settings.period
        rules["penalty_step"] = settings.penalty_step * unit * self.scale
        if rules["staffed"]:
            rules["penalty_step"] = settings.staff_penalty_step * self.problem.usual_load * _PENALTY
            rules["period"] = settings.staff_period

    def hold(self, staying: Mask) -> None:
        """These stations may not close."""
        self.stations["fixed"] = self.problem.must_open | staying

    def value_at(self, opened: Mask) -> float:
        """Starts from these stations, with a penalty so high that everyone is served who can be."""
        self.soften(1000)
        self.place(opened)
        self.run(0.0, 0, 0)
        return self.best

    def forget(self) -> None:
        """So that the best to come is a new one."""
        self.rules["best"] = np.inf

    def run(self, temperature: float, work: int, seed: int, *, until_feasible: bool = False) -> None:
        self.rules["enough"] = 1e300 if until_feasible else -np.inf
        anneal(self.budget.clock, self.net, self.walk, temperature * self.scale, work, seed)

    @property
    def work(self) -> int:
        return int(self.net.totals["work"][0])

    @property
    def opened(self) -> Mask:
        return np.array(self.stations["open"])

    @property
    def staffed(self) -> bool:
        return bool(self.rules["staffed"][0])

    @property
    def found(self) -> bool:
        """Whether everyone has been served at some time since `place`."""
        return bool(np.isfinite(self.rules["best"][0]))

    @property
    def travel(self) -> float:
        """The detours now, with the penalties."""
        return float(self.net.totals["dual"][0] / self.scale)

    @property
    def best(self) -> float:
        """The least value since `place` at which everyone was served."""
        return float(self.rules["best"][0] / self.scale)

    def best_plan(self) -> Plan | None:
        if not self.found:
            return None
        people, count = np.zeros(len(self.groups.pairs), dtype=np.int64), self.rules["best_arcs"][0]
        people[self.pair_of_arc[self.walk.best_arcs[:count]]] = self.walk.best_flows[:count]
        return self.groups.scatter(people)

    def rounded_staff(self, physicians: float) -> Ints | None:
        """For the present loads, at most so many."""
        problem, opened = self.problem, self.opened
        bounds = problem.minimum * opened, problem.capacity * opened
        return rounded_staff(self.stations["load"], *bounds, problem.per_physician, physicians)

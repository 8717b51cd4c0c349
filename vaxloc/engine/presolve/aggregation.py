"""Fewer regions for the same problem.

A region with one station has no choice to make: it becomes part of that station's fixed load. Regions that may be
split, and that have the same stations at the same costs, are interchangeable and become one group.

A restriction is shown the fixed journeys with the others, so it only stops the merging, and that only where it reads
journeys: two regions that trade places change no station's load.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vaxloc.base.arrays import Floats, Ints, Mask, mask_of, run_starts, sums_before, totals, whole_totals
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Pairs, Plan, pair_keys
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.model.restriction import Reads


@dataclass(frozen=True, eq=False)
class Groups:
    problem: Problem
    pairs: Pairs  # from groups to stations, with the distances of each group's first region
    demand: Ints
    group: Ints  # of each region; -1 for one without a choice
    fixed: Plan  # the regions without a choice

    @staticmethod
    def of(
        problem: Problem,
        goals: tuple[Goal, ...],
        pairs: Pairs,
        plan: Plan | None = None,
        *,
        fixing: bool = True,
        freed: Mask | None = None,
    ) -> Groups:
        """The regions choose among the pairs; one that has none of them stays as it is in the plan, unless freed."""
        choices = np.bincount(pairs.region, minlength=problem.regions)
        # Under shortage, one station still leaves the choice of not going.
        choosing = choices > 1 if fixing and problem.is_classic else choices > 0
        if freed is not None:
            choosing |= freed
        merging = problem.split and not problem.teams.people and not problem.reads & Reads.JOURNEYS
        kind = signatures(pairs, problem.regions, goals) if merging else np.arange(problem.regions)
        if merging and problem.may_leave:
            kind ^= _scramble(-1 - problem.service(*goals[:1]).area)
        regions = np.flatnonzero(choosing if plan else choosing | (choices == 0))
        _, first, inverse = np.unique(kind[regions], return_index=True, return_inverse=True)
        group, leads = np.full(problem.regions, -1), mask_of(regions[first], problem.regions)
        group[regions] = np.argsort(np.argsort(first))[inverse]
        kept, alone = pairs[leads[pairs.region]], pairs[~choosing[pairs.region]]
        demand = whole_totals(group[regions], problem.demand[regions], len(first))
        fixed = Plan(alone, problem.demand[alone.region])
        if plan:
            stays = ~choosing & (choices == 0)
            staying = Plan.on(plan.pairs, plan.people * stays[plan.pairs.region])
            fixed = fixed.joined(replace(staying, visits=None if plan.visits is None else plan.visits * stays))
        return Groups(problem, Pairs(group[kept.region], kept.station, kept.distance), demand, group, fixed)

    @cached_property
    def leaders(self) -> Ints:
        """Each group's first region."""
        members = np.flatnonzero(self.group >= 0)
        return members[np.unique(self.group[members], return_index=True)[1]]

    def cost(self, goal: Goal) -> Floats:
        """For one person along each of the groups' pairs."""
        return goal.travel(replace(self.pairs, region=self.leaders[self.pairs.region]))

    def gather(self, plan: Plan) -> Ints:
        """The plan's people on the groups' pairs."""
        return self.added_up(plan.pairs, plan.people).astype(np.int64)

    def added_up(self, pairs: Pairs, values: Ints | Floats) -> Floats:
        """The values of the regions' pairs, on the groups' pairs."""
        group = self.group[pairs.region]
        keys, wanted = self.pairs.keys, pair_keys(group, pairs.station)[group >= 0]
        if not len(keys):
            return np.zeros(0)
        order = np.argsort(keys)
        at = order[np.searchsorted(keys, wanted, sorter=order).clip(max=len(keys) - 1)]
        return totals(at, values[group >= 0] * (keys[at] == wanted), len(keys))

    def scatter(self, people: Ints, visits: Ints | None = None) -> Plan:
        """The plan in which each group's regions take its journeys in turn, as far as they go."""
        regions = np.argsort(self.group, kind="stable")[(self.group < 0).sum() :]
        pairs, people = self.pairs[people > 0], people[people > 0]
        firsts = (np.cumsum(self.demand) - self.demand)[pairs.region] + sums_before(pairs.region, people)
        region_ends, journey_ends = np.cumsum(self.problem.demand[regions]), firsts + people
        ends = np.union1d(region_ends, journey_ends)
        journey = np.searchsorted(journey_ends, ends)
        sizes = np.diff(ends, prepend=0) * (np.append(firsts, ends.max(initial=0))[journey] < ends)
        region, station = regions[np.searchsorted(region_ends, ends[sizes > 0])], pairs.station[journey[sizes > 0]]
        sent = Plan.of(region, station, self.problem.reach.distance(region, station), sizes[sizes > 0])
        if visits is not None:
            sent = replace(sent, visits=whole_totals(self.leaders, visits, self.problem.regions))
        return sent.joined(self.fixed)


def signatures(pairs: Pairs, regions: int, goals: tuple[Goal, ...] = ()) -> Ints:
    """A 64-bit hash of each region's stations and of what each costs it."""
    hashed = _scramble(pairs.station + 1)
    for goal in goals:
        if goal.journey:
            hashed = _scramble(hashed ^ (goal.travel(pairs) + 0.0).view(np.int64))
    found, starts = np.zeros(regions, dtype=np.int64), run_starts(pairs.region)
    if len(starts):
        found[pairs.region[starts]] = np.add.reduceat(hashed, starts)
    return found


def _scramble(values: Ints) -> Ints:
    """The finalizer of Steele, Lea and Flood's SplitMix64."""
    bits = values.view(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(factor)
    scrambled: Ints = (bits ^ (bits >> np.uint64(31))).view(np.int64)
    return scrambled

"""Mends a plan that breaks nothing but restrictions.

1. A goal without journeys leaves people going anywhere. Where restrictions read journeys, those are shortened first.
2. Each restriction has its own quick try.
3. The program of `formulation/elastic.py` is solved for a window around some of the breaches, with the rest of the plan
   fixed. While the breaches get fewer, a window takes on more of them at once. When they do not, it has one and widens,
   until it is the whole map or too large.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from vaxloc.base.arrays import Floats, Ints, Mask, mask_of
from vaxloc.engine.formulation.elastic import least_breach
from vaxloc.engine.interface.method import PAUSE, Budget, Incumbent, Method, Restart, Steps, Taken
from vaxloc.engine.interface.task import Draft, Task
from vaxloc.engine.model.features import EVERY_FEATURE
from vaxloc.engine.model.goal import Goal, plain_distance
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.engine.model.problem import Limit, Problem
from vaxloc.engine.model.restriction import Breach, Reads
from vaxloc.engine.model.verify import breach_of, fault
from vaxloc.engine.presolve.aggregation import Groups
from vaxloc.engine.solvers.milp import Effort


def mending(
    problem: Problem,
    goal: Goal,
    plan: Plan,
    budget: Budget,
    worth: Callable[[], float] = lambda: np.inf,
    least_width: int = 1,
) -> Iterator[Plan]:
    """The plan after each step, while its value is below `worth`. The last may still have breaches."""

    def is_progress(other: Plan) -> bool:
        return not fault(problem.unrestricted, other) and len(breach_of(problem, other)) <= len(breach)

    breach, settings = breach_of(problem, plan), budget.parameters.repair
    if problem.reads & Reads.JOURNEYS and not goal.journey:
        held = problem.unrestricted.limited(Limit(goal, problem.value(goal, plan)))
        task = Task.of(held, plain_distance(problem.stations), plan, gap=settings.gap)
        if is_progress(short := budget.search(task, replace(budget, patient=False)).plan):
            plan, breach = short, breach_of(problem, short)
    for restriction in problem.restrictions:
        quick = (
            restriction.mended(plan, problem.opened(plan), problem.capacity) if breach and least_width == 1 else plan
        )
        if quick is not plan and is_progress(quick) and problem.value(goal, quick) < worth():
            plan, breach = quick, breach_of(problem, quick)
    yield plan
    windows, at_once, width = _Windows(problem, budget), 1, least_width
    while breach and problem.regions and problem.value(goal, plan) < worth() and not budget.clock.up:
        pairs, freed = windows.around(breach, plan, at_once, width)
        if width > 1 and len(pairs) > settings.most_pairs:
            return
        groups = Groups.of(problem, problem.goals(goal), pairs, plan, fixing=False, freed=freed)
        clock, before = budget.clock.share(settings.window_share), len(breach)
        effort = Effort(clock, settings.nodes * width, settings.gap, aim="plan", on_failure=budget.note_failure)
        if (found := least_breach(groups, goal, plan, budget.solver, effort)) is not None and is_progress(found):
            plan, breach = found, breach_of(problem, found)
        yield plan
        if len(breach) < before:
            at_once, width = 2 * at_once if len(pairs) < settings.first_pairs else max(1, at_once // 2), least_width
        elif len(pairs) >= problem.reach.size or width > problem.regions + problem.stations:
            return
        else:
            at_once, width = 1, 2 * width


class _Windows:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.settings, self.random = problem, budget.parameters.repair, budget.random()
        self.points: Floats | None = None

    def around(self, breach: Breach, plan: Plan, at_once: int, width: int) -> tuple[Pairs, Mask]:
        """The regions of the open stations nearest to some breaches, and the pairs that they may choose from."""
        problem, reach, size = self.problem, self.problem.reach, self.settings.first_stations * width
        own = reach.nearest(1, mask_of(breach.stations, problem.stations) & problem.can_serve).pairs
        homes = own.region[np.lexsort((own.distance, own.station))]
        homes = homes[np.unique(np.sort(own.station), return_index=True)[1]]
        places = np.union1d(breach.regions, homes)
        centres = self.random.permutation(places if len(places) else problem.regions)[:at_once]
        freed = np.any([self._near(centre, plan, size) for centre in centres.tolist()], axis=0)
        regions, breadth = np.flatnonzero(freed), self.settings.breadth * width
        lists = [plan.pairs[freed[plan.pairs.region]], own[freed[own.region]]]
        # A station can take another's place only if it is on the lists of all that one's regions.
        named = mask_of(reach.of_regions(centres, mask_of(own.station, problem.stations), size).station, reach.stations)
        for among, most in ((problem.can_serve, breadth), (problem.opened(plan), size + 1), (named, size)):
            lists.append(reach.of_regions(regions, among & problem.can_serve, most))
        return Pairs.union(lists), freed

    def _near(self, centre: int, plan: Plan, stations: int) -> Mask:
        """The regions of so many stations, with those who have none among as many regions nearby."""
        problem, journeys = self.problem, plan.pairs
        if self.points is None:
            self.points = problem.reach.positions() if problem.reach.size else np.zeros((problem.regions, 1))
        apart = np.linalg.norm(self.points - self.points[centre], axis=1)
        apart[centre] = -1
        met: Ints = journeys.station[np.argsort(apart[journeys.region], kind="stable")]
        core = met[np.sort(np.unique(met, return_index=True)[1])[:stations]]
        freed = mask_of(journeys.region[mask_of(core, problem.stations)[journeys.station]], problem.regions)
        nearby = mask_of(np.argsort(apart, kind="stable")[: max(stations, 2 * freed.sum())], problem.regions)
        return freed | (nearby & ~mask_of(journeys.region, problem.regions))


def _run(task: Task, budget: Budget) -> Steps:
    """While no draft is waiting, the best ones are mended again in wider windows, which leave a better plan."""
    tried: list[tuple[int, Draft]] = []
    while True:
        task = budget.latest()
        if task.drafts:
            width, draft = 1, task.drafts[0]
            yield Taken(draft)
        elif tried:
            width, draft = tried.pop(0)
        else:
            return
        yield from _mend(task, draft, width, budget)
        if width * budget.parameters.repair.first_stations < 2 * task.problem.opened(draft.plan).sum():
            tried.append((2 * width, draft))
        tried = sorted((each for each in tried if each[1].value < budget.latest().value), key=lambda at: at[1].value)
        tried = sorted(tried[: budget.parameters.timing.drafts], key=lambda each: each[0])
        yield PAUSE


def _mend(task: Task, draft: Draft, width: int, budget: Budget) -> Steps:
    share = budget.parameters.timing.bound_share
    turn, plan = budget.clock.share(share), draft.plan
    for step in mending(task.problem, task.goal, plan, budget, lambda: budget.latest().value, width):
        plan = step
        if turn.up:
            yield PAUSE
            turn = budget.clock.share(share)
    if not breach_of(task.problem, plan):
        yield Incumbent(plan)


REPAIR = Method("repair", EVERY_FEATURE, lambda task, budget: task.drafts, _run, Restart.ON_DRAFT)

"""Mends a plan that breaks nothing but restrictions.

Each restriction has its own quick try first. Then the program of `formulation/elastic.py` is solved for a window around
some of the breaches, with the rest of the plan fixed. While the breaches get fewer, a window takes on more of them at
once. When they do not, it has one and widens, until it is the whole map or too large.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from vaxloc.base.arrays import Floats, Ints, Mask, mask_of, run_starts
from vaxloc.engine.algorithms.annealer import kept_by_annealing
from vaxloc.engine.formulation.elastic import least_breach
from vaxloc.engine.interface.method import PAUSE, Budget, Incumbent, Method, Restart, Steps, Taken
from vaxloc.engine.interface.task import Draft, Task
from vaxloc.engine.model.features import EVERY_FEATURE
from vaxloc.engine.model.goal import Goal, plain_distance
from vaxloc.engine.model.objectives import Rates, goal_named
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
    for restriction in problem.restrictions if least_width == 1 else ():
        quick = restriction.mended(plan, problem.opened(plan), problem.capacity)
        if quick is not plan and not fault(problem.unrestricted, quick) and problem.value(goal, quick) < worth():
            plan = min(quick, plan, key=lambda each: len(breach_of(problem, each)))
    yield plan
    breach, settings = breach_of(problem, plan), budget.parameters.repair
    fewest = len(breach)
    windows, at_once, width = _Windows(problem, budget), 1, least_width
    while breach and problem.regions and problem.value(goal, plan) < worth() and not budget.clock.up:
        pairs, freed = windows.around(breach, plan, at_once, width)
        if width > 1 and len(pairs) > settings.most_pairs:
            return
        groups = Groups.of(problem, problem.goals(goal), pairs, plan, fixing=False, freed=freed)
        clock = budget.clock.share(settings.window_share)
        effort = Effort(clock, settings.nodes * width, settings.gap, aim="plan", on_failure=budget.note_failure)
        found = least_breach(groups, goal, plan, budget.solver, effort)
        if found is not None and not fault(problem.unrestricted, found):
            plan, breach = found, breach_of(problem, found)
        yield plan
        if len(breach) < fewest:
            fewest = len(breach)
            at_once, width = 2 * at_once if len(pairs) < settings.first_pairs else max(1, at_once // 2), least_width
        elif len(pairs) >= problem.reach.size or width > settings.rim * problem.stations:
            return
        else:
            at_once, width = 1, 2 * width


def mended(problem: Problem, plan: Plan, budget: Budget) -> Plan:
    """Where any plan will do. It gives up once a share of the time has gone by without fewer breaches."""
    goal = goal_named("people served" if problem.may_leave else "distance", Rates(np.zeros(problem.stations)))
    fewest, patience = np.inf, budget.clock
    for step in mending(problem, goal, plan, budget):
        plan = step
        if (breaches := len(breach_of(problem, plan))) < fewest:
            fewest, patience = breaches, budget.clock.share(budget.parameters.repair.turn_share)
        elif patience.up:
            break
    return plan


class _Windows:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.settings, self.random = problem, budget.parameters.repair, budget.random()
        self.points: Floats | None = None

    def around(self, breach: Breach, plan: Plan, at_once: int, width: int) -> tuple[Pairs, Mask]:
        """The regions of the open stations nearest to some breaches, and the pairs that they may choose from.

        Closed stations make a program hard, so the narrowest window may open only those in breach, and a wide one any
        in its inner part.
        """
        problem, reach, settings = self.problem, self.problem.reach, self.settings
        size, inner_width = settings.first_stations * width, max(1, width // settings.rim)
        places = np.union1d(breach.regions, self._homes(breach.stations))
        centres = self.random.permutation(places if len(places) else problem.regions)[:at_once]
        freed, inner = (
            np.any([self._near(centre, plan, stations) for centre in centres.tolist()], axis=0)
            for stations in (size, settings.first_stations * inner_width)
        )
        # A station in breach can take another's place only if it is on the lists of all that one's regions.
        named = reach.of_regions(centres, mask_of(breach.stations, reach.stations) & problem.can_serve, size).station
        lists = (
            (freed, problem.opened(plan), settings.breadth * inner_width),
            (inner, problem.can_serve, settings.breadth * inner_width * (width > 1)),
            (inner, mask_of(named, reach.stations), size),
        )
        options = (reach.of_regions(np.flatnonzero(who), to & problem.can_serve, most) for who, to, most in lists)
        return Pairs.union([plan.pairs[freed[plan.pairs.region]], *options]), freed

    def _homes(self, stations: Ints) -> Ints:
        """For each station, the nearest of the regions to which it is the nearest of these."""
        own = self.problem.reach.nearest(1, mask_of(stations, self.problem.stations) & self.problem.can_serve).pairs
        own = own[np.lexsort((own.distance, own.station))]
        return own.region[run_starts(own.station)]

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
        is_near = any(not draft.is_remote for _, draft in tried)
        if task.drafts and not (is_near and task.drafts[0].is_remote):
            width, draft = 1, task.drafts[0]
            yield Taken(draft)
        elif tried:
            width, draft = tried.pop(0)
        else:
            return
        yield from _mend(task, draft, width, budget)
        if width < budget.parameters.repair.rim * task.problem.opened(draft.plan).sum() / 2:
            tried.append((2 * width, draft))
        tried = sorted((each for each in tried if each[1].value < budget.latest().value), key=lambda at: at[1].value)
        tried = sorted(tried[: budget.parameters.timing.drafts], key=lambda each: each[0])
        yield PAUSE


def _mend(task: Task, draft: Draft, width: int, budget: Budget) -> Steps:
    """Any plan that meets a target will do, so the first try may use all the room that it leaves."""
    problem, goal, plan = task.problem, task.goal, draft.plan
    if task.target and task.target.allows(draft.value):
        held, aim = problem.limited(task.target), plain_distance(problem.stations)
        yield from _in_turns(held, aim, with_short_journeys(held, plan, budget), width, budget, lambda: np.inf)
        if width > 1 or budget.latest().settled:
            return
    if problem.reads & Reads.JOURNEYS and not goal.journey:
        plan = with_short_journeys(problem.limited(Limit(goal, draft.value)), plan, budget)
    yield from _in_turns(problem, goal, plan, width, budget, lambda: budget.latest().value)


def with_short_journeys(held: Problem, plan: Plan, budget: Budget) -> Plan:
    """A goal without journeys leaves people going anywhere, which breaks most restrictions on journeys.

    Where the stations were chosen to keep restrictions, they stay, and so does the longest detour.
    """
    if (kept := kept_by_annealing(held)) and not fault(replace(held, restrictions=kept), plan):
        held = held.among(opened := held.opened(plan)).with_open(opened)
        longest = held.reach.shortest(held.can_serve) + min(each.longest_detour for each in kept)
        held = replace(held, reach=held.reach.within(longest))
    task = Task.of(held.unrestricted, plain_distance(held.stations), plan, gap=budget.parameters.repair.gap)
    return budget.search(task, replace(budget, patient=False)).plan


def _in_turns(
    problem: Problem, goal: Goal, plan: Plan, width: int, budget: Budget, worth: Callable[[], float]
) -> Steps:
    share = budget.parameters.repair.turn_share
    turn = budget.clock.share(share)
    for step in mending(problem, goal, plan, budget, worth, width):
        plan = step
        if turn.up:
            yield PAUSE
            turn = budget.clock.share(share)
    if not breach_of(problem, plan):
        yield Incumbent(plan)


REPAIR = Method("repair", EVERY_FEATURE, lambda task, budget: task.drafts, _run, Restart.ON_DRAFT)

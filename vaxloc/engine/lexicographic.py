"""The objectives one after another, each within what the earlier ones allow, and all within one time limit."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from vaxloc.engine.assigning import shortest_plan, with_staff
from vaxloc.engine.clock import Clock
from vaxloc.engine.feasibility import Failure, find_plan
from vaxloc.engine.improving import improve
from vaxloc.engine.objectives import Goal, length, plain_distance
from vaxloc.engine.pairs import Plan
from vaxloc.engine.problem import Limit, Problem
from vaxloc.engine.progress import Progress
from vaxloc.engine.search import Search, Tools
from vaxloc.engine.tolerances import rounding
from vaxloc.engine.verify import fault

# Of the time that is left, what an objective may use while others are waiting.
_SHARE = 0.6
# Seconds for shortening the journeys of a plan whose search used all the time.
_GRACE = 1.0


@dataclass(frozen=True)
class Standing:
    """Where an objective ended, with the sign that the planner sees."""

    name: str
    value: float
    bound: float | None
    proven: bool


def optimize(
    problem: Problem,
    objectives: Sequence[tuple[Goal, float]],
    tools: Tools,
    clock: Clock,
    progress: Callable[[Progress], None] | None = None,
) -> tuple[Plan, tuple[Standing, ...]] | Failure:
    """Each objective comes with its slack, as a share."""
    tell = progress or (lambda _: None)
    tell(Progress(objectives[0][0].name, None, None, clock.elapsed))
    problem = problem.without_useless_stations()
    found = find_plan(problem, tools, clock, improve, patient=True)
    if isinstance(found, Failure):
        return found
    order = _Order(problem, objectives, tools, clock, tell, found)
    order.run_from(0, 0)
    order.use_spare_time()
    plan = order.plan if order.routed else _shortened(order.final_problem(), order.plan, clock)
    if broken := fault(problem, plan):
        raise AssertionError(f"the plan failed its check: {broken}")
    return plan, tuple(_standing(search, problem.value(search.goal, plan)) for search in order.searches)


class _Order:
    def __init__(
        self,
        problem: Problem,
        objectives: Sequence[tuple[Goal, float]],
        tools: Tools,
        clock: Clock,
        tell: Callable[[Progress], None],
        plan: Plan,
    ) -> None:
        self.problem, self.objectives, self.tools, self.clock, self.tell = problem, objectives, tools, clock, tell
        self.plan = plan
        self.searches: list[Search] = []
        self.unfinished: set[int] = set()
        self.routed = False  # whether a search has seen to short journeys

    def _next_problem(self) -> Problem:
        """The last search's problem, with every objective so far held to its ceiling."""
        problem = self.searches[-1].problem if self.searches else self.problem
        for earlier in self.searches:
            exact = earlier.ceiling - earlier.bound <= 100 * rounding(earlier.bound)
            least = exact and all(limit.least for limit in earlier.problem.limits)
            problem = problem.limited(Limit(earlier.goal, earlier.ceiling, least))
        return problem

    def final_problem(self) -> Problem:
        """Every objective held at what the plan has reached."""
        problem = self.problem
        for goal, _ in self.objectives:
            problem = problem.limited(Limit(goal, problem.value(goal, self.plan)))
        return problem

    def _improve(self, rank: int, search: Search) -> None:
        goal = search.goal
        self.routed |= goal.journey is length and not goal.longest and not search.slack and not self.clock.up
        improve(search)
        self.unfinished.discard(rank)
        if not search.proven and (search.clock.up or not search.patient):
            self.unfinished.add(rank)

    def run_from(self, first: int, round: int) -> None:
        del self.searches[first:]
        for rank, (goal, slack) in list(enumerate(self.objectives))[first:]:
            last = rank == len(self.objectives) - 1
            search = Search(
                self._next_problem(),
                goal,
                self.plan,
                self.tools,
                self.clock if last else self.clock.share(_SHARE),
                slack=slack,
                patient=last,
                round=round,
                tell=self._teller(goal),
            )
            search.tell(search.value, search.bound)
            self._improve(rank, search)
            self.searches.append(search)
            self.plan = search.plan
            # A later search can better an earlier objective in passing.
            for earlier in self.searches[:rank]:
                earlier.offer(self.plan)

    def use_spare_time(self) -> None:
        """Goes back to the objectives that were left unproven to save time for the later ones."""
        round = 0
        while self.unfinished and not self.clock.up:
            rank, round = min(self.unfinished), round + 1
            old = self.searches[rank]
            clock = self.clock.share(_SHARE) if self.clock.left > 1 else self.clock
            again = self.searches[rank] = old.fork(clock=clock, patient=True, round=round)
            self._improve(rank, again)
            if again.value < old.value:
                if again.problem.value(again.goal, self.plan) > again.ceiling or rank == len(self.searches) - 1:
                    self.plan, self.routed = again.plan, False
                self.run_from(rank + 1, round)

    def _teller(self, goal: Goal) -> Callable[[float, float], None]:
        best, floor = np.inf, -np.inf

        # Searches that run side by side each know only their own half of the news.
        def tell(value: float, bound: float) -> None:
            nonlocal best, floor
            best, floor = min(best, value), max(floor, bound)
            self.tell(Progress(goal.name, goal.sign * best + 0.0, _shown(goal, min(floor, best)), self.clock.elapsed))

        return tell


def _shown(goal: Goal, bound: float) -> float | None:
    return goal.sign * bound + 0.0 if np.isfinite(bound) else None


def _standing(search: Search, value: float) -> Standing:
    goal = search.goal
    return Standing(goal.name, goal.sign * value + 0.0, _shown(goal, min(search.bound, value)), search.proven)


def _shortened(problem: Problem, plan: Plan, clock: Clock) -> Plan:
    """Where distance is no objective, or had no time, people still take the shortest journeys that worsen nothing."""
    distance, opened = plain_distance(problem.stations), problem.opened(plan)
    grace = Clock.of(max(clock.left, _GRACE))
    staff = problem.physicians(plan)
    for route in (partial(shortest_plan, clock=grace), partial(with_staff, physicians=staff, clock=grace)):
        shorter = route(problem, distance, opened)
        if shorter is not None and not fault(problem, shorter):
            return shorter if problem.value(distance, shorter) < problem.value(distance, plan) else plan
    return plan

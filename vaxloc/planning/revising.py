"""A scenario's result in the light of the others', so that they differ by their settings and not by their searches."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import astuple, replace

from vaxloc.engine.clock import Clock
from vaxloc.engine.interface.method import Budget
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.fares import LENGTH
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.verify import fault
from vaxloc.engine.progress import Progress
from vaxloc.engine.search.choosing import Found, best_of, standings_of
from vaxloc.engine.search.driver import search
from vaxloc.engine.search.feasibility import Failure
from vaxloc.engine.search.lexicographic import Standing, optimize
from vaxloc.engine.search.shortening import shortened
from vaxloc.engine.solvers import Solvers
from vaxloc.planning.failed_methods import failed_methods
from vaxloc.planning.optimizing import objectives_of, optimized, with_standings
from vaxloc.planning.scenario import finished
from vaxloc.planning.setup import Setup
from vaxloc.planning.starts import Starts, as_plan
from vaxloc.results.findings import FIRST_RUN, METHOD_FAILED, NOT_SAVED
from vaxloc.results.held import held_plan
from vaxloc.results.result import Result, with_findings, with_more_findings, with_solvers
from vaxloc.study.tables import HeldPlan, Tables

_OF_THE_SEARCH = (FIRST_RUN, NOT_SAVED, METHOD_FAILED)  # kinds of finding that outlive its plan


def revised(
    tables: Tables,
    result: Result,
    offers: Sequence[HeldPlan],
    first: HeldPlan | None,
    seconds: float,
    *,
    progress: Callable[[Progress], None],
    stop: Callable[[], bool],
    cores: int,
) -> Result:
    """With an offered plan, where that is better by its own rules, or as good and more like the `first` scenario's.

    Given `seconds`, it searches again from the offers, which then need not keep its rules.
    """
    settings, setup = result.settings, Setup.of(tables, result.settings)
    problem, objectives, gap = setup.problem(), objectives_of(setup), settings.gap / 100
    offered, solvers = [as_plan(setup, each) for each in offers], Solvers(settings.solver)
    budget = Budget(Clock.of(seconds, stop), solvers, search, settings.time_limit, cores)
    if seconds and not result.has_plan:
        clock = replace(budget.clock, started=budget.clock.started - result.seconds)
        fresh = Result(result.scenario, "infeasible", straight_lines=result.straight_lines)
        fresh, plan = optimized(setup, fresh, clock, solvers, progress, cores, Starts([], offered))
        return finished(with_solvers(fresh, (*solvers.used, *result.solvers)), setup, plan)

    own: Found | None = None
    if result.has_plan:
        own = as_plan(setup, held_plan(result, tables)), [Standing(*astuple(each)) for each in result.objectives]
    searches, valid = [own] if own else [], [plan for plan in offered if not fault(problem, plan)]
    if seconds and offered:
        # The first search has seen to the bounds. After its proof, only an equal plan is left to find.
        again = replace(budget, proving=False, patient=result.status != "optimal")

        def later(state: Progress) -> None:
            progress(replace(state, seconds=result.seconds + state.seconds))

        if not isinstance(found := optimize(problem, objectives, again, gap, later, hints=offered), Failure):
            searches, valid = [*searches, found], [found[0], *valid]
    if not (own or valid):
        return result

    def unlikeness(plan: Plan) -> float:
        return int((problem.opened(plan) != usual).sum()) if first else 0

    usual = as_plan(setup, first).loads(problem.stations) > 0 if first else None
    plan = best_of(problem, objectives, own, valid, unlikeness)
    if not seconds and own and plan is own[0]:
        return result
    is_routed = any(goal.journey is LENGTH and not goal.longest and not slack for goal, slack in objectives)
    if not is_routed and all(plan is not each for each, _ in searches):
        plan = shortened(problem, [Task.of(problem, goal, plan, gap=gap) for goal, _ in objectives], plan, budget)
    took, interrupted = result.seconds + budget.clock.elapsed * bool(seconds), result.interrupted or stop()
    fresh = Result(
        result.scenario, "feasible", seconds=took, interrupted=interrupted, straight_lines=result.straight_lines
    )
    fresh = with_standings(fresh, standings_of(problem, objectives, plan, searches, gap))
    if result.has_plan:
        fresh = with_findings(fresh, (each for each in result.findings if each.kind in _OF_THE_SEARCH))
    if all(each.kind != METHOD_FAILED for each in fresh.findings):
        fresh = with_more_findings(fresh, *failed_methods(budget.failed_methods, is_proven=fresh.status == "optimal"))
    return finished(with_solvers(fresh, (*solvers.used, *result.solvers)), setup, plan)

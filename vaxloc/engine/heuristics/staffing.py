"""Short journeys with whole physicians: rounds a proposal's loads to staff, and anneals over where each one works.

    least  Σ opening_i · x_i + physician · Σ y_i + the cheapest flow with load_i ≤ min(capacity_i, b · y_i)

over x and y, within the limits on Σ x_i and Σ y_i.
"""

from __future__ import annotations

from vaxloc.engine.algorithms.annealer import Annealer
from vaxloc.engine.algorithms.cycles import Starts, cooling, cycles, outdated, search_space
from vaxloc.engine.interface.method import PAUSE, Budget, Incumbent, Method, Restart, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import CLASSIC, Feature


def _applies(task: Task, budget: Budget) -> bool:
    counting = task.goal.is_station_count or task.goal.is_physician_count
    return task.staffed and (not counting or (task.goal.is_physician_count and Feature.TRAVEL_LIMIT in task.features))


def _run(task: Task, budget: Budget) -> Steps:
    problem, settings = task.problem, budget.parameters.annealing
    goal, pairs = search_space(task, budget)
    annealer = Annealer(problem, pairs, goal, budget, settings.staff_hardness)
    random, starts = budget.random(), Starts()
    first_work = settings.staff_work * task.expected_stations**2 + settings.first_work * len(pairs) / 10
    for work, heat in cycles(first_work, settings.staff_heats, budget):
        now = budget.latest()
        annealer.place(now.opened)
        unit = (annealer.travel / problem.people * problem.usual_load + goal.wages.mean() / 10) or 1.0
        staff = problem.physicians(now.plan)
        if (now.plan is task.plan or random.random() < budget.parameters.cycles.retry_share) and (
            proposal := starts.next(now)
        ):
            annealer.place(proposal.opened)
            if (rounded := annealer.rounded_staff(problem.most_physicians)) is None:
                annealer.place(now.opened)
            else:
                staff = rounded
        annealer.place(annealer.opened, staff)
        # Until everyone is served, travel counts for little, so stations stay put unless that fails.
        for station_share in (0, settings.station_share):
            annealer.steer(problem.most_stations, problem.most_physicians, station_share)
            for _, part, seed in cooling(0, 2 * work, budget, random):
                annealer.run(heat * unit / 4, part, seed, until_feasible=True)
        if annealer.found:
            for stage in cooling(heat * unit, work, budget, random):
                annealer.run(*stage)
        yield Incumbent(annealer.best_plan())
        if outdated(task, budget, work):
            return
        yield PAUSE


STAFFING = Method("staffing", CLASSIC - {Feature.SINGLE_SOURCE}, _applies, _run, Restart.AT_ONCE)

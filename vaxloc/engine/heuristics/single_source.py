"""Plans that split no region: starts from the flow to a proposal's stations, and anneals over whole regions.

    least  Σ_j d_j · c_ij at region j's one station i,   with   minimum_i ≤ load_i ≤ min(capacity_i, b · y_i)

is the generalized assignment problem. The flow is its relaxation, so a proposal whose flow costs too much is skipped.
"""

from __future__ import annotations

import numpy as np

from vaxloc.engine.algorithms.cycles import Starts, cycles, outdated, search_space, travel_goal
from vaxloc.engine.algorithms.offering import proposal_of
from vaxloc.engine.algorithms.transport import shortest_plan
from vaxloc.engine.algorithms.whole_regions import WholeRegions
from vaxloc.engine.interface.method import PAUSE, Budget, Incumbent, Method, Restart, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import CLASSIC


def _applies(task: Task, budget: Budget) -> bool:
    problem = task.problem
    fits = problem.regions * task.expected_stations <= budget.parameters.single_source.most_cells
    return not problem.split and (problem.has_bounds or task.staffed) and fits


def _run(task: Task, budget: Budget) -> Steps:
    problem, settings, travel = task.problem, budget.parameters.single_source, travel_goal(task, budget)
    regions, starts = WholeRegions(problem, *search_space(task, budget), budget), Starts()
    for moves, heat in cycles(settings.first_moves * problem.regions, settings.heats, budget, settings.most_moves):
        now = budget.latest()
        opened, guide, new = now.opened, now.plan, False
        # Fewer stations can only come from a proposal, and fewer physicians mostly come without one.
        eager = (
            task.goal.is_station_count
            or now.plan is task.plan
            or regions.random.random() < budget.parameters.cycles.retry_share
        )
        while eager and not budget.clock.up and (proposal := starts.next(now)):
            flow = shortest_plan(problem, travel, proposal.opened, budget.clock)
            allowed = proposal.opened.sum() <= problem.most_stations
            value = proposal_of(now, flow).value if flow is not None and allowed else np.inf
            starts.revalue(proposal, max(value, proposal.value))
            if flow is not None and value < now.cutoff:
                opened, guide, new = proposal.opened & (problem.opened(flow) | (problem.minimum == 0)), flow, True
                break
        moving = not new or regions.random.random() < settings.moving_share
        while not budget.clock.up:
            physicians = now.value - 1 if task.goal.is_physician_count else problem.most_physicians
            yield Incumbent(plan := regions.annealed(opened, guide, physicians, heat, moves, moving=moving))
            if plan is None or not task.goal.is_physician_count or budget.latest().plan is not plan:
                break
            now, guide = budget.latest(), plan
            opened = now.opened
        if task.goal.journey and outdated(task, budget, 0):
            return
        yield PAUSE


SINGLE_SOURCE = Method("single source", CLASSIC, _applies, _run, Restart.AT_ONCE)

"""The classic methods at work on a shortage, each time from the incumbent and for a share of the time.

Held service fixes the people that each region sends. Chosen service adds dummy stations for those left out
(`algorithms/embedding.py`). Where that problem has a plan as good as the shortage's best, its bounds hold too, less a
constant: that is the embedded proof.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import count

from vaxloc.engine.algorithms.embedding import Embedding, choosing, holding
from vaxloc.engine.algorithms.serving import serving_plan
from vaxloc.engine.interface.method import PAUSE, Bound, Budget, Incumbent, Method, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import SHORTAGE


def _search(embedding: Embedding | None, budget: Budget) -> Steps:
    if embedding is None:
        return
    outer, told = embedding.outer, embedding.task.plan

    def tell(inner: Task) -> None:
        nonlocal told
        if inner.plan is not told:
            budget.report(Incumbent(embedding.outer_plan(told := inner.plan)))
        if embedding.is_exact:
            budget.report(Bound(outer, inner.bound - embedding.offset))

    found = budget.search(embedding.task, replace(budget, cores=1), tell)
    # With these stations, other people may be the better ones to serve or to visit.
    problem, plan = outer.problem, embedding.outer_plan(found.plan)
    staff = problem.physicians(plan) if outer.staffed else None
    yield Incumbent(serving_plan(problem, outer.goal, problem.opened(plan), budget.clock, staff))


def _run_held(task: Task, budget: Budget) -> Steps:
    """First only the opening, which takes the same course on any machine. Then the bounds' methods too, whose
    relaxations lead to good stations."""
    settings = budget.parameters.shortage
    yield from _search(holding(task, settings.most_pairs), replace(budget, patient=False))
    yield PAUSE
    sliced = replace(budget, clock=budget.clock.share(settings.most_slice), seed=(*budget.seed, 1))
    yield from _search(holding(budget.latest(), settings.most_pairs), sliced)


def _run_chosen(task: Task, budget: Budget) -> Steps:
    """Short searches, since each starts from better people to serve than the last. They grow while none succeeds."""
    settings, fruitless = budget.parameters.shortage, 0
    seconds = settings.seconds_per_pair * min(task.problem.reach.size, settings.most_pairs) + settings.least_seconds
    for turn in count():
        now, step = budget.latest(), settings.share_steps[fruitless % len(settings.share_steps)]
        share = -(now.value + step * (max(now.enough, -100) - now.value)) if now.goal.is_share else 0
        clock = budget.clock.share(min(seconds / max(budget.clock.left, seconds), settings.most_slice))
        sliced = replace(budget, clock=clock, proving=False, seed=(*budget.seed, turn))
        yield from _search(choosing(now, settings.most_pairs, share), sliced)
        if budget.latest().value >= now.value:
            # Each step of the share is another question, and so they share the growth.
            seconds *= settings.growth ** (1 / len(settings.share_steps) if now.goal.is_share else 1)
            seconds, fruitless = min(seconds, budget.seconds), fruitless + 1
        yield PAUSE


def _run_proof(task: Task, budget: Budget) -> Steps:
    embedding = choosing(task, budget.parameters.shortage.most_pairs)
    if embedding and embedding.is_exact:
        yield from _search(embedding, replace(budget, clock=budget.clock.share(budget.proof_share)))


def _can_hold(task: Task, budget: Budget) -> bool:
    return task.problem.may_leave and not task.goal.is_service


def _can_choose(task: Task, budget: Budget) -> bool:
    """Being left out must cost no less than any journey or no more, and need no physicians unless its load is fixed."""
    problem, goals = task.problem, task.problem.goals(task.goal)
    if not problem.may_leave or any(goal.at_home for goal in goals):
        return False
    if task.goal.is_service:
        is_worthwhile = task.chooses_stations and (problem.has_bounds or problem.service(task.goal).areas > 1)
        return is_worthwhile and not any(goal.counts_staff or goal.journey for goal in goals)
    return problem.service(task.goal).most_unserved > 0


HELD_SERVICE = Method("held service", SHORTAGE, _can_hold, _run_held)
CHOSEN_SERVICE = Method("chosen service", SHORTAGE, _can_choose, _run_chosen)
EMBEDDED_PROOF = Method(
    "embedded proof", SHORTAGE, lambda task, budget: not task.goal.is_share and _can_choose(task, budget), _run_proof
)

"""How good a calendar is, in words that claim no more than was proven."""

from __future__ import annotations

from vaxloc.results import weeks
from vaxloc.results.result import ObjectiveResult, Result
from vaxloc.results.teams import has_routes
from vaxloc.text import counted, headed, say, say_n, sentences
from vaxloc.text.formats import percent_at_most
from vaxloc.views.proof import Proof, is_best, telling_gap

_CLOSE = 0.002


def _judged(result: Result) -> list[ObjectiveResult]:
    """In their order. With a slack, the waiting is that of the calendar without it."""
    goals = weeks.goal(result, weeks.LATENESS), *weeks.quickest_waiting(result), weeks.goal(result, weeks.PEAKS)
    return [goal for goal in goals if goal]


def is_calendar_best(result: Result) -> bool:
    return all(map(is_best, _judged(result)))


def _proof(waiting: ObjectiveResult) -> str:
    if is_best(waiting):
        return say("Proven least.")
    if (share := telling_gap(waiting)) is None:
        return say("It is not known how far this is from the least possible.")
    return say("No calendar has more than {gap} less.", gap=percent_at_most(share))


def _person_weeks(goal: ObjectiveResult) -> str:
    return say_n("{n} person-week", "{n} person-weeks", goal.value)


def calendar_proofs(result: Result) -> list[Proof]:
    proofs, peaks = [], weeks.goal(result, weeks.PEAKS)
    if (late := weeks.goal(result, weeks.LATENESS)) and late.value:
        proofs.append(Proof(say("Lateness of owed second doses"), _person_weeks(late), _proof(late)))
    priorities = sorted({group.priority for group in weeks.groups(result)})
    for rank, each in zip(priorities, weeks.quickest_waiting(result), strict=True):
        heading = say("Priority {rank}, without the slack", rank=rank) if peaks else say("Priority {rank}", rank=rank)
        proofs.append(Proof(heading, _person_weeks(each), _proof(each)))
    if peaks:
        text = say("Proven least.") if is_best(peaks) else say("At least {least:whole} are needed.", least=peaks.bound)
        proofs.append(Proof(say("{Staff} in the stations' busiest weeks"), counted(int(peaks.value), "staff"), text))
    return proofs


def _widest_gap(result: Result) -> float | None:
    shares = [0 if is_best(each) else telling_gap(each) for each in _judged(result)]
    return None if None in shares else max(share or 0 for share in shares)


def is_calendar_close(result: Result) -> bool:
    """So close to the best that readers need no details."""
    return (gap := _widest_gap(result)) is not None and gap <= _CLOSE


def calendar_label(result: Result) -> str:
    if is_calendar_best(result):
        return say("Calendar proven best")
    if (gap := _widest_gap(result)) is None:
        return say("Calendar not proven best")
    return say("Calendar within {gap}", gap=percent_at_most(gap))


def calendar_status(result: Result) -> str:
    return sentences(_status(result), say("That takes the teams' routes as given.") if has_routes(result) else None)


def _status(result: Result) -> str:
    has_priorities, late = len(result.waiting) > 1, weeks.goal(result, weeks.LATENESS)
    if not is_calendar_best(result) and is_calendar_close(result):
        gap = percent_at_most(_widest_gap(result) or 0)
        return say("With these stations, no calendar that keeps the rules is more than {gap} better.", gap=gap)
    if not is_calendar_best(result):
        kept, proofs = say("The calendar keeps every rule."), calendar_proofs(result)
        if len(proofs) == 1:
            return sentences(kept, headed(say("Its waiting, with these stations"), proofs[0].text))
        judged = say("Its waiting is judged with these stations, and given the earlier priorities.")
        return sentences(kept, judged, *(headed(proof.heading, proof.text) for proof in proofs))
    owed = None
    if late and late.value:
        owed = say("The owed second doses come first, and are as little late as they can be.")
    elif late:
        owed = say("The owed second doses come first, each as soon as it is due.")
    if weeks.goal(result, weeks.PEAKS):
        best = say("With these stations and this slack, no calendar needs fewer {staff} in their busiest weeks.")
    elif has_priorities:
        best = say("With these stations, no calendar that keeps the rules has less waiting, priority by priority.")
    else:
        best = say("With these stations, no calendar that keeps the rules has less waiting.")
    return sentences(owed, best)

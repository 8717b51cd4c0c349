"""How good a plan is, in words that claim no more than was proven."""

from __future__ import annotations

import math
from typing import NamedTuple

from vaxloc.engine.model.objectives import OBJECTIVES, Unit
from vaxloc.reading.cells import quoted
from vaxloc.results.figures import texts, with_states
from vaxloc.results.findings import FIRST_RUN, METHOD_FAILED
from vaxloc.results.own_values import are_beyond_radius
from vaxloc.results.result import ObjectiveResult, Result
from vaxloc.results.tables import MUST_GO_TO
from vaxloc.results.teams import are_stations_optimal, has_routes
from vaxloc.study.settings import Settings
from vaxloc.text import Message, counted, headed, in_order, say, sentences
from vaxloc.text.formats import length, money, percent_at_most, points
from vaxloc.views.teams import routes_proof

# Up to the default `Gap %`, a proof reads "proven best". A planner's wider gap is spelt out.
_NEGLIGIBLE = Settings().gap / 100 * (1 + 1e-6)

# A wider gap tells of a weak bound and not of a poor plan, and would only mislead.
_MEANINGLESS_GAP = 0.25

_RULES = {
    "closest": Message("Each region goes to its closest station."),
    "closest in state": Message("Each region goes to the closest station in its own state."),
    "responsible": Message("Each region goes to its responsible station."),
    "manual": Message("This is the Manual plan, scored as it stands."),
    "current": Message("This is the Current plan, scored as it stands."),
}


class Proof(NamedTuple):
    heading: str
    amount: str
    text: str


def objective_label(name: str) -> str:
    """A running job also reports its calendar, its teams or its fixed rule by name."""
    if name in OBJECTIVES:
        return str(OBJECTIVES[name].label)
    return {"calendar": say("calendar"), "teams": say("teams")}.get(name, say("fixed rule"))


def amount(objective: ObjectiveResult, unit: str) -> str:
    """Such as "80 stations" or "11,725,702 person-km"."""
    value = objective.value
    match OBJECTIVES[objective.name].unit:
        case Unit.STATIONS:
            return counted(value, "stations")
        case Unit.STAFF:
            return counted(value, "staff")
        case Unit.PEOPLE:
            return counted(value, "people")
        case Unit.PERCENT:
            return points(math.floor(value * 10 + 1e-9) / 10)
        case Unit.TRAVEL:
            return say("{travel:measure} person-{unit}", travel=value, unit=unit)
        case Unit.DISTANCE:
            return length(value, unit)
        case Unit.MONEY:
            return money(value)


def gap(objective: ObjectiveResult) -> float | None:
    """The most by which another plan can be better, as a share of this plan's value. None if unknown.

    It is the share that `Gap %` limits. It does not say how much worse than the best this plan is: 100 against a bound
    of 80 has a gap of 20%, and may be 25% above the best.
    """
    value, bound = objective.value, objective.bound
    if bound is None or not math.isfinite(bound):
        return None
    short = abs(value - bound)
    if short <= 1e-9 * max(abs(value), 1):
        return 0.0
    return short / abs(value) if value else None


def telling_gap(objective: ObjectiveResult) -> float | None:
    """None also where it is too wide to say anything of the plan."""
    share = gap(objective)
    return None if share is None or share > _MEANINGLESS_GAP else share


def gap_text(name: str, value: float, bound: float | None) -> str:
    """A running search's gap, such as "0.8%" or "unknown"."""
    share = gap(ObjectiveResult(name, value, bound, proven=False))
    if share is None:
        return say("unknown")
    if share > 1:
        return say("over {limit:points}", limit=100)
    return percent_at_most(share) if share else points(0)


def is_best(objective: ObjectiveResult, slack: float = 0.0) -> bool:
    """Whether the final plan itself, and not just a step on the way to it, is proven best in this objective."""
    if not objective.proven:
        return False
    share = gap(objective)
    if share is None:
        return objective.bound is None and not slack
    return share <= _NEGLIGIBLE


def _with_slack(result: Result) -> list[tuple[ObjectiveResult, float]]:
    slack = dict(result.settings.objectives)
    return [(objective, slack.get(objective.name, 0.0)) for objective in result.objectives]


def is_of_stations_alone(result: Result) -> bool:
    """Whether the objectives say nothing of a part of the plan: the people who were left to teams with routes."""
    return result.settings.routes_teams and bool(len(result.visits) or len(result.unserved))


def _heading(result: Result, objective: ObjectiveResult) -> str:
    declared = OBJECTIVES[objective.name]
    if is_of_stations_alone(result) and declared.unit in (Unit.PEOPLE, Unit.PERCENT):
        return say("{objective} at stations", objective=declared.heading)
    return str(declared.heading)


def _proven(objective: ObjectiveResult, slack: float) -> str | None:
    """None if nothing worth saying is."""
    if is_best(objective, slack):
        return say("Proven best.")
    is_count = OBJECTIVES[objective.name].unit in (Unit.STATIONS, Unit.STAFF)
    if is_count and gap(objective) and (spare := math.floor(objective.value - (objective.bound or 0) + 1e-6)):
        return say("At most {spare} more than the fewest possible.", spare=spare)
    if (share := telling_gap(objective)) is None:
        return None
    return say("No plan is more than {gap} better.", gap=percent_at_most(share))


def proof_text(objective: ObjectiveResult, slack: float = 0.0) -> str:
    return _proven(objective, slack) or say("It is not known how far this is from the best possible.")


def objective_proofs(result: Result) -> list[Proof]:
    """What is proven about each objective, with the conditions under which that holds."""
    proofs: list[Proof] = []
    earlier: list[str] = []
    for objective, slack in _with_slack(result):
        parts = [proof_text(objective, slack)]
        if earlier and _proven(objective, slack):
            parts.append(say("That holds given the {earlier} above.", earlier=earlier))
        if slack and not is_best(objective, slack):
            parts.append(say("Later objectives were allowed to give up {slack:points} of it.", slack=slack))
        proofs.append(Proof(_heading(result, objective), amount(objective, result.unit), sentences(*parts)))
        earlier.append(objective_label(objective.name))
    return proofs


def is_proven_best(result: Result) -> bool:
    return _are_stations_best(result) and not is_of_stations_alone(result)


def _are_stations_best(result: Result) -> bool:
    return are_stations_optimal(result) and all(is_best(*entry) for entry in _with_slack(result))


def status_label(result: Result) -> str:
    """A few words for a table cell."""
    if result.status == "infeasible":
        return say("Impossible")
    if result.status == "no plan":
        return say("Interrupted") if result.interrupted else say("No plan found")
    if result.status == "evaluated":
        return {"manual": say("Manual plan"), "current": say("Current plan")}.get(
            result.settings.assignment, say("Fixed rule")
        )
    if is_proven_best(result):
        return say("Proven best")
    if _are_stations_best(result):
        return say("Stations proven best")
    entries = _with_slack(result)
    if are_stations_optimal(result) and any(slack and not is_best(each, slack) for each, slack in entries):
        return say("Stations best within the slack") if is_of_stations_alone(result) else say("Best within the slack")
    if entries and is_best(*entries[0]):
        return say("{objective}: proven best", objective=_heading(result, entries[0][0]))
    return say("Not proven best")


def gap_note(result: Result) -> str:
    """The small print beside the label: the first objective that is not proven, and what is known of it."""
    unproven = [entry for entry in _with_slack(result) if not is_best(*entry)]
    if not unproven or (are_stations_optimal(result) and unproven[0][1]):
        return say("Routes: may not be the shortest") if has_routes(result) else ""
    objective = unproven[0][0]
    if (share := telling_gap(objective)) is None:
        return say("{objective}: may not be the best", objective=_heading(result, objective))
    return say("{objective}: at most {gap} to gain", objective=_heading(result, objective), gap=percent_at_most(share))


def status_text(result: Result) -> str:
    """A few sentences on how far the plan can be trusted. Without a plan, `Result.reasons` goes on from here."""
    if result.status == "infeasible":
        return say("No plan can meet all the rules.")
    if result.status == "no plan" and result.interrupted:
        return say("The run was interrupted before there was a plan.")
    if result.status == "no plan":
        return say("No plan was found.")
    if result.status == "evaluated" and is_of_stations_alone(result):
        caveat = say(
            "The stations were not optimized: they follow the Assignment {rule}, and their bounds are not enforced.",
            rule=quoted(result.settings.assignment),
        )
        rest = say("Those who get no station are left to the teams.")
        return sentences(caveat, rest, routes_proof(result))
    if result.status == "evaluated":
        caveat = say("Nothing was optimized, and the radius and the stations' bounds are not enforced.")
        return sentences(_RULES.get(result.settings.assignment), caveat)
    if _are_stations_best(result) and result.objectives:
        order = in_order(objective_label(objective.name) for objective in result.objectives)
        if is_of_stations_alone(result):
            return sentences(
                say("The run was interrupted; this is the best plan found by then.") if result.interrupted else None,
                say("Without counting the teams, no choice of stations does better on {order}.", order=order),
                _exceptions(result),
                routes_proof(result),
            )
        return sentences(say("No plan that keeps the rules does better on {order}.", order=order), _exceptions(result))
    return _unproven_text(result)


def verdict(result: Result) -> str:
    """For where `status_label` does not stand beside it."""
    return headed(status_label(result), status_text(result)) if _are_stations_best(result) else status_text(result)


def _unproven_text(result: Result) -> str:
    entries, limit, parts = _with_slack(result), result.settings.time_limit, []
    if result.interrupted:
        parts.append(say("The run was interrupted; this is the best plan found by then."))
    parts.append(_exceptions(result) or say("The plan keeps every rule."))
    if is_of_stations_alone(result):
        parts.append(say("The objectives count the stations alone."))
    parts += [headed(_heading(result, objective), proof_text(objective, slack)) for objective, slack in entries]
    if len(entries) > 1:
        parts.append(say("Each holds given the ones before it."))
    if any(slack and not is_best(objective, slack) for objective, slack in entries):
        parts.append(say("Slack let later objectives give up some of an earlier one."))
    if any(finding.kind == METHOD_FAILED for finding in result.findings):
        parts.append(say("A part of the search failed, so the plan may be worse than usual."))
    elif any(finding.kind == FIRST_RUN for finding in result.findings):
        parts.append(say("Solving again with the same Time limit may find a better plan, or the proof."))
    elif not are_stations_optimal(result) and not result.interrupted and result.seconds >= limit:
        parts.append(say("A Time limit above {limit} s may find a better plan, or the proof.", limit=limit))
    return sentences(*parts, routes_proof(result))


def _crossing(result: Result) -> int:
    """Without those who must go to their station."""
    trips, regions = with_states(result), result.regions
    bound = regions["ID"][texts(regions[MUST_GO_TO]) != ""] if MUST_GO_TO in regions else []
    return int(trips["People"][trips["Crosses"] & ~trips["Region"].isin(bound)].sum())


def _exceptions(result: Result) -> str:
    """Where a rule gives way, because keeping it would leave people without any station."""
    trips, parts = result.assignments, []
    if far := trips["People"][are_beyond_radius(result, trips["Region"], trips["Distance"])].sum():
        parts.append(say("The plan sets aside the Radius for {far:people} with no station within it.", far=far))
    if result.settings.stay_in_state and (crossing := _crossing(result)):
        parts.append(say("The plan sets aside Stay in state for {away:people} with no station at home.", away=crossing))
    return sentences(*parts, say("It keeps every other rule.")) if parts else ""

"""What a result means, in plain words that claim no more than was proven."""

from __future__ import annotations

import math
from collections.abc import Sequence

from vaxloc.reading.numbers.units import dimension
from vaxloc.results.figures import TOLERANCE, Headline, headline
from vaxloc.results.numbers import count, listing, people
from vaxloc.results.result import ObjectiveResult, Reason, Result
from vaxloc.study.settings import Settings
from vaxloc.text.formats import measure, percent, percent_at_most, plain, whole

# Up to the default `Gap %`, a proof reads "proven best". A planner's wider gap is spelt out.
_NEGLIGIBLE = Settings().gap / 100 * (1 + 1e-6)

# A wider gap tells of a weak bound and not of a poor plan, and would only mislead.
MEANINGLESS_GAP = 0.25

_LABELS = {"distance": "total travel", "longest distance": "longest journey"}
_RULES = {
    "closest": "Each region goes to its closest station.",
    "closest in state": "Each region goes to the closest station in its own state.",
    "responsible": "Each region goes to its responsible station.",
    "manual": "This is the Manual plan, scored as it stands.",
}
_WHY = {
    Reason.NONE_IN_REACH: "with no possible station in reach",
    Reason.NONE_OPEN: "with no open station in reach",
    Reason.FULL: "whose open stations are full",
    Reason.NO_PHYSICIAN: "for whom no physician is left",
    Reason.NOT_SPLIT: "whose region may not be split",
    Reason.PASSED_OVER: "who have a station with room in reach",
    Reason.NOT_LISTED: "not in the Manual plan",
}


def objective_label(name: str) -> str:
    return _LABELS.get(name, name)


def _label(result: Result, objective: ObjectiveResult) -> str:
    return result.settings.staff.reword(objective_label(objective.name))


def _opening(text: str) -> str:
    return text[0].upper() + text[1:]


def _amount(result: Result, objective: ObjectiveResult) -> str:
    """Such as "80 stations" or "11,725,702 person-km"."""
    name, value, unit = objective.name, objective.value, result.unit
    if name in ("stations", "physicians"):
        return result.settings.staff.reword(count(value, name[:-1]))
    if name in ("coverage", "people served"):
        return people(value)
    if name == "least share served":
        return f"{plain(math.floor(value * 10 + 1e-9) / 10)}%"
    return measure(value) + {"distance": f" person-{unit}", "longest distance": f" {unit}"}.get(name, "")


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


def gap_text(name: str, value: float, bound: float | None) -> str:
    """A running search's gap, such as "0.8%" or "unknown"."""
    share = gap(ObjectiveResult(name, value, bound, proven=False))
    if share is None:
        return "unknown"
    return "over 100%" if share > 1 else percent_at_most(share) if share else "0%"


def is_best(objective: ObjectiveResult, slack: float) -> bool:
    """Whether the final plan itself, and not just a step on the way to it, is proven best in this objective."""
    share = gap(objective)
    return bool(objective.proven) and (not slack and objective.bound is None if share is None else share <= _NEGLIGIBLE)


def _with_slack(result: Result) -> list[tuple[ObjectiveResult, float]]:
    slack = dict(result.settings.objectives)
    return [(objective, slack.get(objective.name, 0.0)) for objective in result.objectives]


def proof_text(objective: ObjectiveResult, slack: float = 0.0) -> str:
    """Such as "proven best" or "no plan is more than 0.8% better"."""
    share = gap(objective)
    if is_best(objective, slack):
        return "proven best"
    if objective.name in ("stations", "physicians") and share and objective.bound is not None:
        spare = math.floor(objective.value - objective.bound + 1e-6)
        if spare:
            return f"at most {whole(spare)} more than the fewest possible"
    if share is None or share > MEANINGLESS_GAP:
        return "how far from the best possible is unknown"
    return f"no plan is more than {percent_at_most(share)} better"


def objective_proofs(result: Result) -> list[tuple[str, str, str]]:
    """Each objective's label, its value and what is proven about it, with the conditions under which that holds."""
    rows: list[tuple[str, str, str]] = []
    earlier: list[str] = []
    for objective, slack in _with_slack(result):
        proof = proof_text(objective, slack)
        if earlier and "unknown" not in proof:
            proof += f", given the {listing(earlier)} above"
        if slack and not is_best(objective, slack):
            proof += f"; later objectives were allowed to give up {plain(slack)}% of it"
        label = _label(result, objective)
        rows.append((_opening(label), _amount(result, objective), proof))
        earlier.append(label)
    return rows


def objective_sentences(result: Result) -> list[str]:
    return [f"{label}: {amount}, {proof}." for label, amount, proof in objective_proofs(result)]


def is_proven_best(result: Result) -> bool:
    return result.status == "optimal" and all(is_best(*entry) for entry in _with_slack(result))


def status_label(result: Result) -> str:
    """A few words for a table cell."""
    if not result.has_plan:
        return (
            "Impossible" if result.status == "infeasible" else "Interrupted" if result.interrupted else "No plan found"
        )
    if result.status == "evaluated":
        return "Manual plan" if result.settings.assignment == "manual" else "Fixed rule"
    if is_proven_best(result):
        return "Proven best"
    open_ = [(objective, slack) for objective, slack in _with_slack(result) if not is_best(objective, slack)]
    if result.status == "optimal" and any(slack for _, slack in open_):
        return "Best within the slack"
    proven = [_label(result, first) for first, slack in _with_slack(result)[:1] if is_best(first, slack)]
    return f"Proven for {proven[0]}" if proven else "Not proven best"


def gap_note(result: Result) -> str:
    """The small print beside the label: the first objective that is not proven, and what is known of it."""
    unproven = (entry for entry in _with_slack(result) if not is_best(*entry))
    if (entry := next(unproven, None)) is None or (result.status == "optimal" and entry[1]):
        return ""
    share = gap(entry[0])
    known = "unknown how much" if share is None or share > MEANINGLESS_GAP else f"at most {percent_at_most(share)}"
    return f"{_label(result, entry[0])}: {known} to gain"


def status_text(result: Result) -> str:
    """A few sentences on how far the plan can be trusted. Without a plan, `Result.reasons` goes on from here."""
    if result.status == "infeasible":
        return "No plan can meet all the rules."
    if result.status == "no plan":
        return "The run was interrupted before there was a plan." if result.interrupted else "No plan was found."
    if result.status == "evaluated":
        rule = _RULES.get(result.settings.assignment, "")
        return f"{rule} Nothing was optimized, and the radius and the stations' bounds are not enforced.".strip()
    entries = _with_slack(result)
    if is_proven_best(result):
        order = ", then ".join(_label(result, objective) for objective, _ in entries)
        proof = f"Proven best: no plan that keeps the rules does better{' on ' + order if order else ''}."
        return proof + _exceptions(result)
    opening = "The run was interrupted; this is the best plan found by then. " if result.interrupted else ""
    parts = [f"{_opening(_label(result, each))}: {proof_text(each, slack)}." for each, slack in entries]
    if len(entries) > 1:
        parts.append("Each holds given the ones before it.")
    if any(slack and not is_best(objective, slack) for objective, slack in entries):
        parts.append("Slack let later objectives give up some of an earlier one.")
    if result.status == "feasible" and not result.interrupted and result.seconds >= result.settings.time_limit:
        parts.append(f"A Time limit above {plain(result.settings.time_limit)} s may find a better plan, or the proof.")
    kept = _exceptions(result).strip() or "The plan keeps every rule."
    return f"{opening}{kept} {' '.join(parts)}".strip()


def _exceptions(result: Result) -> str:
    """Where a rule gives way, because keeping it would leave people without any station."""
    settings, trips, parts = result.settings, result.assignments, []
    if settings.radius is not None and (far := trips["People"][trips["Distance"] > settings.radius + TOLERANCE].sum()):
        parts.append(f"the Radius for {people(far)} with no station within it")
    if settings.stay_in_state and (crossing := headline(result).crossing):
        parts.append(f"Stay in state for {people(crossing)} with no station at home")
    return f" The plan sets aside {' and '.join(parts)}, and keeps every other rule." * bool(parts)


def period(result: Result) -> str:
    return result.settings.period or ("week" if result.settings.weeks else "period")


def answer(result: Result, figures: Headline | None = None) -> str:
    """The plan in a few sentences: stations, physicians, who is left out, and journeys."""
    if not result.has_plan:
        return status_text(result)
    figures = figures or headline(result)
    if not figures.people:
        left = f"The plan serves nobody: all {people(figures.unserved)} are left out."
        return left if figures.unserved else "The plan has nobody to vaccinate."
    staff = result.settings.staff.counted(figures.physicians)
    places = [f"{count(figures.stations, 'station')} with {staff}"] * bool(figures.stations)
    teams = result.settings.mobile_teams if figures.visited else 0
    who = " and ".join([*places, *[count(teams, "mobile team")] * bool(teams)])
    whom = f"{whole(figures.people)} of {people(figures.demand)}" if figures.unserved else people(figures.people)
    text = _asked_for(result, figures)
    text += f"{who} {'vaccinates' if figures.stations + teams == 1 else 'vaccinate'} {whom} per {period(result)}."
    if figures.unserved:
        text += f" {left_out(figures)}."
    if teams and figures.stations:
        visit = "team visits" if teams == 1 else "teams visit"
        text += f" The {visit} {people(figures.visited)} in {count(len(result.visits), 'region')}."
    if not figures.stations:
        return f"{text} No station opens."
    return (
        f"{text} Half of {'those served' if figures.unserved or teams else 'them'} travel at most "
        f"{measure(figures.distance.median)} {result.unit}{how(result)}, and nobody more than "
        f"{measure(figures.distance.max)} {result.unit}."
    ) + " The times are estimates without traffic." * bool(
        result.settings.roads_file and dimension(result.unit) == "time"
    )


def first_objective(result: Result) -> ObjectiveResult | None:
    return next(iter(result.objectives), None)


def _asked_for(result: Result, figures: Headline) -> str:
    """The first objective, where the usual sentences would not give it."""
    first, settings = first_objective(result), result.settings
    if first and first.name == "coverage" and figures.covered is not None:
        near = f"{plain(settings.coverage_distance or 0)} {result.unit}"
        share = percent(figures.covered / figures.demand)
        return f"{whole(figures.covered)} of {people(figures.demand)} ({share}) are vaccinated within {near}. "
    if first and first.name == "least share served":
        least = _amount(result, first)
        return f"At least {least} are served everywhere, by {settings.compare_by or 'State'}. "
    return f"The plan costs {money(first.value)}. " if first and first.name == "cost" else ""


def money(amount: float) -> str:
    return whole(amount) if amount >= 1000 or round(amount, 2).is_integer() else f"{amount:.2f}"


def how(result: Result) -> str:
    return f" {result.settings.how}" if result.settings.roads_file else ""


def what_journeys_are(results: Sequence[Result]) -> str:
    if results[0].settings.roads_file:
        return (
            "Journeys follow the quickest route on the map's roads, one way, with a straight walk to and from the "
            "road. Their times are estimates, without traffic, parking, weather or hills."
        ) + " Ferries run without any wait." * any(result.settings.ferries for result in results)
    given = [result.name for result in results if not result.straight_lines]
    if len(given) == len(results):
        return "Journeys are the distances given with the plan, one way."
    straight = "Journeys are straight lines, one way. Real roads are longer, above all around water and mountains."
    return straight + f" Only in {listing(given)} are they the distances given with the plan." * bool(given)


def left_out(figures: Headline) -> str:
    verb = "is" if figures.unserved == 1 else "are"
    return f"{people(figures.unserved)} ({percent(figures.unserved / figures.demand)}) {verb} left out"


def unserved_text(result: Result) -> str:
    """Why people are left out, and where most of them live."""
    if not len(table := result.unserved):
        return ""
    reasons = table.groupby("Reason")["People"].sum().sort_values(ascending=False, kind="stable")
    why = "; ".join(f"{people(number)} {_WHY[Reason(str(reason))]}" for reason, number in reasons.items())
    why = result.settings.staff.reword(why)
    largest = table.sort_values("People", ascending=False, kind="stable").iloc[:3]
    places = [f"{row['Region name'] or row['Region']} ({whole(row['People'])})" for _, row in largest.iterrows()]
    where = "They live in" if len(table) <= 3 else f"They live in {count(len(table), 'region')}, the most in"
    return f"Left out: {why}. {where} {listing(places)}."

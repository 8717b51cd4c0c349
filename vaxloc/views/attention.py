"""Which findings a reader is shown, and in which order."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from vaxloc.reading.cells import quoted
from vaxloc.results.findings import Finding, Severity
from vaxloc.results.result import Result
from vaxloc.study.unread import SHEET_NOT_READ
from vaxloc.text import Message, headed, listing, say, say_n, sentences, speaking
from vaxloc.views.headline import lead_of
from vaxloc.views.proof import status_text

BRIEFLY = 3  # names in a list, where space is short


@dataclass(frozen=True)
class Point:
    """One finding, with the scenarios that have its like."""

    text: str
    is_of_lead: bool  # of the scenario that the headline is about
    severity: Severity

    @property
    def is_serious(self) -> bool:
        return self.severity in (Severity.ERROR, Severity.SERIOUS)


def warnings_of(result: Result) -> list[Finding]:
    """Wherever a scenario's warnings are counted, it is these."""
    return [finding for finding in result.findings if finding.needs_attention]


def notes_of(result: Result) -> list[Finding]:
    """What only the planner needs to know, or nobody needs to act on."""
    return [finding for finding in result.findings if not (finding.needs_attention or finding.is_reason)]


def failures(results: Sequence[Result]) -> list[Point]:
    points = []
    for result in results:
        if not result.has_plan and not result.interrupted:
            with speaking(most_named=BRIEFLY):
                why = next((each.text for each in result.findings if each.is_reason), status_text(result))
            text = sentences(say("The scenario {scenario} has no plan.", scenario=result.name), why)
            points.append(Point(text, is_of_lead=False, severity=Severity.ERROR))
    return points


def attention(results: Sequence[Result]) -> list[Point]:
    """For the first screen: the headline's own warnings, then any scenario without a plan, then the others'."""
    with speaking(most_named=BRIEFLY):
        warnings = merged(results, warnings_of)
        if len(results) == 1:
            return [
                *(Point(each.text, True, each.severity) for each in results[0].findings if each.is_reason),
                *warnings,
            ]
    own = [point for point in warnings if point.is_of_lead]
    return [*own, *failures(results), *warnings[len(own) :]]


def merged(results: Sequence[Result], findings_of: Callable[[Result], Iterable[Finding]]) -> list[Point]:
    """Each kind once: in the words of the headline's scenario, or else of the one that it hits hardest."""
    planned, lead = [result for result in results if result.has_plan] or results, lead_of(results)
    alike: dict[tuple[str, str], dict[Result, Finding]] = {}
    for result in planned:
        for finding in findings_of(result):
            opening = finding.messages[0]
            pattern = opening.text if isinstance(opening, Message) else opening
            if result in alike.get((finding.kind, pattern), {}):
                pattern = finding.text
            alike.setdefault((finding.kind, pattern), {})[result] = finding
    ranked = []
    for found in alike.values():
        shown = found.get(lead) or max(found.values(), key=lambda finding: finding.people or 0)
        point = Point(_with_scenarios(shown, found, len(planned)), lead in found, shown.severity)
        ranked.append(((not point.is_of_lead, shown.rank), point))
    return [point for _, point in sorted(ranked, key=lambda entry: entry[0])]


def _with_scenarios(shown: Finding, found: dict[Result, Finding], scenarios: int) -> str:
    text = shown.text
    same = [result.name for result, finding in found.items() if finding.text == text]
    others = [result.name for result in found if result.name not in same]
    if len(same) < scenarios:
        text = headed(listing(same, BRIEFLY), text)
    if not others:
        return text
    if len(found) == scenarios and len(others) > 1:
        return sentences(text, say("Something like this is also true of the other scenarios."))
    return sentences(text, say("Something like this is also true of {others}.", others=listing(others, BRIEFLY)))


def by_text(results: Sequence[Result], texts_of: Callable[[Result], Iterable[object]]) -> list[tuple[str, str]]:
    """Each text once, after the scenarios that have it."""
    scenarios: dict[str, dict[str, None]] = {}
    for result in results:
        for text in filter(None, texts_of(result)):
            scenarios.setdefault(str(text), {})[result.name] = None
    return [
        (say("All scenarios") if len(names) == len(results) else listing(names), text)
        for text, names in scenarios.items()
    ]


def interruption(results: Sequence[Result]) -> list[str]:
    """One text, if the run was stopped."""
    if not (stopped := [result for result in results if result.interrupted]):
        return []
    parts = [say("The run was interrupted.")]
    if any(result.status == "feasible" for result in stopped):
        parts.append(say("Its plans are the best found until then."))
    if len(results) > 1 and (missing := sum(not result.has_plan for result in stopped)):
        parts.append(say("It did not get to a plan for {missing:scenarios}.", missing=missing))
    return [sentences(*parts)]


def cautions(results: Sequence[Result]) -> list[str]:
    """What the first screen has to say before any figure is trusted."""
    unread = [each.values.get("place") for each in results[0].findings if each.kind == SHEET_NOT_READ]
    if not (names := [quoted(name) for name in unread if name]):
        return caveats(results)
    message = say_n(
        "The table {names} looks like input, but was not read. These figures take no account of it.",
        "The tables {names} look like input, but were not read. These figures take no account of them.",
        len(names),
        names=names,
    )
    return [message, *caveats(results)]


def caveats(results: Sequence[Result]) -> list[str]:
    """The cautions that are for the stations and the public too."""
    is_shared = len({result.settings.caveat for result in results}) == 1
    own = by_text(results, lambda result: [result.settings.caveat])
    return [*interruption(results), *(text if is_shared else headed(who, text) for who, text in own)]

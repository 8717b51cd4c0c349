"""Teams with routes, in words that claim no more than was proven."""

from __future__ import annotations

from vaxloc.results.result import Reason, Result
from vaxloc.results.teams import fewest_teams, has_routes, teams_used
from vaxloc.text import say, say_n, sentences


def fewest_text(result: Result) -> str:
    """It stands beside the number of teams. Nothing without routes."""
    if not has_routes(result) or not (fewest := fewest_teams(result)):
        return ""
    text = _fewest(fewest, teams_used(result), result.settings.serve_at_least)
    return sentences(text, say("That holds for the plan's one week.") if result.settings.weeks else None)


def _fewest(fewest: int, used: int, share: float | None) -> str:
    if fewest == used and share is not None:
        return say("With these stations, no fewer teams could reach the {share:points} that is asked for.", share=share)
    if fewest == used:
        return say("With these stations, no fewer teams could reach as many people.")
    if share is not None:
        return say_n(
            "With these stations, at least {n} team is needed to reach the {share:points} that is asked for.",
            "With these stations, at least {n} teams are needed to reach the {share:points} that is asked for.",
            fewest,
            share=share,
        )
    return say_n(
        "With these stations, at least {n} team is needed to reach as many people.",
        "With these stations, at least {n} teams are needed to reach as many people.",
        fewest,
    )


def fewest_note(result: Result) -> str:
    """The same, under a figure. The brief cuts off a long one."""
    if not has_routes(result) or not (fewest := fewest_teams(result)):
        return ""
    if result.settings.weeks:
        return say("the plan's week needs {fewest} or more", fewest=fewest)
    if fewest == teams_used(result):
        return say("no fewer would do")
    return say_n("at least {n} is needed", "at least {n} are needed", fewest)


def routes_proof(result: Result) -> str:
    if not has_routes(result):
        return ""
    is_fewest = fewest_teams(result) == teams_used(result)
    return sentences(
        say("The teams' routes are checked, but not proven shortest."),
        None if is_fewest else say("Fewer teams may be enough."),
        say("Other routes may reach more people.") if _may_reach_more(result) else None,
    )


def _may_reach_more(result: Result) -> bool:
    return result.settings.serve_at_least is None and Reason.NO_TEAM_HAS_TIME.value in set(result.unserved["Reason"])


def what_legs_are(result: Result) -> str:
    if result.settings.roads_file:
        return say(
            "A team's travel follows the quickest route on the map's roads. Its times are estimates, without traffic, "
            "weather or hills."
        )
    return say("A team's travel is measured along straight lines, at its Speed. Real roads are longer.")


def hours(minutes: float) -> str:
    """Such as 7:05."""
    whole, rest = divmod(round(minutes), 60)
    return say("{hours}:{minutes}", hours=whole, minutes=f"{rest:02}")

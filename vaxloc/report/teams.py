"""The teams with routes: where they are based, and how full their days are."""

from __future__ import annotations

from dataclasses import dataclass

from vaxloc.report.tables import TextTable, base_table, team_area_table
from vaxloc.results.result import Result
from vaxloc.results.routes import by_base
from vaxloc.results.teams import has_routes
from vaxloc.text import say, say_n, sentences
from vaxloc.text.formats import decimal
from vaxloc.views.assumptions import period
from vaxloc.views.teams import fewest_text, routes_proof


@dataclass(frozen=True)
class TeamSection:
    text: str
    areas: TextTable | None
    bases: TextTable


def team_section(result: Result, most: int) -> TeamSection | None:
    if not has_routes(result):
        return None
    bases = by_base(result)
    teams, days = int(bases["Teams"].sum()), int(bases["Days"].sum())
    text = sentences(
        say_n(
            "{n} team works from {bases}.",
            "{n} teams work from {bases}.",
            teams,
            bases=say_n("{n} base", "{n} bases", len(bases)),
        ),
        fewest_text(result),
        say_n(
            "Per {period}, the routes fill {n} team day of {possible}, and cover {km:whole} km.",
            "Per {period}, the routes fill {n} team days of {possible}, and cover {km:whole} km.",
            days,
            period=period(result),
            possible=teams * result.settings.days_of_teams,
            km=bases["Kilometres"].sum(),
        ),
        say(
            "The mean day has {people:people} and takes {mean} hours, and the longest takes {longest}.",
            people=round(bases["People"].sum() / days),
            mean=decimal(bases["Minutes"].sum() / days / 60, 1),
            longest=decimal(bases["Longest day"].max() / 60, 1),
        ),
        routes_proof(result),
    )
    has_areas = 1 < bases["Area"].nunique() < len(bases)
    return TeamSection(
        text, team_area_table(result, bases, most) if has_areas else None, base_table(result, bases, most)
    )

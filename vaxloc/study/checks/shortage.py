"""Settings for shortage and mobile teams that are valid, and yet do nothing or probably not what is meant."""

from __future__ import annotations

from vaxloc.base.errors import InputLog
from vaxloc.engine.model.objectives import COVERAGE, LEAST_SHARE_SERVED, OBJECTIVES
from vaxloc.reading.layout.columns import Typed
from vaxloc.study.hints import share_for_percentage
from vaxloc.study.own_values import are_visit_only
from vaxloc.study.scenarios.declaring import OBJECTIVE_ATTRIBUTES, Declared
from vaxloc.study.settings import SETTING_FIELDS
from vaxloc.text import say


def note_shortage_settings(declared: Declared, regions: Typed | None, log: InputLog) -> None:
    settings = declared.scenario.settings
    ranks = {getattr(settings, attribute): attribute for attribute in OBJECTIVE_ATTRIBUTES}

    def note(attribute: str, message: str) -> None:
        log.notes.append(declared.problem(attribute, message))

    if not settings.optimizes and not settings.routes_teams:
        are_needed = regions is not None and are_visit_only(regions.frame).any()
        for attribute, idle in (("serve_at_least", 100), ("mobile_teams", settings.mobile_teams * are_needed)):
            if getattr(settings, attribute) not in (None, idle):
                name = SETTING_FIELDS[attribute].name
                note(attribute, say("{setting} counts only where Assignment is optimize.", setting=name))
        return
    if (share := settings.serve_at_least) is not None and 0 < share <= 1:
        note("serve_at_least", share_for_percentage(SETTING_FIELDS["serve_at_least"].name, share))
    first = OBJECTIVES[settings.objectives[0][0]]
    leaves_for_good = settings.may_leave and not settings.routes_teams
    if leaves_for_good and not share and not first.counts_served and first is not COVERAGE:
        message = say(
            "With {objective} as the first objective, the best plan serves as few as it may, and nothing says how many "
            "it must. Set Serve at least %, or put people served first.",
            objective=first.name,
        )
        note(ranks.get(first.name, "serve_at_least"), message)
    if LEAST_SHARE_SERVED.name in ranks and regions and regions.frame[settings.area_column].nunique() < 2:
        message = say(
            "All regions have the same {column}, so least share served has no areas to even out. Name a column that "
            "tells them apart in Compare by.",
            column=settings.area_name,
        )
        note(ranks[LEAST_SHARE_SERVED.name], message)

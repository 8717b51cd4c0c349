"""Settings for shortage and mobile teams that are valid, and yet do nothing or probably not what is meant."""

from __future__ import annotations

from vaxloc.base.errors import InputLog
from vaxloc.reading.layout.columns import Typed
from vaxloc.study.scenarios.declaring import OBJECTIVE_ATTRIBUTES, Declared
from vaxloc.study.settings import SERVICE_OBJECTIVES, SETTING_FIELDS


def note_shortage_settings(declared: Declared, regions: Typed | None, log: InputLog) -> None:
    settings = declared.scenario.settings
    ranks = {getattr(settings, attribute): attribute for attribute in OBJECTIVE_ATTRIBUTES}

    def note(attribute: str, message: str) -> None:
        log.notes.append(declared.problem(attribute, message))

    if settings.assignment != "optimize":
        for attribute in ("serve_at_least", "mobile_teams"):
            if getattr(settings, attribute) not in (None, 0 if attribute == "mobile_teams" else 100):
                note(attribute, f"{SETTING_FIELDS[attribute].name} counts only where Assignment is optimize.")
        return
    if (share := settings.serve_at_least) is not None and 0 < share <= 1:
        note(
            "serve_at_least",
            f"Serve at least is {share:g}%, which is next to nobody. For {share * 100:g}%, type {share * 100:g}.",
        )
    first = settings.objectives[0][0]
    if settings.may_leave and not share and first not in (*SERVICE_OBJECTIVES, "coverage"):
        message = (
            f"With {first} as the first objective, the best plan serves as few as it may, and nothing says how many it "
            "must. Set Serve at least %, or put people served first."
        )
        note(ranks.get(first, "serve_at_least"), message)
    if "least share served" in ranks and regions and regions.frame[settings.area_column].nunique() < 2:
        message = (
            f"All regions have the same {settings.compare_by or 'State'}, so least share served has no areas to even "
            "out. Name a column that tells them apart in Compare by."
        )
        note(ranks["least share served"], message)

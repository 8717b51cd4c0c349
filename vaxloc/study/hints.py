"""What is said alike of several sheets and settings."""

from __future__ import annotations

from vaxloc.reading.cells import quoted
from vaxloc.reading.fields import Field
from vaxloc.reading.names import key
from vaxloc.reading.numbers.column import Fault
from vaxloc.reading.vocabulary import keys, words
from vaxloc.study.settings import PERIODS, USUAL_PERIOD
from vaxloc.text import say, sentences


def share_for_percentage(name: str, value: float) -> str:
    """For 0.8 in a column or setting such as Target %, where 80 was probably meant."""
    name = name.removesuffix(" %")
    return say("{name} is {value:points}. For {meant:points}, type {meant}.", name=name, value=value, meant=value * 100)


def how_to_use_format_2() -> str:
    return say("To use it, set Format version to 2 on Settings.")


def is_other_unit(unit: str, setting: Field) -> bool:
    """For a setting that counts weeks or doses, where no unit is converted: as in Weeks (days) and Doses (vials)."""
    if setting.name.startswith("Weeks"):
        return key(unit) in keys(words("units")["other_than_weeks"])
    return setting.name == "Doses" and key(unit) in keys(words("units")["other_than_doses"])


def repeated_row(text: str, earlier_cell: str) -> Fault:
    return Fault("twice", say("{text} is also in {cell}. Keep one of the rows.", text=quoted(text), cell=earlier_cell))


def other_period(name: str, per: str, period: str | None) -> str:
    """The problem with the column or setting `name`, or "" if it has none. A month has no whole number of weeks."""
    wanted = period or USUAL_PERIOD
    if per in ("", wanted):
        return ""
    if per not in words("qualifiers")["periods"]:
        return say(
            "{name} counts per {per}, and is no total. Give the totals, and take that out of the heading.",
            name=name,
            per=per,
        )
    values = {"name": name, "per": per, "period": wanted}
    if period:
        problem = say("{name} counts per {per}, but the Period is a {period}.", **values)
    else:
        problem = say("{name} counts per {per}, but the Period is a {period} while that setting is blank.", **values)
    if per in PERIODS:
        fix = say(
            "Set Period to {per} if all amounts are per {per}, or give this one per {period} and head it so.", **values
        )
    else:
        fix = say("Give this one per {period} and head it so.", **values)
    return sentences(problem, fix)

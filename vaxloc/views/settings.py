"""The settings that a run used, as readers are shown them."""

from __future__ import annotations

from collections.abc import Sequence

from vaxloc.engine.model.objectives import OBJECTIVES
from vaxloc.results.compare import baseline
from vaxloc.results.costs import period_cost
from vaxloc.results.result import Result
from vaxloc.results.tables import OWN_FEE, OWN_RADIUS, OWN_RATE, OWN_UPTAKE, OWN_WAGE
from vaxloc.study.settings import SETTING_FIELDS, Settings
from vaxloc.text import in_order, listing, say
from vaxloc.text.formats import in_currency

_OBJECTIVES = "objective_1"  # all of them share its row
_SHOWN = {
    attribute: setting
    for attribute, setting in SETTING_FIELDS.items()
    if setting.shown != "never" and setting.heeded_by != "readers"
}


def settings_used(results: Sequence[Result]) -> list[tuple[str, list[str]]]:
    """The main settings and all that were changed, each with the value that was in force in each scenario."""
    scenarios, rows = [result.settings for result in results], []
    with scenarios[0].speaking():
        for attribute, setting in _SHOWN.items():
            is_changed = any(getattr(settings, attribute) != setting.default for settings in scenarios)
            is_changed |= attribute == "cost_periods" and any(map(_pays_for_weeks, results))
            if (is_changed or setting.shown == "always") and any(settings.heeds(setting) for settings in scenarios):
                rows.append((setting.title, [_value(attribute, settings) for settings in scenarios]))
        if own := _own_columns(results):
            rows.append((say("Different for some places"), [own] * len(results)))
        if any(result.solvers for result in results):
            rows.append((say("Solvers used"), [listing(result.solvers) or say("none") for result in results]))
    return rows


def _own_columns(results: Sequence[Result]) -> str:
    """The settings that single places override."""
    columns = {name for result in results for name in (*result.regions, *result.stations)}
    return listing([name for name in (OWN_RADIUS, OWN_UPTAKE, OWN_RATE, OWN_FEE, OWN_WAGE) if name in columns])


def _pays_for_weeks(result: Result) -> bool:
    return result.settings.periods_paid > 1 and period_cost(result) is not None


def differences(results: Sequence[Result]) -> list[list[tuple[str, str]]]:
    """For each result, the titles and values of the settings in which it differs from the first with a plan."""
    first = (baseline(results) or results[0]).settings
    with first.speaking():
        return [_differences(result.settings, first) for result in results]


def _differences(settings: Settings, first: Settings) -> list[tuple[str, str]]:
    found = []
    for attribute, setting in _SHOWN.items():
        if attribute == _OBJECTIVES:
            is_own = settings.optimizes and settings.objectives != first.objectives
        else:  # a blank that merely follows another setting is no difference of its own
            is_own = getattr(settings, attribute) != getattr(first, attribute)
        if is_own and (value := _value(attribute, settings)) != _value(attribute, first):
            found.append((setting.title, value))
    return found


def _value(attribute: str, settings: Settings) -> str:
    setting = _SHOWN[attribute]
    value = setting.in_force(settings) if setting.in_force else getattr(settings, attribute)
    if attribute == _OBJECTIVES:
        return _objectives(settings)
    if attribute == "doses" and settings.is_worked_out:
        return say("worked out")
    if value is None:
        return str(setting.unset)
    if not settings.heeds(setting):
        return say("not used")
    if setting.measure == "distance":
        return say("{distance} {unit}", distance=value, unit=settings.distance_unit)
    if setting.measure == "money":
        return in_currency(setting.text(value))
    if setting.measure == "seconds":
        return say("{seconds} s", seconds=value)
    return setting.text(value)


def _objectives(settings: Settings) -> str:
    if not settings.optimizes:
        return say("not used")
    texts = []
    for name, slack in settings.objectives:
        label = str(OBJECTIVES[name].label)
        texts.append(say("{objective} ({slack:points} slack)", objective=label, slack=slack) if slack else label)
    return in_order(texts)

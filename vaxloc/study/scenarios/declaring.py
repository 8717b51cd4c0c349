"""From Settings, a row of Scenarios and --set to scenarios, with sweeps expanded."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PureWindowsPath
from typing import Any

from vaxloc.base.errors import InputLog, InputProblem
from vaxloc.reading.cells import cell_text, quoted
from vaxloc.reading.limits import MOST_SCENARIOS
from vaxloc.reading.names import fold, key, suggestion
from vaxloc.study.entries import Entry, Layer
from vaxloc.study.scenarios.values import Context, interpret
from vaxloc.study.settings import (
    DEFAULT_OBJECTIVES,
    PLACE_SETTINGS,
    SETTING_FIELDS,
    WORKBOOK_SETTINGS,
    Scenario,
    Settings,
    Sweep,
)
from vaxloc.text import listing, say, say_n, sentences

BASE = "Base"
OBJECTIVE_ATTRIBUTES = tuple(f"objective_{rank}" for rank in range(1, 7))
_DISTANCE_FIRST = ("distance", "stations")


@dataclass(frozen=True)
class Declared:
    """A scenario, and where each of its settings was typed."""

    scenario: Scenario
    entries: dict[str, Entry] = field(default_factory=dict)
    doubtful: frozenset[str] = frozenset()  # settings that were wrong and stand at their default
    is_mean_delivery: bool = False  # its Doses

    def with_settings(self, **changes: Any) -> Declared:
        return replace(self, scenario=replace(self.scenario, settings=replace(self.scenario.settings, **changes)))

    def problem(self, attribute: str, message: str) -> InputProblem:
        entry = self.entries.get(attribute)
        return entry.problem(message, attribute) if entry else InputProblem(message, kind=attribute)


def declare_scenarios(
    base: Layer, rows: Sequence[Layer], overrides: Layer, only: Sequence[str], context: Context, log: InputLog
) -> list[Declared]:
    """The scenarios to solve. Problems count only in the rows that `only` selects."""
    wanted = {fold(name): name for name in only}
    declared: list[Declared] = []
    names: list[str] = []
    for row in rows or [Layer()]:
        own, name = InputLog(), cell_text(row.name.value) if row.name else BASE
        expanded = _expand(name, [base, row, _completed(overrides, [base, row])], context, own)
        names += dict.fromkeys([name, *(d.scenario.name for d in expanded)])
        if wanted and fold(name) not in wanted:
            expanded = [d for d in expanded if fold(d.scenario.name) in wanted]
        if expanded:
            log.extend(own)
        declared += expanded
        if len(declared) > MOST_SCENARIOS:
            message = say("There are more than {most:scenarios}. Use fewer rows or larger steps.", most=MOST_SCENARIOS)
            log.errors.append(row.name.problem(message) if row.name else InputProblem(message))
            return declared[:MOST_SCENARIOS]
    for name in (name for folded, name in wanted.items() if folded not in map(fold, names)):
        listed = listing(map(quoted, names), 12)
        known = say_n("The only scenario is {names}.", "The scenarios are {names}.", len(names), names=listed)
        said = say("There is no scenario {name}.", name=quoted(name))
        log.error(sentences(said, suggestion(name, names) or known), "--scenario")
    seen: set[str] = set()
    for name in (d.scenario.name for d in declared):
        if fold(name) in seen:
            message = say(
                "A list or range makes the name {name}, which another scenario has. Rename one.", name=quoted(name)
            )
            log.error(message, "Scenarios")
        seen.add(fold(name))
    return declared


def _completed(overrides: Layer, layers: Sequence[Layer]) -> Layer:
    """--set with the objectives that it leaves in force: setting Objective 2 must not do away with Objective 1."""
    given = {a: overrides.entries[a] for a in OBJECTIVE_ATTRIBUTES if a in overrides.entries}
    if not given:
        return overrides
    below = _merge(layers)
    kept = {a: below[a] for a in OBJECTIVE_ATTRIBUTES if a in below and not _clears(below[a])}
    if not kept:
        usual = _DISTANCE_FIRST if _names_distance_scenario(below | overrides.entries) else DEFAULT_OBJECTIVES
        source = next(iter(given.values())).sheet
        kept = {attribute: Entry(name, source) for attribute, name in zip(OBJECTIVE_ATTRIBUTES, usual, strict=False)}
    if first := next((attribute for attribute, entry in given.items() if not _clears(entry)), None):
        kept = {attribute: entry for attribute, entry in kept.items() if attribute < first}
    return replace(overrides, entries=kept | overrides.entries)


def _clears(entry: Entry) -> bool:
    return key(cell_text(entry.value)) == "none"


def _merge(layers: Sequence[Layer]) -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    for layer in layers:
        given = [layer.entries[attribute] for attribute in OBJECTIVE_ATTRIBUTES if attribute in layer.entries]
        if not all(map(_clears, given)):
            entries = {attribute: e for attribute, e in entries.items() if attribute not in OBJECTIVE_ATTRIBUTES}
        entries |= layer.entries
    return entries


def _expand(name: str, layers: Sequence[Layer], context: Context, log: InputLog) -> list[Declared]:
    entries = _merge(layers)
    unit = "min" if "roads_file" in entries and not _clears(entries["roads_file"]) else "km"
    if (given := entries.get("distance_unit")) and not _clears(given):
        unit = (interpret("distance_unit", given, context, InputLog()) or [unit])[0]
    context = replace(context, distance_unit=unit)
    read = {
        attribute: interpret(
            attribute, replace(entry, may_sweep=False) if attribute in WORKBOOK_SETTINGS else entry, context, log
        )
        for attribute in SETTING_FIELDS
        if (entry := entries.get(attribute))
    }
    doubtful = frozenset(attribute for attribute, values in read.items() if values is None)
    doubtful = doubtful.union(*(layer.misspelt for layer in layers))
    options = {attribute: values for attribute, values in read.items() if values}
    swept = {attribute: values for attribute, values in options.items() if len(values) > 1}
    if (count := math.prod(map(len, swept.values()))) > MOST_SCENARIOS:
        message = say(
            "The lists and ranges make {count:scenarios}; the most is {most}. Use fewer values.",
            count=count,
            most=MOST_SCENARIOS,
        )
        log.errors.append(entries[max(swept, key=lambda attribute: len(swept[attribute]))].problem(message))
        swept = {}
    settings = replace(Settings(**{attribute: values[0] for attribute, values in options.items()}), distance_unit=unit)
    scenarios = _sweep("" if name == BASE else name, settings, swept) if swept else [Scenario(name, settings)]
    return [
        Declared(_without_usual_rule(_with_paper_objectives(scenario, entries)), entries, doubtful)
        for scenario in scenarios
    ]


def _sweep(name: str, settings: Settings, swept: dict[str, list[Any]]) -> Iterator[Scenario]:
    """Every combination. The curve runs along the longest list of numbers; the other lists make its families."""
    along = max(swept, key=lambda a: (SETTING_FIELDS[a].kind in ("whole", "number", "percent"), len(swept[a])))
    order = [attribute for attribute in swept if attribute != along] + [along]
    for values in itertools.product(*(swept[attribute] for attribute in order)):
        shown = [_short(attribute, value, swept[attribute]) for attribute, value in zip(order, values, strict=True)]
        labels = [_label(attribute, value) for attribute, value in zip(order, shown, strict=True)]
        value = shown[-1]
        position = _shown(along, value) if isinstance(value, bool | tuple) else value
        yield Scenario(
            _named(name, labels),
            replace(settings, **dict(zip(order, values, strict=True))),
            Sweep(_named(name, labels[:-1]) or BASE, SETTING_FIELDS[along].name, position),
        )


def _short(attribute: str, value: Any, among: list[Any]) -> Any:
    """A file goes by its own name where that tells it apart, since its path changes when the plan is moved."""
    if attribute != "distances_file" or value is None:
        return value
    names = [PureWindowsPath(path).name for path in among if path]
    return PureWindowsPath(value).name if len(set(names)) == len(names) else value


def _named(name: str, labels: list[str]) -> str:
    """The same in every language: fingerprints and --scenario rely on a scenario's name."""
    return f"{name} ({', '.join(labels)})" if name and labels else name or ", ".join(labels)


def _shown(attribute: str, value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return " + ".join(value) or ("none" if attribute in PLACE_SETTINGS else "all")
    return "none" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


def _label(attribute: str, value: object) -> str:
    name = SETTING_FIELDS[attribute].name
    if name.endswith(" %"):
        return f"{name.removesuffix(' %')} {_shown(attribute, value)}{'' if value is None else '%'}"
    return f"{name} {_shown(attribute, value)}"


def _without_usual_rule(scenario: Scenario) -> Scenario:
    """Spelling out the usual rule changes no input, as in the first release."""
    blank = replace(scenario.settings, beyond_radius=None)
    is_usual = scenario.settings.beyond_radius == blank.when_beyond_radius == "nearest station"
    return replace(scenario, settings=blank) if is_usual else scenario


def _with_paper_objectives(scenario: Scenario, entries: dict[str, Entry]) -> Scenario:
    """The paper's free_assignment_only_distance brings its own objectives, unless any are given."""
    settings = scenario.settings
    if not _names_distance_scenario(entries) or any(getattr(settings, a) for a in OBJECTIVE_ATTRIBUTES):
        return scenario
    first, second = _DISTANCE_FIRST
    return replace(scenario, settings=replace(settings, objective_1=first, objective_2=second))


def _names_distance_scenario(entries: dict[str, Entry]) -> bool:
    entry = entries.get("assignment")
    return entry is not None and "freeassignmentonlydistance" in map(key, re.split("[,;]", cell_text(entry.value)))

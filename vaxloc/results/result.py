"""What one scenario came to."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, Literal

import pandas as pd

from vaxloc.base.errors import InputError
from vaxloc.reading.cells import quoted
from vaxloc.reading.names import fold, suggestion
from vaxloc.results import tables
from vaxloc.results.findings import Finding, plain_findings, worst_first
from vaxloc.results.tables import ResultTable
from vaxloc.study import schema
from vaxloc.study.settings import Scenario, Settings
from vaxloc.text import listing, say, sentences

Status = Literal["optimal", "feasible", "evaluated", "infeasible", "no plan"]
MOBILE = schema.MOBILE
MOBILE_NAME = "Mobile teams"  # not for the catalogue


class Reason(StrEnum):  # not for the catalogue: these are the values of a result sheet
    """Why people are not served."""

    NONE_IN_REACH = "none in reach"
    NONE_OPEN = "none open in reach"
    FULL = "those in reach are full"
    NO_PHYSICIAN = "no physician is left"
    NOT_SPLIT = "the region may not be split"
    PASSED_OVER = "left out, though there is room"  # for another objective's sake, or by a search that was cut short
    NOT_LISTED = "not in the Manual plan"
    NOT_VISITED = "visit only, and not visited"
    NO_TEAM_REACHES = "no team can reach it"
    NO_TEAM_HAS_TIME = "no team has time"
    NOT_NEEDED = "the target is met without them"


class Change(StrEnum):
    OPENS = "opens"
    CLOSES = "closes"
    MOVES = "moves"


class HeldBack(StrEnum):
    SUPPLY = "supply"
    CAPACITY = "capacity"
    PHYSICIANS = "physicians"
    SLACK = "steady staff"
    NOBODY_LEFT = "nobody left"


@dataclass(frozen=True)
class ObjectiveResult:
    name: str
    value: float
    bound: float | None  # no plan beats it, given the earlier objectives
    proven: bool


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """One scenario's answer, complete in itself. Without a plan, its tables have no rows.

    The tables are data frames with the columns of the result sheets. `findings` is what the run found out, the worst
    first; `reasons` has the texts of those that say why there is no plan, and `warnings` those of all the others.
    """

    scenario: Scenario
    status: Status
    assignments: pd.DataFrame = field(default_factory=tables.ASSIGNMENTS.empty)
    staffing: pd.DataFrame = field(default_factory=tables.STAFFING.empty)
    closures: pd.DataFrame = field(default_factory=tables.CLOSURES.empty)
    regions: pd.DataFrame = field(default_factory=tables.REGIONS.empty)
    stations: pd.DataFrame = field(default_factory=tables.STATIONS.empty)
    objectives: tuple[ObjectiveResult, ...] = ()  # none for a fixed or manual assignment
    warnings: tuple[str, ...] = ()
    reasons: tuple[str, ...] = ()
    seconds: float = 0.0
    interrupted: bool = False
    straight_lines: bool = True  # False when roads or the Distances sheet gave the journeys
    fingerprint: str = ""  # of the inputs that were solved
    unserved: pd.DataFrame = field(default_factory=tables.UNSERVED.empty)
    visits: pd.DataFrame = field(default_factory=tables.VISITS.empty)
    calendar: pd.DataFrame = field(default_factory=tables.CALENDAR.empty)
    doses_by_week: pd.DataFrame = field(default_factory=tables.DOSES_BY_WEEK.empty)
    rota: pd.DataFrame = field(default_factory=tables.ROTA.empty)
    by_group: pd.DataFrame = field(default_factory=tables.BY_GROUP.empty)
    waiting: tuple[ObjectiveResult, ...] = ()  # of each priority, in person-weeks, over those who have a station
    without_doses: pd.DataFrame = field(default_factory=tables.WITHOUT_DOSES.empty)
    next_stations: pd.DataFrame = field(default_factory=tables.NEXT_STATIONS.empty)
    joining: pd.DataFrame = field(default_factory=tables.JOINING.empty)
    findings: tuple[Finding, ...] = ()
    solvers: tuple[str, ...] = ()  # those that were given an integer program
    changes: pd.DataFrame = field(default_factory=tables.CHANGES.empty)
    has_current_plan: bool = False  # with which `changes` compares it
    # A declared table needs a field above only once it is promised to scripts.
    _other_tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    # What only readers see, as the sheets had it when they were solved. None in the records of earlier releases.
    _presentation: Mapping[str, Any] | None = None

    def __post_init__(self) -> None:
        if not self.findings:
            object.__setattr__(self, "findings", plain_findings(self.warnings, self.reasons))

    @property
    def name(self) -> str:
        """The scenario's."""
        return self.scenario.name

    @property
    def settings(self) -> Settings:
        """Those that the scenario was solved with."""
        return self.scenario.settings

    @property
    def has_plan(self) -> bool:
        """False where the scenario is impossible, or no plan was found in time."""
        return self.status not in ("infeasible", "no plan")

    @property
    def has_calendar(self) -> bool:
        """Whether the weeks of a campaign were planned too."""
        return bool(self.waiting)

    @property
    def unit(self) -> str:
        """Of every distance, such as km or min."""
        return self.settings.distance_unit

    def __repr__(self) -> str:
        return f"<Result {self.name!r}: {self.status}>"


def speaking_of(results: Sequence[Result]) -> AbstractContextManager[None]:
    """The scenarios of a run share their words."""
    return (results[0].settings if results else Settings()).speaking()


def result_named(results: Sequence[Result], name: str | None) -> Result:
    """Without a name, the first."""
    for result in results:
        if name is None or fold(result.name) == fold(name):
            return result
    names = [result.name for result in results]
    hint = suggestion(name or "", names) or say("It has {names}.", names=listing(map(quoted, names), 8))
    raise InputError(sentences(say("The last run has no scenario {name}.", name=quoted(name)), hint))


def table_of(result: Result, table: ResultTable) -> pd.DataFrame:
    frame: pd.DataFrame | None = vars(result).get(table.name, result._other_tables.get(table.name))
    return table.empty() if frame is None else frame


def with_tables(result: Result, frames: Mapping[ResultTable, pd.DataFrame]) -> Result:
    own: dict[str, Any] = {table.name: frame for table, frame in frames.items() if table.name in vars(result)}
    others = {table.name: frame for table, frame in frames.items() if table.name not in own}
    return replace(result, **own, _other_tables={**result._other_tables, **others})


def with_findings(result: Result, findings: Iterable[Finding]) -> Result:
    """In place of those that it has. This keeps `warnings` and `reasons` in step."""
    ranked = worst_first(findings)
    with result.settings.speaking():
        warnings = tuple(finding.text for finding in ranked if not finding.is_reason)
        reasons = tuple(finding.text for finding in ranked if finding.is_reason)
    return replace(result, findings=ranked, warnings=warnings, reasons=reasons)


def with_more_findings(result: Result, *findings: Finding) -> Result:
    return with_findings(result, (*result.findings, *findings))


def with_solvers(result: Result, used: Iterable[str]) -> Result:
    return replace(result, solvers=tuple(sorted({*result.solvers, *used})))


def renamed(result: Result, scenario: Scenario) -> Result:
    """The same plan, as the answer of another scenario."""
    named = [table for table in tables.stored_tables() if tables.SCENARIO in table.columns]
    frames = {table: table_of(result, table).assign(Scenario=scenario.name) for table in named}
    return with_tables(replace(result, scenario=scenario), frames)

"""Charts over the weeks of a campaign, in percent of the plot. The page draws them as SVG, and the mail as pictures."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from vaxloc.base.arrays import Floats
from vaxloc.maps.scales import Axis
from vaxloc.results import weeks
from vaxloc.results.own_values import rates
from vaxloc.results.result import HeldBack, Result
from vaxloc.text import headed, say, sentences
from vaxloc.text.formats import plain, points
from vaxloc.views.calendars import HELD_BACK_LABELS, limit_sentences
from vaxloc.views.week_words import day_text, group_label

# Okabe and Ito's colours, which the colour-blind can tell apart, after our own.
_LINES = ("#12455c", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7a6f00", "#888888")
_FIRST, _SECOND, _LIMIT = "#12455c", "#8fbdd0", "#d55e00"
_HELD_BACK = {
    HeldBack.SUPPLY: "#f7c391",
    HeldBack.CAPACITY: "#a84867",
    HeldBack.PHYSICIANS: "#3a8db0",
    HeldBack.SLACK: "#7fb98f",
    HeldBack.NOBODY_LEFT: "#edf0f3",
}
_OVER, _GREY = "#b9c0c9", "#5b6572"

Kind = Literal["line", "dashed", "area"]


@dataclass(frozen=True)
class Series:
    label: str
    kind: Kind
    colour: str
    points: list[tuple[float, float]]  # from the left and from the top

    @property
    def path(self) -> str:
        return " ".join(f"{x:g},{y:g}" for x, y in self.points)


@dataclass(frozen=True)
class Timeline:
    title: str
    levels: list[tuple[float, str]]
    ticks: list[tuple[float, str]]
    series: list[Series]
    caption: str
    alt: str


@dataclass(frozen=True)
class Strip:
    """What holds each week back."""

    weeks: list[tuple[str, str]]  # each week's colour and text
    legend: list[tuple[str, str]]
    ticks: list[tuple[float, str]]
    alt: str


def _shown_weeks(result: Result) -> int:
    """Without the idle weeks after everyone is done."""
    calendar = result.calendar
    is_idle = (calendar["Held back by"] == HeldBack.NOBODY_LEFT.value) & (
        calendar["First doses"] + calendar["Second doses"] == 0
    )
    return int(np.flatnonzero(~is_idle.to_numpy()).max(initial=0)) + 1


def _ticks(length: int) -> list[tuple[float, str]]:
    """Each in the middle of its week."""
    step = int(Axis.up_to(length, most=8, whole=True).step)
    numbers = list(range(step, length + 1, step))
    if step > 2:
        numbers.insert(0, 1)
    return [(round(100 * (week - 0.5) / length, 2), str(week)) for week in numbers]


def _levels(axis: Axis) -> list[tuple[float, str]]:
    def short(value: float) -> str:
        """So that it fits beside the plot."""
        if value and axis.top >= 1e6:
            return say("{millions}M", millions=value / 1e6)
        if value and axis.top >= 1e4:
            return say("{thousands}k", thousands=value / 1e3)
        return plain(value)

    return [(axis.at(n * axis.step), short(n * axis.step)) for n in range(axis.steps + 1)]


def _series(
    label: str, kind: Kind, colour: str, values: Floats, top: float, length: int, *, steps: bool = False
) -> Series:
    """A running total grows through its week. With `steps`, each value holds for its week."""
    ends = np.arange(len(values) + 1) / length
    x, y = (np.repeat(ends, 2)[1:-1], np.repeat(values, 2)) if steps else (ends, np.append(0, values))
    if kind == "area":
        x, y = np.concatenate([[0], x, x[-1:]]), np.concatenate([[0], y, [0]])
    return Series(
        label,
        kind,
        colour,
        list(zip(np.round(100 * x, 2).tolist(), np.round(100 - 100 * y / top, 2).tolist(), strict=True)),
    )


def _shares(title: str, lines: Sequence[tuple[str, Floats]], target: float, caption: str) -> Timeline:
    length, shown = max(len(shares) for _, shares in lines), lines[: len(_LINES)]
    series = [
        _series(label, "line", colour, shares, 1, length)
        for (label, shares), colour in zip(shown, _LINES, strict=False)
    ]
    if target < 100:
        name = say("Target, {target:points}", target=target)
        series.append(_series(name, "dashed", _GREY, np.full(length, target), 100, length, steps=True))
    if len(shown) < len(lines):
        caption = sentences(
            caption, say("Only the first {shown} of {all} are drawn.", shown=len(shown), all=len(lines))
        )
    alt = "; ".join(
        say("{label}: {share:percent} by week {week}", label=label, share=shares[-1], week=len(shares))
        for label, shares in shown
    )
    levels = [(float(share), points(share)) for share in range(0, 101, 25)]
    return Timeline(title, levels, _ticks(length), series, caption, alt)


def _week_one(result: Result) -> str:
    return say("Week 1 ends on {day}.", day=day) if (day := day_text(result, 1)) else ""


def coverage(result: Result) -> Timeline | None:
    so_far = weeks.first_doses_so_far(result).to_numpy()[: _shown_weeks(result)]
    groups = enumerate(weeks.groups(result))
    lines = [
        (group_label(group.name), np.minimum(so_far[:, at] / group.willing, 1)) for at, group in groups if group.willing
    ]
    title = say("Share of the willing who are vaccinated")
    if weeks.has_second_doses(result):
        title = say("Share of the willing with a first dose")
    return _shares(title, lines, result.settings.target, _week_one(result)) if lines else None


def coverage_compared(results: Sequence[Result]) -> Timeline:
    lines = [
        (
            each.name,
            np.minimum(weeks.first_doses_so_far(each).to_numpy(), each.by_group["Willing"].to_numpy()).sum(axis=1)[
                : _shown_weeks(each)
            ]
            / max(each.by_group["Willing"].sum(), 1),
        )
        for each in results
    ]
    starts = {each.settings.start_date for each in results}
    caption = _week_one(results[0]) if len(starts) == 1 else say("Each scenario counts its weeks from its own start.")
    title = say("Share of all the willing who are vaccinated")
    if any(map(weeks.has_second_doses, results)):
        title = say("Share of all the willing with a first dose")
    return _shares(title, lines, 100, caption)


def doses(result: Result) -> Timeline:
    calendar = result.calendar.iloc[: (length := _shown_weeks(result))]
    first, second = (calendar[column].to_numpy(float).cumsum() for column in ("First doses", "Second doses"))
    supply = first + second + calendar["Stock"].to_numpy(float)
    axis = Axis.up_to(supply.max(), whole=True)
    series = []
    if second[-1]:
        series.append(_series(say("Second doses"), "area", _SECOND, first + second, axis.top, length))
    name = say("First doses") if second[-1] else say("Doses given")
    series.append(_series(name, "area", _FIRST, first, axis.top, length))
    series.append(_series(say("Supply"), "line", _LIMIT, supply, axis.top, length))
    alt = say(
        "By week {week}, the calendar gives {given:doses} of the {usable:whole} that can be used.",
        week=length,
        given=first[-1] + second[-1],
        usable=supply[-1],
    )
    caption = say("Supply counts doses once they can be used, less any wastage. The gap beneath it is stock.")
    return Timeline(say("Doses so far, against supply"), _levels(axis), _ticks(length), series, caption, alt)


def physicians(result: Result) -> Timeline:
    working = result.calendar["Physicians"].fillna(0).to_numpy(float)[: (length := _shown_weeks(result))]
    limit, (week, peak) = result.settings.max_physicians, weeks.busiest_week(result)
    if limit is not None and limit > 2 * peak:  # it would flatten the chart
        limit = None
    axis = Axis.up_to(max(peak, limit or 0), whole=True)
    series = [_series(say("{Staff}"), "area", _SECOND, working, axis.top, length, steps=True)]
    if limit is not None:
        series.append(_series(say("Limit"), "dashed", _LIMIT, np.full(length, limit), axis.top, length, steps=True))
    usual, *others = sorted({*rates(result, result.staffing["Station"])}) or [
        result.settings.vaccinations_per_physician
    ]
    if others:
        caption = say(
            "One {staff_member} works at one station. By station, that is for {least} to {most:people} a week.",
            least=usual,
            most=others[-1],
        )
    else:
        caption = say("One {staff_member} vaccinates up to {rate:people} a week, at one station.", rate=usual)
    if result.settings.first_week > 1:
        caption = sentences(caption, say("The staff of the weeks that are over is not known."))
    alt = say("At most {peak}, in week {week}.", peak=peak, week=week)
    return Timeline(say("{Staff} by week"), _levels(axis), _ticks(length), series, caption, alt)


def with_today(chart: Timeline, result: Result) -> Timeline:
    """With a line between the weeks that are over and those that are planned."""
    if not 0 < (at := round(100 * (result.settings.first_week - 1) / _shown_weeks(result), 2)) < 100:
        return chart
    label = say("Planned from week {week}", week=result.settings.first_week)
    return replace(chart, series=[*chart.series, Series(label, "dashed", "#222222", [(at, 0), (at, 100)])])


def strip(result: Result) -> Strip | None:
    if not (held := list(weeks.weeks_held_back(result))):
        return None
    causes = result.calendar["Held back by"].tolist()[: min(_shown_weeks(result), result.settings.weeks or 0)]
    looks = {cause.value: (str(HELD_BACK_LABELS[cause]), colour) for cause, colour in _HELD_BACK.items()}
    looks[""] = say("Over"), _OVER
    cells = [
        (looks[cause][1], headed(say("Week {week}", week=n), looks[cause][0])) for n, cause in enumerate(causes, 1)
    ]
    if HeldBack.NOBODY_LEFT in causes:
        held.append(HeldBack.NOBODY_LEFT)
    legend = [looks[cause] for cause in ([""] if "" in causes else []) + held]
    return Strip(cells, legend, _ticks(len(cells)), sentences(*limit_sentences(result)))

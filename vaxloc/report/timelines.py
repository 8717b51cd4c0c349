"""Charts over the weeks of a campaign, in percent of the plot. The page draws them as SVG, and the mail as pictures."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from vaxloc.base.arrays import Floats
from vaxloc.maps.scales import Axis
from vaxloc.results import weeks
from vaxloc.results.numbers import count, people
from vaxloc.results.result import HeldBack, Result
from vaxloc.text.formats import percent, plain, whole
from vaxloc.views.weeks_wording import day_text, group_label, limit_sentences

# Okabe and Ito's colours, which the colour-blind can tell apart, after our own.
_LINES = ("#12455c", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7a6f00", "#888888")
_FIRST, _SECOND, _LIMIT = "#12455c", "#8fbdd0", "#d55e00"
_HELD_BACK = {HeldBack.SUPPLY: "#f7c391", HeldBack.CAPACITY: "#a84867", HeldBack.PHYSICIANS: "#3a8db0"}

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
    numbers = range(step, length + 1, step)
    return [
        (round(100 * (week - 0.5) / length, 2), str(week)) for week in dict.fromkeys([1] * (step != 2) + [*numbers])
    ]


def _levels(axis: Axis) -> list[tuple[float, str]]:
    """Short, so that they fit beside the plot."""
    unit, letter = (1e6, "M") if axis.top >= 1e6 else (1e3, "k") if axis.top >= 1e4 else (1, "")
    return [(axis.at(n * axis.step), plain(n * axis.step / unit) + letter * bool(n)) for n in range(axis.steps + 1)]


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
        series.append(
            _series(f"Target, {plain(target)}%", "dashed", "#5b6572", np.full(length, target), 100, length, steps=True)
        )
    caption += f" Only the first {len(shown)} of {len(lines)} are drawn." * (len(shown) < len(lines))
    alt = "; ".join(f"{label}: {percent(shares[-1])} by week {len(shares)}" for label, shares in shown)
    return Timeline(
        title, [(share, f"{share}%") for share in range(0, 101, 25)], _ticks(length), series, caption.strip(), alt
    )


def _week_one(result: Result) -> str:
    return f"Week 1 ends on {day}." if (day := day_text(result, 1)) else ""


def coverage(result: Result) -> Timeline | None:
    so_far = weeks.first_doses_so_far(result).to_numpy()[: _shown_weeks(result)]
    groups = enumerate(weeks.groups(result))
    lines = [(group_label(group.name), so_far[:, at] / group.willing) for at, group in groups if group.willing]
    title = "Share of the willing with a first dose"
    return _shares(title, lines, result.settings.target, _week_one(result)) if lines else None


def coverage_compared(results: Sequence[Result]) -> Timeline:
    lines = [
        (
            each.name,
            each.calendar["First doses"].to_numpy().cumsum()[: _shown_weeks(each)]
            / max(each.by_group["Willing"].sum(), 1),
        )
        for each in results
    ]
    starts = {each.settings.start_date for each in results}
    caption = _week_one(results[0]) if len(starts) == 1 else "Each scenario counts its weeks from its own start."
    return _shares("Share of all the willing with a first dose", lines, 100, caption)


def doses(result: Result) -> Timeline:
    calendar = result.calendar.iloc[: (length := _shown_weeks(result))]
    first, second = (calendar[column].to_numpy(float).cumsum() for column in ("First doses", "Second doses"))
    supply = first + second + calendar["Stock"].to_numpy(float)
    axis = Axis.up_to(supply[-1], whole=True)
    series = [_series("Second doses", "area", _SECOND, first + second, axis.top, length)] * bool(second[-1])
    series.append(_series("First doses" if second[-1] else "Doses given", "area", _FIRST, first, axis.top, length))
    series.append(_series("Supply", "line", _LIMIT, supply, axis.top, length))
    alt = f"By week {length}, {whole(first[-1] + second[-1])} of {count(supply[-1], 'usable dose')} are given."
    caption = "Supply counts doses once they can be used, less any wastage. The gap beneath it is stock."
    return Timeline("Doses so far, against supply", _levels(axis), _ticks(length), series, caption, alt)


def physicians(result: Result) -> Timeline:
    working = result.calendar["Physicians"].to_numpy(float)[: (length := _shown_weeks(result))]
    most, (week, peak) = result.settings.max_physicians, weeks.busiest_week(result)
    staff = result.settings.staff
    is_drawn = most is not None and most <= 2 * peak
    axis = Axis.up_to(max(peak, (most or 0) * is_drawn), whole=True)
    series = [_series(staff.heading, "area", _SECOND, working, axis.top, length, steps=True)]
    if is_drawn:
        series.append(
            _series(f"Max {staff.many}", "dashed", _LIMIT, np.full(length, most), axis.top, length, steps=True)
        )
    each = (
        f"One {staff.one} vaccinates up to {people(result.settings.vaccinations_per_physician)} a week, at one station."
    )
    return Timeline(
        f"{staff.heading} by week",
        _levels(axis),
        _ticks(length),
        series,
        each,
        f"At most {whole(peak)}, in week {week}.",
    )


def strip(result: Result) -> Strip | None:
    if not (held := weeks.weeks_held_back(result)):
        return None
    causes = result.calendar["Held back by"].tolist()[: min(_shown_weeks(result), result.settings.weeks or 0)]
    reword = result.settings.staff.reword
    cells = [(_HELD_BACK.get(cause, "#edf0f3"), f"Week {n}: {reword(cause)}") for n, cause in enumerate(causes, 1)]
    legend = [(reword(cause.capitalize()), _HELD_BACK[cause]) for cause in held]
    legend += [(HeldBack.NOBODY_LEFT.capitalize(), "#edf0f3")] * (HeldBack.NOBODY_LEFT in causes)
    return Strip(cells, legend, _ticks(len(cells)), " ".join(limit_sentences(result)))

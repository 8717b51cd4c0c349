"""The chart of a sweep."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from vaxloc.maps.labels import Label, LabelPlacer
from vaxloc.maps.scales import Axis
from vaxloc.results.tradeoff import SAME_RULES, Curve, Point
from vaxloc.text import headed, say
from vaxloc.text.formats import measure, whole
from vaxloc.text.tidying import shortened

# The plot on a phone, in pixels: labels that fit there fit everywhere.
_WIDE, _TALL, _FONT = 300.0, 260.0, 12.0


@dataclass(frozen=True)
class Mark:
    x: float  # percent from the left
    y: float  # percent from the top
    beaten: bool
    label: str
    side: str  # where the label stands, as CSS classes; blank if there is no room for it
    alt: str


@dataclass(frozen=True)
class CurveChart:
    across: str
    up: str
    x_axis: Axis
    y_axis: Axis
    marks: list[Mark]
    line: str  # SVG points, in percent
    has_labels: bool


@dataclass(frozen=True)
class _Figure:
    title: str
    of: Callable[[Point], float]
    write: Callable[[float], str] = whole


def curve_chart(curve: Curve) -> CurveChart | None:
    """Journeys against what they are traded for. Where the task itself changes, what each task needs."""
    points = curve.planned
    if len(points) < 2 or len({point.result.unit for point in points}) > 1:
        return None
    stations = _Figure(say("Stations"), lambda point: point.figures.stations)
    physicians = _Figure(say("{Staff}"), lambda point: point.figures.physicians)
    mean = say("Mean journey, {unit}", unit=points[0].result.unit)
    journey = _Figure(mean, lambda point: point.figures.journeys.mean, measure)
    served = _Figure(say("People served"), lambda point: point.figures.people)
    moving = [figure for figure in (stations, physicians, journey, served) if len({figure.of(p) for p in points}) > 1]
    teams = _Figure(say("Mobile teams"), lambda point: point.figures.teams)
    if any(point.result.settings.routes_teams for point in points) and len(set(map(teams.of, points))) > 1:
        moving.append(teams)
    values = {point.label: point.result.scenario.sweep.value for point in points if point.result.scenario.sweep}
    numbers = {label: value for label, value in values.items() if isinstance(value, int | float)}
    if not moving:
        return None
    setting = _Figure(curve.setting, lambda point: numbers[point.label])
    if teams in moving and stations in moving:
        across, up = stations, teams
    elif teams in moving and curve.trades_people:
        across, up = teams, served
    elif teams in moving and len(numbers) == len(points):
        across, up = setting, teams
    elif curve.trades_people:
        is_budget = curve.setting in SAME_RULES or len(numbers) < len(points)
        across, up = stations if is_budget else setting, served
    elif curve.setting == "Mobile teams" and len(numbers) == len(points):
        across, up = setting, moving[0]
    elif not curve.comparable and len(numbers) == len(points):
        across, up = setting, served if any(point.figures.unserved for point in points) else physicians
        up = up if up in moving else moving[0]
    else:
        across, up = (physicians if physicians in moving and stations not in moving else stations), journey
    x_axis = Axis.up_to(max(map(across.of, points)) * 1.03, most=5, whole=across in (stations, physicians, teams))
    y_axis = Axis.up_to(max(map(up.of, points)) * 1.05, most=6, whole=up is not journey)

    spots: dict[tuple[float, float], list[Point]] = {}
    for point in points:
        spots.setdefault((x_axis.at(across.of(point)), round(100 - y_axis.at(up.of(point)), 1)), []).append(point)
    pixels = {(x, y): (x * _WIDE / 100, y * _TALL / 100) for x, y in spots}
    placer = LabelPlacer(_WIDE, _TALL, _FONT, [(x - 4, y - 4, x + 4, y + 4) for x, y in pixels.values()])
    marks = []
    for spot, here in spots.items():
        text = shortened(", ".join(point.label for point in here), 18)
        label = None if across is setting else placer.place(*pixels[spot], 5, text, above_first=True)
        side = _side(label, pixels[spot][1])
        alt = "; ".join([headed(curve.setting, text), *(headed(f.title, f.write(f.of(here[0]))) for f in (across, up))])
        marks.append(Mark(*spot, all(point.beaten_by for point in here), text, side, alt))
    joined = sorted((mark.x, mark.y) for mark in marks if not mark.beaten) if curve.comparable or numbers else []
    line = " ".join(f"{x},{y}" for x, y in joined)
    return CurveChart(across.title, up.title, x_axis, y_axis, marks, line, has_labels=across is not setting)


def _side(label: Label | None, y: float) -> str:
    if label is None:
        return ""
    if abs(label.y - y) <= 1:
        return f"{label.anchor} beside"
    return f"{label.anchor} above" if label.y < y else f"{label.anchor} below"

"""A scenario's map as a picture with its legend, for the Summary sheet and for mail."""

from __future__ import annotations

import numpy as np
from PIL import Image

from vaxloc.maps.atlas import Atlas, Scene, can_map
from vaxloc.maps.backdrop import OSM_CREDIT
from vaxloc.maps.labels import FONT_SIZE, Label
from vaxloc.maps.pen import FINE, Pen, can_write, png_bytes
from vaxloc.maps.plans import Gazetteer, Plan, journey_scales
from vaxloc.maps.projection import WIDTH
from vaxloc.maps.scales import LAND_COLOUR, ROUTE_COLOUR, SEA_COLOUR, STATION_COLOUR
from vaxloc.results.result import Result
from vaxloc.text import say
from vaxloc.text.formats import whole
from vaxloc.text.tidying import shortened

_LEGEND_HEIGHT, _LINE_HEIGHT = 130, 50
_INK, _GREY = "#1c2430", "#5b6572"


def map_png(result: Result) -> bytes | None:
    """1,000 pixels wide. None without a plan or without coordinates."""
    plan = Plan(result)
    if not can_map(plan):
        return None
    with result.settings.speaking():
        atlas = Atlas([plan], Gazetteer([plan]), journey_scales([plan]), WIDTH)
        return draw_png(atlas, atlas.scene(plan))


def draw_png(atlas: Atlas, scene: Scene) -> bytes:
    height = atlas.frame.height
    bottom = height + _LEGEND_HEIGHT + _LINE_HEIGHT * (1 + bool(scene.statuses) + bool(scene.routes))
    image = Image.new("RGB", (WIDTH * FINE, bottom * FINE), "white")
    pen, backdrop = Pen(image, FONT_SIZE), atlas.backdrop
    if backdrop.land is not None:
        pen.box(0, 0, WIDTH, height, SEA_COLOUR)
        for ring in (ring for ring in backdrop.land if len(ring) > 2):
            pen.polygon(ring.ravel().tolist(), LAND_COLOUR)
    if scene.areas:
        areas = scene.areas.convert("RGBA").resize((WIDTH * FINE, height * FINE), Image.Resampling.NEAREST)
        image.paste(areas, mask=areas)
    for strokes, colour, width in (
        (backdrop.coasts, "#8fa9ba", 1),
        (backdrop.other_roads, "#a0763a50", 1),
        (backdrop.main_roads, "#a0763a90", 2),
        (backdrop.borders, "#39424e88", 1),
    ):
        for stroke in strokes:
            pen.line(stroke.ravel().tolist(), colour, width)
    for link in scene.links:
        pen.line(list(link), "#aab2bc", 1.5)
    for route in scene.routes:
        pen.line(route.ravel().tolist(), ROUTE_COLOUR, scene.route_width)
    for x, y, radius in scene.bases:
        pen.circle(x, y, radius, "#00000000", ROUTE_COLOUR, 3)
    under, over = scene.layers
    opened, shut = (STATION_COLOUR, "white"), ("white", STATION_COLOUR, scene.unused_size / 3)
    for x, y in scene.unused if scene.areas else ():
        pen.square(x, y, scene.unused_size, *shut)
    for x, y, half in under:
        pen.square(x, y, half, *opened)
    for x, y, radius, colour in scene.dots:
        pen.circle(x, y, radius, colour, _GREY)
    for x, y in () if scene.areas else scene.unused:
        pen.square(x, y, scene.unused_size, *shut)
    for x, y, half in over:
        pen.square(x, y, half, *opened)
    for x, y, radius in scene.town_dots:
        pen.circle(x, y, radius, "white", _INK)
    for label in scene.labels:
        if can_write(label.text):
            _draw_label(pen, label)
    if backdrop.has_roads:
        pen.text(WIDTH - 10, height - 18, str(OSM_CREDIT), _GREY, "rm", halo=True)
    if bar := scene.scale_bar:
        pen.line([20, height - 16, 20 + bar[1], height - 16], _GREY, 2)
        pen.text(20, height - 34, bar[0], _GREY, halo=True)
    pen.box(0, height, WIDTH, bottom, "white")
    _draw_legend(pen, scene, height, bottom)
    # A palette makes the file a third of the size; it averages white with its neighbours, which would show as a box.
    reduced = image.reduce(FINE).quantize(255, Image.Quantize.FASTOCTREE)
    palette = np.reshape(reduced.getpalette() or [], (-1, 3))
    palette[palette.min(axis=1) >= 250] = 255
    reduced.putpalette(palette.ravel().tolist())
    return png_bytes(reduced)


def _draw_label(pen: Pen, label: Label) -> None:
    if label.has_plate:
        pen.line([*label.point, label.x, label.y], STATION_COLOUR, 3)
        _draw_plate(pen, label.x + label.start * FONT_SIZE, label.y, label.ems * FONT_SIZE, label.text)
    else:
        anchor = {"start": "lm", "middle": "mm", "end": "rm"}[label.anchor]
        pen.text(label.x, label.y, label.text, _GREY if label.kind == "shut" else _INK, anchor, halo=True)


def _draw_plate(pen: Pen, left: float, middle: float, width: float, text: str) -> None:
    spill = max(pen.length(text) + 8 - width, 0) / 2
    pen.box(left - spill, middle - 0.6 * FONT_SIZE, left + width + spill, middle + 0.6 * FONT_SIZE, STATION_COLOUR)
    pen.text(left + width / 2, middle, text, "white", "mm")


def _draw_legend(pen: Pen, scene: Scene, top: int, bottom: int) -> None:
    title = say("Median journey, {unit}", unit=shortened(scene.unit, 16))
    pen.text(20, top + 26, title if can_write(scene.unit) else say("Median journey"), _INK)
    step = 520 / len(scene.scale.legend)
    for number, (colour, start) in enumerate(scene.scale.legend):
        pen.box(20 + number * step, top + 52, 20 + (number + 1) * step - 2, top + 76, colour)
        pen.text(20 + number * step, top + 98, start, _GREY, "mm" if number else "lm")
    for number, (status, colour) in enumerate(scene.statuses):
        pen.box(20 + 300 * number, top + _LEGEND_HEIGHT, 56 + 300 * number, top + _LEGEND_HEIGHT + 24, colour)
        pen.text(66 + 300 * number, top + _LEGEND_HEIGHT + 12, status, _INK)
    if scene.routes:
        middle = bottom - 34 - _LINE_HEIGHT
        pen.line([20, middle, 56, middle], ROUTE_COLOUR, 2.5)
        pen.text(66, middle, say("Teams' routes, drawn as straight lines"), _INK)
        if scene.bases:
            pen.circle(599, middle, 11, "white", ROUTE_COLOUR, 3)
            pen.text(618, middle, say("Base without an open station"), _INK)
    if scene.sizes:
        pen.text(590, top + 26, say("Stations, by people served"), _INK)
    elif scene.areas:
        pen.square(594, top + 26, 4, STATION_COLOUR, "white")
        pen.text(608, top + 26, say("Open station"), _INK)
    left = 590.0
    for size, half in scene.sizes:
        pen.square(left + half, top + 84, half, STATION_COLOUR, "white")
        pen.text(left + 2 * half + 8, top + 84, whole(size), _GREY)
        left += 2 * half + 34 + 16 * len(whole(size))
    if any(label.has_plate for label in scene.labels):
        name = say("Station's name")
        _draw_plate(pen, 20, bottom - 34, pen.length(name) + 20, name)
    if scene.town_dots:
        pen.circle(328, bottom - 34, 6, "white", _INK)
        pen.text(342, bottom - 34, say("Town"), _INK)
    if scene.unused:
        pen.square(599, bottom - 34, 9, "white", STATION_COLOUR, 3)
        pen.text(618, bottom - 34, say("Not opened"), _INK)

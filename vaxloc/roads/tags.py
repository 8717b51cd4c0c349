"""What OpenStreetMap's tags mean for a traveller."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping

from vaxloc.roads.speeds import DRIVEN, USUAL_SPEEDS, Travel

Tags = Mapping[str, str]

# From the most specific to the most general.
_ACCESS = {
    "car": ("motorcar", "motor_vehicle", "vehicle", "access"),
    "bicycle": ("bicycle", "vehicle", "access"),
    "foot": ("foot", "access"),
    "motorbike": ("motorcycle", "motor_vehicle", "vehicle", "access"),
}
_ACCESS_KEYS = tuple(dict.fromkeys(key for keys in _ACCESS.values() for key in keys))
NODE_KEYS = ("barrier", "highway", "locked", *_ACCESS_KEYS)
WAY_KEYS = (
    *("highway", "route", "man_made", "area", "service", "tunnel", "motorroad", "impassable", "sac_scale"),
    *("oneway", "oneway:bicycle", "cycleway", "junction", "maxspeed", "maxspeed:forward", "maxspeed:backward"),
    *("surface", "tracktype", "smoothness", *_ACCESS_KEYS),
)
TIMETABLE = "km/h"  # no tag of the map's: a ferry's length over its duration

_KINDS = {kind.replace(" ", "_"): kind for kind in USUAL_SPEEDS if kind not in ("ferry", "off road")} | {
    "road": "unclassified",
    "bridleway": "path",
    "pedestrian": "footway",
    "platform": "footway",
}
_FORBIDDEN = {"no", "private", "agricultural", "forestry", "emergency", "military", "psv", "bus", "delivery", "permit"}
_FORBIDDEN |= {"restricted", "residents"}
_ALLOWED = {"yes", "designated", "permissive", "destination", "official", "customers"}
_WALLS = {"wall", "fence", "hedge", "retaining_wall"}
_ONLY_ON_FOOT = {"stile", "kissing_gate", "turnstile", "full-height_turnstile"}
_OPEN_TO_CARS = {
    *("no", "gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "cattle_grid", "entrance", "kerb"),
    *("border_control", "toll_booth", "checkpoint", "sally_port", "height_restrictor", "arch"),
}
_SHARE_OF_LIMIT = 0.8
_NAMED_LIMITS = {"none": 140, "walk": 7, "living_street": 7, "urban": 50, "rural": 90, "motorway": 130}
# On a way that is not made for the mode, but open to it.
_BY_NAME = {"car": 10, "bicycle": 15, "foot": 5, "motorbike": 10}
_PUSHING, _NO_THROUGH_ROAD = 4, 15
# The most with an engine, and for a bicycle.
_ROUGH = {
    "surface": {
        **dict.fromkeys(("paving_stones", "compacted", "fine_gravel"), (60, 15)),
        **dict.fromkeys(("sett", "cobblestone", "unhewn_cobblestone"), (30, 9)),
        **dict.fromkeys(("unpaved", "gravel", "pebblestone", "ground", "dirt"), (40, 8)),
        **dict.fromkeys(("earth", "grass", "rock", "sand"), (20, 5)),
        "mud": (10, 3),
    },
    "tracktype": {"grade2": (40, 15), "grade3": (30, 10), "grade4": (25, 8), "grade5": (20, 6)},
    "smoothness": {"bad": (40, 12), "very_bad": (20, 8), "horrible": (10, 4), "very_horrible": (5, 4)},
}


def kind_of(tags: Tags) -> str:
    """Blank for what cannot be travelled, such as a road that is only planned."""
    if tags.get("route") == "ferry":
        return "ferry"
    otherwise = "footway" if tags.get("man_made") == "pier" else ""
    return _KINDS.get(tags.get("highway", "").removesuffix("_link"), otherwise)


def can_be_joined(tags: Tags) -> bool:
    """Whether someone who lives beside it can get onto it."""
    is_underground = tags.get("tunnel", "no") not in ("no", "building_passage")
    return kind_of(tags) not in ("motorway", "ferry") and not is_underground


def speeds(tags: Tags, travel: Travel) -> tuple[float, float]:
    """In km/h, along the way and against it; 0 where that is not allowed."""
    if not (kind := kind_of(tags)) or _is_closed(tags, kind, travel):
        return 0, 0
    forth, back = (_speed(tags, kind, travel, side) for side in ("forward", "backward"))
    against = min(forth, _PUSHING) if travel.mode == "bicycle" and kind != "ferry" else 0
    return {0: (forth, back), 1: (forth, against), -1: (against, back)}[_one_way(tags, travel.mode)]


def is_blocked(tags: Tags, mode: str) -> bool:
    """Of a node."""
    if "barrier" not in tags:
        return False
    # A bicycle can be pushed wherever one may walk.
    verdicts = [_verdict(tags, each) for each in ((mode, "foot") if mode == "bicycle" else (mode,))]
    if True in verdicts:
        return False
    if None not in verdicts or tags.get("locked") == "yes":
        return True
    if mode == "motorbike":
        return tags["barrier"] in _WALLS | _ONLY_ON_FOOT
    return tags["barrier"] not in _OPEN_TO_CARS if mode == "car" else tags["barrier"] in _WALLS


def _access(tags: Tags, mode: str) -> set[str]:
    return set(next((tags[key] for key in _ACCESS[mode] if key in tags), "").replace(" ", "").split(";"))


def _verdict(tags: Tags, mode: str) -> bool | None:
    """Whether the tags allow this mode; None if they do not say."""
    values = _access(tags, mode)
    if values & _ALLOWED:
        return True
    return False if values & _FORBIDDEN else None


def _is_named(tags: Tags, mode: str) -> bool:
    return bool(_verdict(tags, mode)) and any(key in tags for key in _ACCESS[mode] if key not in ("vehicle", "access"))


def _is_closed(tags: Tags, kind: str, travel: Travel) -> bool:
    mode = travel.mode
    if _verdict(tags, mode) is False or (kind == "ferry" and not travel.ferries):
        return True
    if tags.get("impassable") == "yes" or "alpine" in tags.get("sac_scale", ""):
        return True
    if mode not in DRIVEN:
        return tags.get("motorroad") == "yes" and not _is_named(tags, mode)
    return (
        (kind == "track" and not travel.tracks)
        or tags.get("area") == "yes"
        or tags.get("smoothness") == "impassable"
        or tags.get("service") == "emergency_access"
    )


def _speed(tags: Tags, kind: str, travel: Travel, side: str) -> float:
    mode, usual = travel.mode, travel.usual(kind)
    limit = _limit(tags.get(f"maxspeed:{side}", tags.get("maxspeed", "")))
    if (own := travel.own(kind)) is not None:
        return min(own, limit or math.inf)
    if kind == "ferry":
        return float(tags.get(TIMETABLE, usual))
    if kind != "steps" and (not usual or kind == "footway") and _is_named(tags, mode):
        usual = _BY_NAME[mode]
    if mode == "foot":
        return usual
    if mode in DRIVEN and travel.usual(kind):
        if limit:
            usual = min(limit * _SHARE_OF_LIMIT, usual if kind in ("track", "service", "path") else math.inf)
        elif tags["highway"].endswith("_link"):
            usual /= 2
        if _access(tags, mode) & {"destination", "customers"}:
            usual = min(usual, _NO_THROUGH_ROAD)
    column = 1 if mode == "bicycle" else 0
    caps = (table[tags[key]][column] for key, table in _ROUGH.items() if tags.get(key) in table)
    return min([usual, *caps])


def _limit(text: str) -> float:
    """In km/h, from such as 50, 30 mph, DE:urban or DE:zone30; 0 if unknown."""
    if number := re.search(r"\d{1,3}", text):
        return min(int(number[0]) * (1.609344 if "mph" in text else 1), _NAMED_LIMITS["none"])
    return _NAMED_LIMITS.get(text.rpartition(":")[2], 0)


def _one_way(tags: Tags, mode: str) -> int:
    """1 along the way, -1 against it, and 0 for both."""
    if mode == "foot" or (mode == "bicycle" and tags.get("cycleway", "").startswith("opposite")):
        return 0
    is_implied = tags.get("junction") in ("roundabout", "circular") or tags.get("highway") == "motorway"
    said = tags.get(f"oneway:{mode}", tags.get("oneway", "yes" if is_implied else "no"))
    return {"yes": 1, "true": 1, "1": 1, "-1": -1, "reverse": -1}.get(said, 0)

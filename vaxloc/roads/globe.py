"""Points as rows of latitude and longitude, and as vectors in metres, between which nearest means nearest."""

from __future__ import annotations

import numpy as np

from vaxloc.base.arrays import Floats

EARTH_METRES = 6_371_008.8
METRES_PER_DEGREE = EARTH_METRES * np.pi / 180


def vectors(degrees: Floats) -> Floats:
    latitude, longitude = np.radians(degrees).T
    ring = EARTH_METRES * np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), EARTH_METRES * np.sin(latitude)])


def degrees_of(points: Floats) -> Floats:
    x, y, z = points.T
    return np.column_stack([np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))])


def apart(one: Floats, other: Floats) -> Floats:
    """Metres along the surface, between vectors."""
    offset = one - other
    chord = np.sqrt(np.einsum("ij,ij->i", offset, offset))
    metres: Floats = 2 * EARTH_METRES * np.arcsin(np.minimum(chord / (2 * EARTH_METRES), 1))
    return metres

"""What a picture's file says of itself."""

from __future__ import annotations

import struct


def png_size(png: bytes) -> tuple[int, int]:
    """Its width and height, in pixels."""
    width, height = struct.unpack(">II", png[16:24])
    return width, height

"""Drawing on a picture, for the Summary sheet and for mail."""

from __future__ import annotations

import io
from functools import cache

from PIL import Image, ImageDraw, ImageFont

FONT_SIZE = 23
FINE = 2  # drawn at twice the size and reduced, which smooths the edges
# Pillow's own font has few accents, so the usual ones of Windows, macOS and Linux come first.
_FONTS = ("arial.ttf", "Arial.ttf", "LiberationSans-Regular.ttf", "DejaVuSans.ttf")

Font = ImageFont.FreeTypeFont | ImageFont.ImageFont


def png_bytes(image: Image.Image) -> bytes:
    buffer = io.BytesIO()
    image.save(buffer, "PNG")
    return buffer.getvalue()


@cache
def _font(size: int = FONT_SIZE) -> Font:
    for name in _FONTS:
        try:
            return ImageFont.truetype(name, size * FINE)
        except OSError:
            continue
    return ImageFont.load_default(size * FINE)


def can_write(text: str) -> bool:
    """Whether the font has every letter: no name is better than a row of empty boxes."""
    missing = _shape("\uffff")
    return all(letter == " " or _shape(letter) != missing for letter in text)


@cache
def _shape(letter: str) -> bytes:
    image = Image.new("L", (64, 64))
    ImageDraw.Draw(image).text((0, 0), letter, 255, _font())
    return image.tobytes()


class Pen:
    """Draws in pixels of the reduced picture."""

    def __init__(self, image: Image.Image, font_size: int = FONT_SIZE) -> None:
        self.draw, self.font = ImageDraw.Draw(image, "RGBA"), _font(font_size)

    def line(self, points: list[float], colour: str, width: float) -> None:
        self.draw.line([value * FINE for value in points], colour, round(width * FINE))

    def box(self, left: float, top: float, right: float, bottom: float, colour: str) -> None:
        self.draw.rectangle([value * FINE for value in (left, top, right, bottom)], colour)

    def circle(self, x: float, y: float, radius: float, fill: str, edge: str, width: int = 1) -> None:
        corners = [value * FINE for value in (x - radius, y - radius, x + radius, y + radius)]
        self.draw.ellipse(corners, fill, edge, width * FINE)

    def square(self, x: float, y: float, half: float, fill: str, edge: str, width: float = 1.5) -> None:
        corners = [value * FINE for value in (x - half, y - half, x + half, y + half)]
        self.draw.rectangle(corners, fill, edge, round(width * FINE))

    def text(self, x: float, y: float, text: str, colour: str, anchor: str = "lm", *, halo: bool = False) -> None:
        at = (x * FINE, y * FINE)
        self.draw.text(at, text, colour, self.font, anchor, stroke_width=5 if halo else 0, stroke_fill="white")

    def length(self, text: str) -> float:
        return self.draw.textlength(text, self.font) / FINE

    def polygon(self, points: list[float], fill: str) -> None:
        self.draw.polygon([value * FINE for value in points], fill)

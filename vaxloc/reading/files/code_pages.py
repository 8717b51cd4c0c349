"""Text from before UTF-8. Its bytes do not show their encoding, so the planner is shown how each would read them."""

from __future__ import annotations

import codecs
from contextlib import suppress

from vaxloc.base.errors import InputError
from vaxloc.reading.cells import quoted
from vaxloc.text import say

# Those of Windows, which Excel and GIS programs write.
_USUAL = (*(f"cp125{n}" for n in (2, 0, 1, 3, 4, 5, 6, 7, 8)), "cp874", "cp932", "gbk", "cp949", "big5")


def known_encoding(name: str) -> str:
    try:
        b"a".decode(name, errors="replace")
    except (LookupError, ValueError):
        message = say("{name} is not a known encoding. The usual ones are {names}.", name=quoted(name), names=_USUAL)
        raise InputError(message) from None
    return codecs.lookup(name).name


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def other_readings(data: bytes, example: bytes) -> str:
    """Lines with the example in each usual encoding that can read all the data."""
    lines = []
    for encoding in _USUAL:
        with suppress(UnicodeError):
            codecs.getincrementaldecoder(encoding)().decode(data)
            lines.append(f"  --encoding {encoding:7}{quoted(example.decode(encoding, errors='ignore'))}")
    if not lines:
        return say("Name its encoding with an option such as --encoding cp850.")
    return "\n".join([say("Add the option beside which the text looks right:"), *lines])


def doubt(example: str) -> str:
    return say(
        "The file does not name its encoding. If {text} looks wrong, import it again with an option such as --encoding "
        "cp1250 (Central Europe), cp1251 (Cyrillic), cp1256 (Arabic), gbk (Chinese) or cp932 (Japanese).",
        text=quoted(example),
    )

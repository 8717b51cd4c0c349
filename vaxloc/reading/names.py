"""Matching the names that planners type to the names in the schema."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache

from vaxloc.text import say

_MOST_PIECES = 9  # of one name that has the separator in it
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_BRACKETS = re.compile(r"\(([^()]*)\)|\[([^\[\]]*)\]")
_FOOTNOTE_MARK = re.compile(r"(?:\d\)|[¹²³⁴⁵⁶⁷⁸⁹*†]+[)⁾]?)\s*$")
YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_DATE = re.compile(r"[\s_,]*(?:\b(?:am|in|on|at|stand) )?(?:\d\d?[./]\d\d?[./])?(?:19|20)\d\d(?:-\d\d-\d\d)?$", re.I)
_TRAILING_UNIT = re.compile(
    r"[\s_](?:in[\s_])?(km|m|mi|miles|min|minutes|minuten|eur|euro|usd|deg|degrees|grad|wgs ?84"
    r"|1[., ]?000|thousands|tsd)$",
    re.I,
)


@lru_cache(maxsize=4096)
def key(name: str) -> str:
    """What is left of a name without its case, spacing, punctuation and accents."""
    letters = unicodedata.normalize("NFKD", unicodedata.normalize("NFC", name).casefold().translate(_UMLAUTS))
    return "".join(filter(str.isalnum, letters))


def fold(text: str) -> str:
    """What two spellings of one state or type share: all but case and spacing."""
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())


def split_unit(heading: str) -> tuple[str, str]:
    """A heading without its unit, date and footnote mark, and that unit: "Distance (km)" gives "Distance" and "km"."""
    heading = heading[:200]
    units = [round_ or square for round_, square in _BRACKETS.findall(heading)]
    bare = _DATE.sub("", _FOOTNOTE_MARK.sub("", _BRACKETS.sub(" ", heading)).strip())
    if trailing := _TRAILING_UNIT.search(bare):
        bare = bare[: trailing.start()]
        units.append(trailing[1])
    return bare, " ".join(units).strip().removeprefix("in ")


def is_near_miss(typed: str, name: str) -> bool:
    """Whether `typed` is probably a slip for `name`, and not another word such as Site for Size."""
    a, b = key(typed), key(name)
    if len(b) < 4 or abs(len(a) - len(b)) > 2 or a == b:
        return False
    if len(b) == 4:
        return a[:1] == b[:1] and (sorted(a) == sorted(b) or (len(a) != 4 and _edits(a, b) == 1))
    allowed = 1 if a[:1] == b[:1] else 0
    if len(b) >= 7:
        allowed += 1
    return _edits(a, b) <= allowed and a != "altitude"


def _edits(a: str, b: str) -> int:
    """Letters to add, drop, change or swap with their neighbour to turn `a` into `b`."""
    table = [list(range(len(b) + 1))]
    for i, letter in enumerate(a, 1):
        row = [i]
        for j, other in enumerate(b, 1):
            row.append(min(table[-1][j] + 1, row[-1] + 1, table[-1][j - 1] + (letter != other)))
            if i > 1 and j > 1 and letter == b[j - 2] and other == a[i - 2]:
                row[j] = min(row[j], table[-2][j - 2] + 1)
        table.append(row)
    return table[-1][-1]


def nearest(typed: str, names: Iterable[str]) -> str | None:
    by_key = {key(name): name for name in names}
    found = difflib.get_close_matches(key(typed[:200]), by_key, n=1)
    return by_key[found[0]] if found else None


def suggestion(typed: str, names: Iterable[str]) -> str:
    """A whole sentence, to be joined to others with `sentences`, or nothing when no name is near."""
    found = nearest(typed, names)
    return say('Did you mean "{name}"?', name=found) if found else ""


def rejoined(pieces: Sequence[str], separator: str, is_name: Callable[[str], bool]) -> Iterator[str]:
    """A name may have the separator in it, so the longest run of pieces that is a name wins. Others come singly."""
    while pieces:
        runs = range(min(len(pieces), _MOST_PIECES), 1, -1)
        count = next((n for n in runs if is_name(separator.join(pieces[:n]))), 1)
        yield separator.join(pieces[:count])
        pieces = pieces[count:]

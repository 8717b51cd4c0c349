"""The heading of a published table. It is found by the table's shape, so its words may be in any language."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from itertools import pairwise

from vaxloc.importing.request import Request
from vaxloc.reading.cells import Grid, column_letters
from vaxloc.reading.files.layers import Layer
from vaxloc.reading.layout.headings import Header, Heading, filled_rows, is_multiple, renames_columns, row_texts
from vaxloc.reading.layout.matching import match
from vaxloc.reading.layout.qualifiers import says_nothing
from vaxloc.reading.names import YEAR, key
from vaxloc.reading.numbers.spelling import spell

Stack = dict[int, str]  # the texts above a column by their rows, from the top
_MOST_ROWS = 5  # of one heading


@dataclass(frozen=True)
class FoundHeader:
    header: Header
    stacks: dict[int, Stack]  # by column
    looks_like_data: bool = False

    @property
    def is_written(self) -> bool:
        return any(self.stacks.values())


def is_bare_number(text: str) -> bool:
    """With a unit, as in 65+ or 60 years, it may be a heading."""
    number = spell(text)
    return number is not None and not number.unit


def header_of(layer: Layer, request: Request) -> FoundHeader | None:
    """None if there is nothing on the sheet."""
    top = _Top(layer.grid, request)
    if not top.texts:
        return None
    if layer.fields:
        stacks = {at: dict(enumerate(keys, 1 - len(keys))) for at, keys in enumerate(layer.fields)}
        return FoundHeader(Header(0, 0, top.headings(stacks, 0, 0)), stacks)
    main = min(top.texts) if layer.is_range else top.main_row()
    is_data = top.is_data(main)
    has_own = top.names(main) > 1 or (not is_data and bool(top.numeric(main)))
    if request.no_headings and (request.is_only_file or not has_own):
        first = next(row for row in top.texts if layer.is_range or len(top.texts[row]) > 1 or row == main)
        stacks = {column: {} for column in top.columns(first, first)}
        return FoundHeader(Header(first, first - 1, top.headings(stacks, first, first)), stacks)
    first = last = main
    while last - first + 1 < _MOST_ROWS and top.continues_below(first, last):
        last += 1
    while last - first + 1 < _MOST_ROWS and top.continues_above(first, last):
        first -= 1
    stacks = top.stacks(first, last)
    header = Header(first, last, top.headings(stacks, main, last))
    return FoundHeader(header, stacks, is_data and first == last and not layer.is_range)


def _are_steps(numbers: Collection[str]) -> bool:
    """Years or ages, which may head columns."""
    if len(numbers) > 1 and all(map(YEAR.fullmatch, numbers)):
        return True
    steps = Counter(int(b) - int(a) for a, b in pairwise(numbers) if a.isdecimal() and b.isdecimal())
    return len(numbers) > 2 and 2 * max(steps[1], steps[5], steps[10]) > len(numbers)


def _is_form(texts: dict[int, str]) -> bool:
    """Labels with their entries beside them, as in District: | Miremont."""
    marked = [text.endswith((":", "：")) for text in texts.values()]
    return marked[0] and 2 * sum(marked) >= len(marked) and not all(marked)


class _Top:
    """The first filled rows of a sheet."""

    def __init__(self, grid: Grid, request: Request) -> None:
        self.grid, self.sheet = grid, request.in_files
        self.texts = {row: row_texts(grid, row) for row in filled_rows(grid)}
        self.numbers = {
            row: {column: text for column, text in texts.items() if is_bare_number(text)}
            for row, texts in self.texts.items()
        }
        # A column's letter may also stand in a cell.
        self.chosen = {key(heading) for _, heading in request.choices if len(heading) > 2 or not heading.isascii()}

    def names(self, row: int) -> int:
        """How many columns the row names."""
        texts = self.texts[row].values()
        known = {found[0].name for text in texts if (found := match(text, self.sheet, {}))}
        return len(known | (self.chosen & {key(text) for text in texts if not match(text, self.sheet, {})}))

    def numeric(self, above: int) -> set[int]:
        """The columns that mostly hold numbers below this row."""
        filled = Counter(column for row, texts in self.texts.items() if row > above for column in texts)
        numbers = Counter(column for row, texts in self.numbers.items() if row > above for column in texts)
        return {column for column, count in numbers.items() if 2 * count >= filled[column]}

    def is_data(self, row: int) -> bool:
        numbers, numeric = self.numbers[row], self.numeric(row)
        if self.names(row) > 1 or _are_steps(numbers.values()):
            return False
        measured = [at for at, text in numbers.items() if not (self.names(row) and YEAR.fullmatch(text))]
        return 2 * len(numeric.intersection(measured)) > len(numeric & self.texts[row].keys())

    def main_row(self) -> int:
        """The first that names most columns. One known word may be a title's, so then it is the first wide row."""
        rows = [row for row in self.texts if not self._is_preamble(row)] or list(self.texts)
        best, widest = max(rows, key=self.names), max(len(self.texts[row]) for row in rows)
        if self.names(best) > 1 or widest == 1:
            return best
        wide = next(row for row in rows if 2 * len(self.texts[row]) > widest)
        is_short_heading = best < wide and len(self.texts[best]) > 1 and self.names(best) and self.is_data(wide)
        return best if is_short_heading else wide

    def _is_preamble(self, row: int) -> bool:
        """A form's labels, or a row that a gap parts from another heading, unless it names the numbers below."""
        numeric = self.numeric(row)
        named = (match(text, self.sheet, {}) for at, text in self.texts[row].items() if at in numeric)
        if not self.numbers[row] and any(found and not found[0].is_text for found in named):
            return False
        if _is_form(self.texts[row]):
            return True
        following = next((each for each in self.texts if each > row), row)
        if following <= row + 1 or len(self.texts[following]) < len(self.texts[row]) or self.numbers[following]:
            return False
        return bool(self.names(following) and self.numeric(following) & self.texts[following].keys())

    def continues_below(self, first: int, last: int) -> bool:
        """Whether the next row holds units or sub-headings."""
        row, above = last + 1, self.texts[last]
        if not (texts := self.texts.get(row)):
            return False
        if renames_columns(texts, self.sheet) or any(first <= top < row <= end for top, _, end, _ in self.grid.merged):
            return True
        start, repeats = min(min(self.texts[each]) for each in range(first, row)), Counter(above.values())
        divides = any(column > start and repeats[above.get(column, "")] != 1 for column in texts)
        if numbers := [text for text in self.numbers[row].values() if not is_multiple(text)]:
            is_year = len(texts) == 1 and bool(YEAR.fullmatch(numbers[0]))
            return start not in texts and (is_year or (divides and _are_steps(numbers)))
        over_numbers = [texts[column] for column in self.numeric(row) & texts.keys()]
        if len(over_numbers) == len(texts):
            return start not in texts or len(texts) > 1
        return divides and (len(set(over_numbers)) > 1 or self.names(row) > (start in texts))

    def continues_above(self, first: int, last: int) -> bool:
        """Whether the row above holds headings for groups of columns, and no title."""
        row, below = first - 1, self.texts[first]
        if not (texts := self.texts.get(row)) or _is_form(texts):
            return False
        merged = [each for each in self.grid.merged if each[0] == row]
        if any(end > row for _, _, end, _ in merged):
            return True
        is_title = len(texts) == 1 and min(texts) <= min(below)
        if is_title or not all(map(YEAR.fullmatch, self.numbers[row].values())):
            return False
        if merged or (len(texts) > 1 and (self.grid.is_csv or texts.keys() - below.keys())):
            return True
        numeric = self.numeric(last)
        unclear = [text for column, text in below.items() if column in numeric and says_nothing(text)]
        return bool(unclear) or len(set(below.values())) < len(below)

    def columns(self, first: int, last: int) -> list[int]:
        """Those with a heading or data. In a CSV file, what lies right of the heading has been shifted there."""
        rows, filled = self.grid.rows, {column for row, texts in self.texts.items() if row >= first for column in texts}
        width = max(map(len, rows[first : last + 1] if self.grid.is_csv else rows[first:]))
        unseen = [at for at in range(width) if at not in filled]
        filled.update(at for at in unseen if any(any(row[at : at + 1]) for row in rows[first:]))
        return sorted(column for column in filled if column < width)

    def stacks(self, first: int, last: int) -> dict[int, Stack]:
        """A text spans the cells that it is merged with. Where nothing is merged, it spans the blanks to its right."""
        stacks: dict[int, Stack] = {column: {} for column in self.columns(first, last)}
        merged = [
            (top, left, right) for top, left, _, right in self.grid.merged if first <= top <= last and right > left
        ]
        borders: set[int] = set()
        for row in range(first, last + 1):
            texts, spanning = self.texts[row], ""
            starts = {at: left for top, left, right in merged if top == row for at in range(left, right + 1)}
            for column, stack in stacks.items():
                text = texts.get(starts.get(column, column), "")
                is_divided = any(column in self.texts[lower] for lower in range(row + 1, last + 1))
                if not text and not merged and is_divided and column not in borders:
                    text = spanning
                spanning = text if is_divided else ""
                if text:
                    stack[row] = text
            borders.update(texts)
        return stacks

    def headings(self, stacks: dict[int, Stack], main: int, last: int) -> dict[int, Heading]:
        repeats, numeric = Counter(each for stack in stacks.values() for each in stack.items()), self.numeric(last)
        is_renamed = last > main and renames_columns(self.texts[last], self.sheet)
        headings = {}
        for column, stack in stacks.items():
            if not stack:
                headings[column] = Heading(main, f"Column {column_letters(column)}", is_written=False)
                continue
            clear = [
                row
                for row, text in stack.items()
                if repeats[row, text] == 1 and not (column in numeric and says_nothing(text))
            ]
            headings[column] = self._heading(stack, clear, main, is_renamed=is_renamed)
        return headings

    def _heading(self, stack: Stack, clear: list[int], main: int, *, is_renamed: bool) -> Heading:
        """One text stands alone only if it is in a `clear` row: no other column has it, and it is no bare Total."""
        lowest = max(stack)
        preferred = (main, lowest) if main in stack else (min(stack), lowest)
        known = [row for row in preferred if row in clear and match(stack[row], self.sheet, {})]
        if is_renamed:
            row = known[0] if known else min(stack)
            return Heading(row, stack[row])
        if not known and not (lowest in clear and lowest <= main):
            return Heading(lowest, " ".join(stack.values()))
        row = known[0] if known else lowest
        group = " ".join(text for at, text in stack.items() if at < row)
        unit = " ".join(text for at, text in stack.items() if at > row)
        return Heading(row, f"{stack[row]} ({unit.strip('()[]')})" if unit else stack[row], group)

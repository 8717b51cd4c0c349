"""CSV files in the encodings and with the separators that spreadsheets write."""

from __future__ import annotations

import codecs
import csv
import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from vaxloc.base.errors import InputError
from vaxloc.base.locks import patiently
from vaxloc.reading.cells import Cell, Grid, Unreadable, quoted
from vaxloc.reading.files.code_pages import doubt, is_utf8, other_readings
from vaxloc.reading.limits import MOST_CELLS, MOST_FILE_BYTES
from vaxloc.reading.names import key
from vaxloc.reading.vocabulary import words
from vaxloc.text import say, sentences

_SAMPLE = 2**16
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5][\x80-\xbf]")
_SEPARATORS = "\t;,|"
_HEADINGS = {
    key(name)
    for table in (words("names")["columns"], *words("registries").values())
    for columns in table.values()
    for column, others in columns.items()
    for name in (column, *others)
    if isinstance(name, str)
}
_QUOTED = re.compile(r'"[^"]*"')
_NEVER_SEPARATES = set("\"'._-+()[]<>%°\ufeff\ufffd")
_ERROR = re.compile(
    r"#(?:N/A|NV|NAME\?|(?:DIV/0|VALUE|WERT|REF|BEZUG|NUM|ZAHL|NULL|SPILL|ÜBERLAUF|CALC|KALK)!|GETTING_DATA|#{2,})"
)
# Text that a spreadsheet would run as a formula, or that would come back as an error, is written after an apostrophe.
_NEEDS_APOSTROPHE = re.compile(rf"'*(?:\s*[-=+@＝＋－＠]|[\t\r\n]|{_ERROR.pattern}$)")
# So may text that would come back as a number, a date or a truth value.
_LIKE_A_VALUE = re.compile(r"'*(?:[0-9][-+0-9.,:e ]*%?|TRUE|FALSE)")


class _WrongEncodingError(InputError):
    pass


class MarkedText(str):
    """A field that followed an apostrophe, and so stays text whatever it looks like."""

    __slots__ = ()


@dataclass(frozen=True)
class Dialect:
    encoding: str
    separator: str
    announced: bool  # the first line is Excel's sep=;

    @property
    def decimal_mark(self) -> str:
        return {",": ".", ";": ","}.get(self.separator, "")


def protect(text: str, *, mark_values: bool = False) -> str:
    """With `mark_values`, text such as 12 or TRUE gets an apostrophe too."""
    is_like_value = (mark_values or text[:1] == "'") and _LIKE_A_VALUE.fullmatch(text)
    return f"'{text}" if is_like_value or _NEEDS_APOSTROPHE.match(text) else text


def csv_cell(text: str) -> Cell:
    """The cell that a CSV field stands for. It undoes `protect`."""
    if text[:1] not in "'#=":
        return text
    if text[:1] == "'":
        return MarkedText(text[1:]) if _NEEDS_APOSTROPHE.match(text) or _LIKE_A_VALUE.fullmatch(text) else text
    if kept_zeros := re.fullmatch(r'="([^"]*)"', text):
        return MarkedText(kept_zeros[1])
    return Unreadable(text) if _ERROR.fullmatch(text) else text


def cannot_open(path: Path, error: Exception) -> InputError:
    reason = getattr(error, "strerror", None) or error
    message = say(
        "{file} cannot be opened ({error}). Close any program that is using it.", file=path.name, error=reason
    )
    return InputError(message)


def check_file(path: Path, most_bytes: int) -> None:
    """Refuse a file that is missing, empty or too large, in one sentence."""
    try:
        if not path.exists():
            raise InputError(say("There is no file {path}. Check its name and folder.", path=path))
        if not path.is_file():
            raise InputError(say("{path} is not a file.", path=path))
        size = path.stat().st_size
        patiently(lambda: path.open("rb")).close()
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise cannot_open(path, error) from None
    if size > most_bytes:
        sizes = {"size": round(size / 2**20), "most": most_bytes // 2**20}
        message = say("{file} has {size} MB, more than the {most} MB that can be read.", file=path.name, **sizes)
        raise InputError(message)


def find_dialect(path: Path, code_page: str = "") -> Dialect:
    with path.open("rb") as file:
        start = file.read(_SAMPLE)
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        message = say(
            "{file} is a workbook or an archive, not a CSV file. Save it as CSV, or fix its ending.", file=path.name
        )
        raise InputError(message)
    encoding = _encoding(path, start, code_page)
    sample = start.decode(encoding, errors="replace")
    if "\0" in sample:
        message = say(
            "{file} is damaged or is not a text file: it holds NUL characters. Export it again as CSV.",
            file=path.name,
        )
        raise InputError(message)
    if announced := re.match(r'"?sep=([^\r\n"])"?[,;]*[\r\n]', sample, re.IGNORECASE):
        return Dialect(encoding, announced[1], True)
    return Dialect(encoding, _separator(sample), False)


def _encoding(path: Path, start: bytes, code_page: str) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > len(start) / 4:
            return encoding
    has_utf8_letters, lines, first_bad_line = False, 1, 0
    with path.open("rb") as file:
        while block := file.read(2**22) + file.readline(2**22):
            if not block.isascii():
                has_utf8_letters |= bool(_UTF8_LETTER.search(block))
                try:
                    block.decode()
                except UnicodeDecodeError as error:
                    first_bad_line = first_bad_line or lines + block.count(b"\n", 0, error.start)
            lines += block.count(b"\n")
    if not first_bad_line:
        return "utf-8"
    if has_utf8_letters and not code_page:
        message = say(
            "{file} is UTF-8 except for line {line}. Fix the odd letter there, and save it again.",
            file=path.name,
            line=str(first_bad_line),
        )
        raise _WrongEncodingError(message)
    return code_page or "cp1252"


def _separator(sample: str) -> str:
    """One of the usual ones, unless the first line has none of them and another sign divides every line alike."""
    usual = max(_SEPARATORS, key=lambda separator: _likelihood(sample, separator))
    lines = [bare for line in sample.split("\n")[:200] if (bare := _QUOTED.sub("x", line).strip())]
    lines = lines[:-1] if len(sample) > _SAMPLE // 5 and len(lines) > 2 else lines  # the last may be cut off
    if len(lines) < 2 or usual in lines[0] or _likelihood(sample, usual)[0]:
        return usual
    titled = [lines[start:] for start in range(min(5, len(lines) - 1))]
    for body in titled:
        signs = {sign for sign in body[0] if not sign.isalnum()} - _NEVER_SEPARATES
        for sign in sorted(signs, key=lambda sign: (sign == " ", sign not in _SEPARATORS, -body[0].count(sign), sign)):
            counts = {len(line.split() if sign == " " else line.split(sign)) for line in body}
            has_headings = _likelihood(sample, sign)[0]
            if (
                len(counts) == 1
                and (min(counts) > 2 or sign != " ")
                and (has_headings or (body is titled[0] and sign != " "))
            ):
                return sign
    return usual


def _likelihood(sample: str, separator: str) -> tuple[bool, int, bool]:
    """Best is a separator that sets known headings apart, then one that most lines have. Commas lose a tie."""
    lines = [line for line in sample.splitlines()[:200] if separator in _QUOTED.sub("", line)]
    has_headings = any(sum(key(part[:60]) in _HEADINGS for part in line.split(separator)) > 1 for line in lines[:20])
    wins_tie = separator != "," if lines else separator == ","
    return has_headings, len(lines), wins_tie


def read_rows(path: Path, dialect: Dialect) -> Iterator[list[str]]:
    """The fields of each row, as a spreadsheet would number the rows."""
    csv.field_size_limit(max(csv.field_size_limit(), MOST_FILE_BYTES))  # a polygon as text can have megabytes
    with path.open(encoding=dialect.encoding, newline="") as file:
        last_line = 0
        try:
            if dialect.announced:
                file.readline()
            # The empty last line shows a quotation mark that was never closed: it ends up inside the field.
            reader = csv.reader(itertools.chain(file, ["\0"]), delimiter=dialect.separator, skipinitialspace=True)
            for row in reader:
                if row and row[-1].endswith("\0"):
                    if row == ["\0"]:
                        return
                    raise csv.Error
                last_line = reader.line_num
                yield row
        except csv.Error:
            message = say(
                "{file} cannot be read from line {line} on: a quotation mark there is never closed, or the file "
                "was cut off. Fix that line, or export the file again.",
                file=path.name,
                line=str(last_line + 1),
            )
            raise InputError(message) from None
        except UnicodeError:
            message = say("{file} is not in UTF-8, UTF-16 or Windows-1252. Save it as CSV UTF-8.", file=path.name)
            raise _WrongEncodingError(message) from None


def count_bytes(path: Path, *wanted: bytes) -> int:
    """How often these bytes occur: a quick way to see that a file is too large."""
    with path.open("rb") as file:
        return sum(block.count(byte) for block in iter(lambda: file.read(2**22), b"") for byte in wanted)


def read_csv(path: Path, name: str, code_page: str | None = None) -> Grid:
    """`code_page` is what the option --encoding says, or None where the command has no such option."""
    check_file(path, MOST_FILE_BYTES)
    try:
        return _read_csv(path, name, code_page)
    except _WrongEncodingError:
        data = path.read_bytes()
        lines = [line for line in data.splitlines() if not line.isascii()]
        odd = [line for line in lines if not is_utf8(line)]
        if code_page is None or 2 * len(odd) <= len(lines):  # another encoding would garble the sound lines
            raise
    problem = say("{file} cannot be read as {encoding}.", file=path.name, encoding=code_page or "UTF-8")
    raise InputError(sentences(problem, other_readings(data, odd[0])))


def _read_csv(path: Path, name: str, code_page: str | None) -> Grid:
    dialect = find_dialect(path, code_page or "")
    if count_bytes(path, b"\n", dialect.separator.encode()) > MOST_CELLS:
        message = say("{file} has more than the {most} cells that a sheet may have.", file=path.name, most=MOST_CELLS)
        raise InputError(message)
    rows = [list(map(csv_cell, row)) for row in read_rows(path, dialect)]
    caveat = ""
    if not any(rows):  # as a failed export leaves it, and without its Distances a plan would use straight lines
        caveat = say("The file is empty. If it should hold a table, export it again.")
    elif dialect.encoding == "cp1252" and not code_page:  # the file does not say so, and others look the same
        example = next((cell for row in rows for cell in row if isinstance(cell, str) and not cell.isascii()), "")
        caveat = say(
            "The file was read as Windows-1252. If {text} looks wrong, save it as CSV UTF-8.", text=quoted(example)
        )
        if code_page is not None:
            caveat = doubt(example)
    return Grid(name, rows, decimal_mark=dialect.decimal_mark, is_csv=True, caveat=caveat)

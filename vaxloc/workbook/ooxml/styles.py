"""Adding cell formats to a workbook. Those it has keep their numbers, and none is added twice."""

from __future__ import annotations

from copy import deepcopy

from vaxloc.workbook.ooxml.elements import Element, ensure, make, name_of

_ORDER = (
    *("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs", "tableStyles"),
    *("colors", "extLst"),
)
_FIRST_CUSTOM_FORMAT = 164
_BOOLEANS = {"true": "1", "false": "0"}
_UNSAID = {"b": {"val": "1"}, "patternFill": {"patternType": "none"}, "xf": {"pivotButton": "0", "quotePrefix": "0"}}


def merge_styles(target: Element, new: Element) -> list[int]:
    """Returns the number that each of `new`'s cell formats has in `target`."""
    numbers = {
        attribute: _merge(target, collection, list(new.find(f"{{*}}{collection}")))
        for attribute, collection in (("fontId", "fonts"), ("fillId", "fills"), ("borderId", "borders"))
    }
    codes = _merge_number_formats(target, new)
    formats = deepcopy(new.find("{*}cellXfs"))
    for entry in formats:
        for attribute, renumbered in numbers.items():
            entry.set(attribute, str(renumbered[int(entry.get(attribute))]))
        entry.set("numFmtId", codes.get(entry.get("numFmtId"), entry.get("numFmtId")))
    if not len(ensure(target, "cellStyleXfs", _ORDER)):
        _merge(target, "cellStyleXfs", list(new.find("{*}cellStyleXfs")))
    return _merge(target, "cellXfs", list(formats))


def _merge(target: Element, name: str, entries: list[Element]) -> list[int]:
    collection = ensure(target, name, _ORDER)
    known = {_meaning(entry): number for number, entry in enumerate(collection)}
    size, numbers = len(collection), []
    for entry in entries:
        numbers.append(known.setdefault(_meaning(entry), size))
        if numbers[-1] == size:
            collection.append(deepcopy(entry))
            size += 1
    collection.set("count", str(size))
    return numbers


def _meaning(element: Element) -> str:
    """The same for two formats that other programs have merely spelt differently."""
    # Excel goes by a cell format's font, fill and so on, whatever its applyFont and the like say.
    values = {key: _BOOLEANS.get(value, value) for key, value in element.items() if not key.startswith("apply")}
    values = _UNSAID.get(name_of(element), {}) | values
    return f"{name_of(element)}{sorted(values.items())}{sorted(map(_meaning, element))}"


def _merge_number_formats(target: Element, new: Element) -> dict[str, str]:
    numbers = {}
    for entry in new.iterfind("{*}numFmts/*"):
        formats, code = ensure(target, "numFmts", _ORDER), entry.get("formatCode")
        number = next((each.get("numFmtId") for each in formats if each.get("formatCode") == code), None)
        if number is None:
            # Conditional formats have number formats too, numbered in the same series.
            used = (int(each.get("numFmtId", 0)) for each in target.iter("{*}numFmt"))
            number = str(max([_FIRST_CUSTOM_FORMAT - 1, *used]) + 1)
            formats.append(make(formats, "numFmt", numFmtId=number, formatCode=code))
            formats.set("count", str(len(formats)))
        numbers[entry.get("numFmtId")] = number
    return numbers

"""The workbook part: its list of sheets, their defined names, and which one opens first."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Collection
from dataclasses import dataclass

from lxml import etree

from vaxloc.reading.files.own_sheets import MARK
from vaxloc.workbook.ooxml.elements import (
    STRICT,
    DamagedWorkbookError,
    Element,
    ensure,
    make,
    name_of,
    namespace_of,
    relationship_attribute,
)
from vaxloc.workbook.ooxml.package import Package

WORKSHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_ORDER = (
    *("fileVersion", "fileSharing", "workbookPr", "AlternateContent", "revisionPtr", "workbookProtection"),
    *("bookViews", "sheets", "functionGroups", "externalReferences", "definedNames", "calcPr", "oleSize"),
    *("customWorkbookViews", "pivotCaches", "smartTagPr", "smartTagTypes", "webPublishing", "fileRecoveryPr"),
    *("webPublishObjects", "extLst"),
)
_HEAD = 1 << 14  # bytes; a sheet's properties and views come first


@dataclass(frozen=True)
class Slot:
    """A sheet's place in the workbook. Formulas, charts and names point at this, not at the part."""

    index: int
    name: str
    part: str
    relationship: str
    kind: str


class Book:
    def __init__(self, package: Package) -> None:
        self.package = package
        self.part = next(iter(package.related("", "officeDocument")), "")
        self.root = package.xml(self.part)
        if name_of(self.root) != "workbook":
            raise DamagedWorkbookError(f"<{name_of(self.root)}>")
        self.is_strict = namespace_of(self.root).startswith(tuple(STRICT.values()))
        self.counts_from_1904 = any(
            each.get("date1904") in ("1", "true") for each in self.root.iterfind("{*}workbookPr")
        )

    def element(self, name: str) -> Element:
        return ensure(self.root, name, _ORDER)

    def in_dialect(self, text: str) -> str:
        """A namespace or a relationship's type, as this file spells it."""
        for usual, strict in STRICT.items() if self.is_strict else ():
            text = text.replace(usual, strict)
        return text

    @property
    def slots(self) -> dict[str, Slot]:
        related = {each.id: each for each in self.package.relationships(self.part)}
        slots = {}
        for index, sheet in enumerate(self.element("sheets")):
            name, id = sheet.get("name", ""), sheet.get(relationship_attribute(sheet) or "id", "")
            part, kind = (related[id].part or "", related[id].kind) if id in related else ("", "")
            slots[name] = Slot(index, name, part, id, kind)
        return slots

    @property
    def marked(self) -> list[str]:
        """The sheets that carry vaxloc's mark."""
        return [name for name, slot in self.slots.items() if any(n.get("name") == MARK for n in self.names_of(slot))]

    def find(self, name: str) -> Slot | None:
        return next((slot for slot in self.slots.values() if slot.name.casefold() == name.casefold()), None)

    def head_of(self, slot: Slot) -> bytes:
        return self.package.read(slot.part, _HEAD).partition(b"sheetData")[0] if slot.part in self.package else b""

    def add_sheet(self, name: str) -> Slot:
        """Adds an empty sheet last, so that no other sheet's number changes."""
        sheets = self.element("sheets")
        sheet = etree.SubElement(
            sheets, f"{{{namespace_of(sheets)}}}sheet", nsmap={"r": self.in_dialect(RELATIONSHIPS)}
        )
        sheet.set("name", name)
        sheet.set("sheetId", str(max(int(each.get("sheetId", 0)) for each in sheets) + 1))
        sheet.set(f"{{{self.in_dialect(RELATIONSHIPS)}}}id", self._relate_empty_sheet())
        return self.slots[name]

    def empty_sheet(self, slot: Slot) -> None:
        self.package.unrelate(self.part, slot.relationship)
        self._relate_empty_sheet(slot.relationship)

    def _relate_empty_sheet(self, id: str | None = None) -> str:
        relationships = self.in_dialect(RELATIONSHIPS)
        xml = f'<worksheet xmlns="{namespace_of(self.root)}" xmlns:r="{relationships}"><sheetData/></worksheet>'
        part = self.package.add(self.beside("worksheets/sheet1.xml"), xml.encode(), WORKSHEET_TYPE)
        return self.package.relate(self.part, f"{relationships}/worksheet", part, id)

    def beside(self, name: str) -> str:
        return posixpath.join(posixpath.dirname(self.part), name)

    def set_hidden(self, slot: Slot, hidden: bool) -> None:
        sheet = self.element("sheets")[slot.index]
        if not hidden:
            sheet.attrib.pop("state", None)
        elif sheet.get("state", "visible") == "visible":
            sheet.set("state", "hidden")

    def names_of(self, slot: Slot) -> list[Element]:
        return [name for name in self.root.iterfind("*/{*}definedName") if name.get("localSheetId") == str(slot.index)]

    def remove_names(self, slot: Slot, names: Collection[str]) -> None:
        for name in self.names_of(slot):
            if name.get("name") in names:
                name.getparent().remove(name)

    def define_name(self, slot: Slot, name: str, reference: str, hidden: bool) -> None:
        element = make(self.root, "definedName", name=name, localSheetId=str(slot.index))
        element.text = reference
        if hidden:
            element.set("hidden", "1")
        self.element("definedNames").append(element)

    def open_on(self, slot: Slot, rewritten: Collection[str]) -> bool:
        """Makes the file open on this sheet, unless a sheet that stays as it is says that it is selected.

        Excel would group the two, and the planner's next edit would land on both.
        """
        others = (each for name, each in self.slots.items() if name not in rewritten)
        if any(re.search(rb"""tabSelected=["'](1|true)""", self.head_of(each)) for each in others):
            return False
        ensure(self.element("bookViews"), "workbookView", ["workbookView"]).set("activeTab", str(slot.index))
        return True

    def recalculate_on_opening(self) -> None:
        """Formulas that point at replaced sheets hold old values, and the chain may list cells that are gone."""
        self.element("calcPr").set("fullCalcOnLoad", "1")
        for each in self.package.relationships(self.part):
            if each.kind == "calcChain":
                self.package.unrelate(self.part, each.id)

    def save(self) -> None:
        for names in self.root.findall("{*}definedNames"):
            if not len(names):
                self.root.remove(names)
        self.package.write(self.part, self.root)

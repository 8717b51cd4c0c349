"""The ways in which a workbook's owner says that nobody is to change it."""

from __future__ import annotations

from vaxloc.text import say
from vaxloc.workbook.ooxml.book import Book
from vaxloc.workbook.ooxml.package import Package, Relationship


def why_protected(book: Book, name: str) -> str | None:
    """A whole sentence that names the file; None when it may get new sheets."""
    if _signatures(book.package):
        return say("{file} is signed, and any change would break its signature.", file=name)
    for sharing in book.root.iterfind("{*}fileSharing"):
        if sharing.get("hashValue") or sharing.get("reservationPassword", "").strip("0"):
            return say("{file} has a password to modify.", file=name)
    if any(each.get("lockStructure") in ("1", "true") for each in book.root.iterfind("{*}workbookProtection")):
        return say("The structure of {file} is locked (in Excel: Review, Protect Workbook).", file=name)
    return None


def remove_signatures(package: Package) -> None:
    """In a changed copy they would show as broken, as if someone had tampered with it."""
    for each in _signatures(package):
        package.unrelate("", each.id)


def _signatures(package: Package) -> list[Relationship]:
    return [each for each in package.relationships("") if each.type.endswith("/digital-signature/origin")]

"""Small edits to XML that keep its namespace prefixes, on which Excel depends."""

from __future__ import annotations

from collections.abc import Sequence

from lxml import etree

from vaxloc.base.xml import Element as Element
from vaxloc.base.xml import XmlError, local_name, parse_xml

# Excel's "Strict Open XML" files have the same elements under other namespaces.
STRICT = {
    "http://schemas.openxmlformats.org/spreadsheetml/2006/": "http://purl.oclc.org/ooxml/spreadsheetml/",
    "http://schemas.openxmlformats.org/drawingml/2006/": "http://purl.oclc.org/ooxml/drawingml/",
    "http://schemas.openxmlformats.org/officeDocument/2006/": "http://purl.oclc.org/ooxml/officeDocument/",
}


class DamagedWorkbookError(ValueError):
    """The file is not a workbook that sheets can be added to. The text is a detail for programmers."""


def parse(xml: bytes) -> Element:
    try:
        return parse_xml(xml, keep_instructions=True)
    except XmlError as error:
        raise DamagedWorkbookError(str(error)) from None


def serialize(root: Element) -> bytes:
    xml: bytes = etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)
    return xml


def name_of(element: Element) -> str:
    return local_name(element.tag)


def namespace_of(element: Element) -> str:
    return str(element.tag).rpartition("}")[0].lstrip("{")


def make(parent: Element, name: str, /, **attributes: str) -> Element:
    """A new element in the parent's namespace, not yet placed."""
    return parent.makeelement(f"{{{namespace_of(parent)}}}{name}", attributes)


def insert_in_order(parent: Element, element: Element, order: Sequence[str]) -> None:
    """Excel offers to repair a file whose elements are out of the schema's order."""
    later = order[order.index(name_of(element)) + 1 :]
    parent.insert(next((at for at, child in enumerate(parent) if name_of(child) in later), len(parent)), element)


def ensure(parent: Element, name: str, order: Sequence[str]) -> Element:
    element = parent.find(f"{{*}}{name}")
    if element is None:
        element = make(parent, name)
        insert_in_order(parent, element, order)
    return element


def relationship_attribute(element: Element) -> str | None:
    """The name of the attribute by which an element points to another part."""
    return next((key for key in element.attrib if key.endswith(("relationships}id", "relationships}embed"))), None)

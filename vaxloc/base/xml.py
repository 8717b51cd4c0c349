"""Parses XML that others wrote. No entity is expanded, nothing is fetched, and a document type is refused."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from typing import Any

from lxml import etree

Element = Any

_SAFE = {"resolve_entities": False, "load_dtd": False, "no_network": True, "remove_comments": True}


class XmlError(ValueError):
    """The bytes are not XML, or declare a document type, as no spreadsheet program does."""


def parse_xml(xml: bytes, *, keep_instructions: bool = False) -> Element:
    """The root of the whole tree."""
    try:
        root = etree.fromstring(xml, etree.XMLParser(remove_pis=not keep_instructions, **_SAFE))
    except etree.XMLSyntaxError as error:
        raise XmlError(str(error)) from None
    _refuse_document_type(root)
    return root


def stream_xml(xml: bytes, tags: Sequence[str]) -> Iterator[tuple[str, Element]]:
    """Each "start" and "end" of an element with one of these tags. `forget` keeps the tree from growing."""
    events = etree.iterparse(io.BytesIO(xml), ("start", "end"), tag=tags, remove_pis=True, **_SAFE)
    try:
        if first := next(events, None):
            _refuse_document_type(first[1])
            yield first
            yield from events
        else:
            _refuse_document_type(events.root)
    except etree.XMLSyntaxError as error:
        raise XmlError(str(error)) from None


def forget(element: Element) -> None:
    """Frees an element that has ended, and those before it."""
    element.clear()
    while element.getprevious() is not None:
        del element.getparent()[0]


def local_name(tag: object) -> str:
    """An element's or attribute's name without its namespace."""
    return str(tag).rpartition("}")[2]


def _refuse_document_type(element: Element) -> None:
    if element.getroottree().docinfo.doctype:
        raise XmlError("<!DOCTYPE>")

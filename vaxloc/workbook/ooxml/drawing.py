"""Swapping vaxloc's map on a sheet where the planner may have put charts, shapes and pictures too."""

from __future__ import annotations

import struct
import zlib

from vaxloc.workbook.layout.ownership import MAP_NAME
from vaxloc.workbook.ooxml.elements import Element, relationship_attribute
from vaxloc.workbook.ooxml.package import Package

_TAG = b"tEXtSource\0" + MAP_NAME.encode()
_PNG_HEADER = 33  # bytes: the signature and the IHDR chunk


def tagged(png: bytes) -> bytes:
    """The picture with vaxloc's tag inside, since some programs rename pictures when they save.

    Its resolution is left out, so that its size on the sheet depends on its pixels alone.
    """
    chunks = [png[:_PNG_HEADER], struct.pack(">I", len(_TAG) - 4), _TAG, struct.pack(">I", zlib.crc32(_TAG))]
    at = _PNG_HEADER
    while at < len(png):
        end = at + 12 + int.from_bytes(png[at : at + 4])
        if png[at + 4 : at + 8] != b"pHYs":
            chunks.append(png[at:end])
        at = end
    return b"".join(chunks)


def remove_map(package: Package, drawing: str) -> bool:
    """Returns whether anything is left in the drawing."""
    root, parts = package.xml(drawing), {each.id: each.part for each in package.relationships(drawing)}
    for anchor in list(root):
        image, label = anchor.find("{*}pic/*/{*}blip"), anchor.find("{*}pic/*/{*}cNvPr")
        if image is None or label is None:
            continue
        id = image.get(relationship_attribute(image) or "embed")
        part = parts.get(id)
        if label.get("name") == MAP_NAME or (part and part in package and _TAG in package.read(part, 100)):
            root.remove(anchor)
            package.write(drawing, root)
            if not any(id in element.attrib.values() for element in root.iter()):
                package.unrelate(drawing, id)
    return len(root) > 0


def add_map(package: Package, drawing: str, anchor: Element, image: str) -> None:
    """`image` is the drawing's relationship to the picture."""
    root, label, blip = package.xml(drawing), anchor.find(".//{*}cNvPr"), anchor.find(".//{*}blip")
    label.set("name", MAP_NAME)
    label.set("id", str(max((int(each.get("id", 0)) for each in root.iter("{*}cNvPr")), default=1) + 1))
    blip.set(relationship_attribute(blip), image)
    _keep_its_shape(anchor)
    root.append(anchor)
    package.write(drawing, root)


def _keep_its_shape(anchor: Element) -> None:
    """Pinned at two corners, a picture is stretched wherever another font makes the columns wider."""
    corner, size = anchor.find("{*}to"), anchor.find(".//{*}xfrm/{*}ext")
    anchor.tag = anchor.tag.replace("twoCellAnchor", "oneCellAnchor")
    anchor.attrib.clear()
    corner.clear()
    corner.tag = corner.tag.removesuffix("to") + "ext"
    corner.attrib.update(size.attrib)

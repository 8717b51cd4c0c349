"""A workbook's zip file: its parts, their content types and the relationships between them."""

from __future__ import annotations

import io
import posixpath
import re
import shutil
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from typing import IO
from urllib.parse import unquote

from vaxloc.workbook.ooxml.elements import DamagedWorkbookError, Element, make, parse, serialize

_TYPES = "[Content_Types].xml"
_NO_RELATIONSHIPS = b'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'
_COMPRESSION = 4  # within a tenth of the default's size, in half its time


@dataclass(frozen=True)
class Relationship:
    id: str
    type: str
    part: str | None  # None when it points outside the file

    @property
    def kind(self) -> str:
        return self.type.rpartition("/")[2]


@contextmanager
def _unzipping() -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, NotImplementedError, RuntimeError) as error:
        raise DamagedWorkbookError(str(error)) from None


class Package:
    """Parts are unzipped only when they are asked for. Their names match whatever their case."""

    def __init__(self, data: bytes) -> None:
        with _unzipping():
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._stored = {entry.filename.lower(): entry for entry in self._zip.infolist() if not entry.is_dir()}
        self._names = {key: entry.filename for key, entry in self._stored.items()}
        self._changed: dict[str, bytes] = {}

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._names

    def read(self, part: str, most: int = -1) -> bytes:
        if part.lower() in self._changed:
            return self._changed[part.lower()][: None if most < 0 else most]
        with _unzipping(), self._zip.open(self._stored[part.lower()]) as stream:
            return stream.read(most)

    def xml(self, part: str) -> Element:
        return parse(self.read(part))

    def write(self, part: str, content: bytes | Element) -> None:
        self._names.setdefault(part.lower(), part)
        self._changed[part.lower()] = content if isinstance(content, bytes) else serialize(content)

    def translate(self, translation: Callable[[str], str]) -> None:
        """Rewrites the text of every XML part."""
        for part in [name for name in self._names.values() if name.endswith((".xml", ".rels"))]:
            self.write(part, translation(self.read(part).decode()).encode())

    def add(self, like: str, content: bytes, content_type: str) -> str:
        """Adds a part under a free name such as `like`, and returns that name."""
        stem, extension = posixpath.splitext(like)
        numbered = (f"{re.sub(r'[0-9]+$', '', stem)}{number}{extension}" for number in count(1))
        part = like if like not in self else next(name for name in numbered if name not in self)
        self.write(part, content)
        self.set_content_type(part, content_type)
        return part

    def content_type(self, part: str) -> str:
        types = self.xml(_TYPES)
        default = [entry for entry in types if part.lower().endswith(f".{entry.get('Extension', '/').lower()}")]
        return next((entry.get("ContentType", "") for entry in _overrides(types, part) + default), "")

    def set_content_type(self, part: str, content_type: str | None) -> None:
        if content_type == self.content_type(part):
            return
        types, extension = self.xml(_TYPES), part.rpartition(".")[2].lower()
        for entry in _overrides(types, part):
            types.remove(entry)
        known = any(entry.get("Extension", "").lower() == extension for entry in types)
        if content_type and not known and extension != "xml":
            types.insert(0, make(types, "Default", Extension=extension, ContentType=content_type))
        elif content_type:
            types.append(make(types, "Override", PartName=f"/{part}", ContentType=content_type))
        self.write(_TYPES, types)

    def forget_content_type(self, content_type: str) -> None:
        types = self.xml(_TYPES)
        for entry in [entry for entry in types if entry.get("ContentType") == content_type]:
            types.remove(entry)
        self.write(_TYPES, types)

    def relationships(self, owner: str) -> list[Relationship]:
        """What a part points to; with "", what the file as a whole does."""
        found = []
        for entry in self._relationships_xml(owner):
            part = None
            if entry.get("TargetMode") != "External":
                path = posixpath.join("/", posixpath.dirname(owner), entry.get("Target", ""))
                part = posixpath.normpath(path).lstrip("/")
                part = part if part in self else unquote(part)
            found.append(Relationship(entry.get("Id", ""), entry.get("Type", ""), part))
        return found

    def related(self, owner: str, kind: str) -> list[str]:
        return [
            each.part for each in self.relationships(owner) if each.kind == kind and each.part and each.part in self
        ]

    def relate(self, owner: str, type: str, part: str, id: str | None = None) -> str:
        root = self._relationships_xml(owner)
        taken = {entry.get("Id") for entry in root}
        id = id or next(free for number in count(1) if (free := f"rId{number}") not in taken)
        target = posixpath.relpath(f"/{part}", f"/{posixpath.dirname(owner)}")
        root.append(make(root, "Relationship", Id=id, Type=type, Target=target))
        self.write(_relationships_part(owner), root)
        return id

    def unrelate(self, owner: str, id: str) -> None:
        """Removes a relationship, and with it the parts that nothing else leads to."""
        before, root = self._reachable(), self._relationships_xml(owner)
        root[:] = [entry for entry in root if entry.get("Id") != id]
        self.write(_relationships_part(owner), root)
        if not len(root):
            self._remove(_relationships_part(owner))
        for part in before - self._reachable():
            self._remove(part)
            self._remove(_relationships_part(part))

    def save(self, file: IO[bytes]) -> None:
        """The same parts always give the same bytes: entries carry no date."""
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=_COMPRESSION) as archive:
            for key, name in self._names.items():
                size = len(self._changed[key]) if key in self._changed else self._stored[key].file_size
                with archive.open(name, "w", force_zip64=size > zipfile.ZIP64_LIMIT * 0.9) as entry:
                    if key in self._changed:
                        entry.write(self._changed[key])
                        continue
                    with _unzipping(), self._zip.open(self._stored[key]) as stream:
                        shutil.copyfileobj(stream, entry, 1 << 20)

    def to_bytes(self) -> bytes:
        file = io.BytesIO()
        self.save(file)
        return file.getvalue()

    def _relationships_xml(self, owner: str) -> Element:
        part = _relationships_part(owner)
        return self.xml(part) if part in self else parse(_NO_RELATIONSHIPS)

    def _reachable(self) -> set[str]:
        found, waiting = set[str](), [""]
        while waiting:
            parts = {each.part.lower() for each in self.relationships(waiting.pop()) if each.part} - found
            found |= parts
            waiting += parts
        return found

    def _remove(self, part: str) -> None:
        for parts in (self._names, self._stored, self._changed):
            parts.pop(part.lower(), None)
        if _overrides(self.xml(_TYPES), part):
            self.set_content_type(part, None)


def _overrides(types: Element, part: str) -> list[Element]:
    return [entry for entry in types if unquote(entry.get("PartName", "")).lower() == f"/{unquote(part).lower()}"]


def _relationships_part(owner: str) -> str:
    folder, name = posixpath.split(owner)
    return posixpath.join(folder, "_rels", f"{name}.rels")

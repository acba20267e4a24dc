"""A workbook's parts, their content types and the relationships between them, with pending changes."""

import codecs
import itertools
import posixpath
import re
from collections.abc import Iterator
from typing import NamedTuple

from lxml import etree

from cvp_xl.errors import FileError
from cvp_xl.workbook.package import markup, quotas
from cvp_xl.workbook.package.archive import Archive, damaged, part_key
from cvp_xl.workbook.package.markup import Element
from cvp_xl.workbook.package.packing import Packed, packed

CONTENT_TYPES = "[Content_Types].xml"
_NO_RELATIONSHIPS = '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'
_PROLOGUE = re.compile(rb"(?:\xef\xbb\xbf)?(?:\s|<\?.*?\?>|<!--.*?-->)*+(<[^!])?", re.DOTALL)


class Relationship(NamedTuple):
    id: str
    kind: str
    """The last word of its type, which is the same in Strict files."""
    part: str
    """Empty where the target is outside the file."""


def relationships_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


class Package:
    """Reads see the changes made so far. The archive itself is never altered."""

    def __init__(self, archive: Archive) -> None:
        self.archive, self.name = archive, archive.name
        self._changes: dict[str, tuple[str, bytes | Packed | Element | None]] = {}
        self._trees: dict[str, Element] = {}

    def __contains__(self, part: str) -> bool:
        key = part_key(part)
        return self._changes[key][1] is not None if key in self._changes else key in self.archive.members

    def damaged(self, detail: str) -> FileError:
        return damaged(self.name, detail)

    def size(self, part: str) -> int:
        _, content = self._changes.get(part_key(part), (part, None))
        if isinstance(content, Packed):
            return content.size
        member = self.archive.members.get(part_key(part))
        return len(content) if isinstance(content, bytes) else member.file_size if member else 0

    def chunks(self, part: str) -> Iterator[bytes]:
        """An XML part in UTF-8. One with a document type, where entities would be declared, is refused."""
        _, content = self._changes.get(part_key(part), (part, None))
        chunks = content.chunks() if isinstance(content, Packed) else self.archive.chunks(part)
        if isinstance(content, bytes):
            chunks = (content[start : start + quotas.MB] for start in range(0, len(content), quotas.MB))
        first = next(chunks, b"")
        if first.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            texts = codecs.iterdecode(itertools.chain([first], chunks), "utf-16", "replace")
            chunks = (text.encode() for text in texts)
            first = re.sub(rb"^<\?xml.*?\?>", b"", next(chunks, b""))
        prologue = _PROLOGUE.match(first)
        if prologue and first.startswith(b"<!DOCTYPE", prologue.end()):
            raise FileError(
                f"{self.name} declares a document type or XML entities in {part}, which Excel never does "
                "and cvp-xl does not read. Get a fresh copy of the workbook."
            )
        if not prologue or not prologue[1]:
            raise self.damaged(f"{part} is not XML")
        return itertools.chain([first], chunks)

    def parse(self, content: bytes, part: str) -> Element:
        if content.count(b"<") + content.count(b"=") // 4 > quotas.PARSED_TAGS:
            raise quotas.too_large(self.name, f"{part} has too many XML tags", f"{quotas.PARSED_TAGS:,}")
        try:
            return markup.parse(content)
        except etree.XMLSyntaxError:
            raise self.damaged(f"{part} is not well-formed XML") from None

    def read(self, part: str, most: int = quotas.PARSED_BYTES) -> bytes:
        if self.size(part) > most:
            found = f"{part} unpacks to {quotas.megabytes(self.size(part))}"
            raise quotas.too_large(self.name, found, quotas.megabytes(most))
        return b"".join(self.chunks(part))

    def tree(self, part: str) -> Element:
        if (key := part_key(part)) not in self._trees:
            self._trees[key] = self.parse(self.read(part), part)
        return self._trees[key]

    def edit(self, part: str) -> Element:
        """The part's tree, which will be saved as it then stands."""
        self._changes[part_key(part)] = (part, self.tree(part))
        return self.tree(part)

    def put(self, part: str, content: bytes | Packed, content_type: str = "") -> None:
        self._changes[part_key(part)] = (part, content)
        self._trees.pop(part_key(part), None)
        if content_type:
            self.set_content_type(part, content_type)

    def remove(self, part: str) -> None:
        for gone in (part, relationships_part(part)):
            self._changes[part_key(gone)] = (gone, None)
            self._trees.pop(part_key(gone), None)
            if (override := self._override(gone)) is not None:
                self.edit(CONTENT_TYPES).remove(override)

    def free_name(self, pattern: str) -> str:
        """The first unused part name, counting from 1 in place of the pattern's {}."""
        return next(name for n in itertools.count(1) if (name := pattern.format(n)) not in self)

    def _override(self, part: str) -> Element | None:
        key, overrides = part_key(part), markup.children(self.tree(CONTENT_TYPES), "Override")
        return next((entry for entry in overrides if part_key(entry.get("PartName", "")) == key), None)

    def set_content_type(self, part: str, content_type: str) -> None:
        if (override := self._override(part)) is None:
            override = markup.add(self.tree(CONTENT_TYPES), "Override", PartName=f"/{part}")
        if override.get("ContentType") != content_type:
            self.edit(CONTENT_TYPES)
            override.set("ContentType", content_type)

    def relationships(self, source: str) -> list[Relationship]:
        if relationships_part(source) not in self:
            return []
        found = []
        for entry in markup.children(self.tree(relationships_part(source)), "Relationship"):
            target = posixpath.join(
                "/", posixpath.dirname(source), entry.get("Target", "").replace("\\", "/")
            )
            part = "" if entry.get("TargetMode") == "External" else posixpath.normpath(target).lstrip("/")
            found.append(Relationship(entry.get("Id", ""), entry.get("Type", "").rpartition("/")[2], part))
        return found

    def related(self, source: str, kind: str) -> list[str]:
        return [link.part for link in self.relationships(source) if link.kind == kind and link.part in self]

    def relate(self, source: str, relationship_type: str, part: str) -> str:
        """Add a relationship, and give its id."""
        taken = {link.id for link in self.relationships(source)}
        if relationships_part(source) not in self:
            self.put(relationships_part(source), _NO_RELATIONSHIPS.encode())
        new_id = next(name for n in itertools.count(1) if (name := f"rId{n}") not in taken)
        target = posixpath.relpath(f"/{part}", f"/{posixpath.dirname(source)}")
        root = self.edit(relationships_part(source))
        markup.add(root, "Relationship", Id=new_id, Type=relationship_type, Target=target)
        return new_id

    def unrelate(self, source: str, link: Relationship) -> None:
        root = self.edit(relationships_part(source))
        root[:] = [entry for entry in root if entry.get("Id") != link.id]
        if not len(root):
            self.remove(relationships_part(source))

    def saved(self) -> Iterator[bytes | memoryview]:
        return self.archive.rewritten({part: _packed(content) for part, content in self._changes.values()})


def _packed(content: bytes | Packed | Element | None) -> Packed | None:
    if content is None or isinstance(content, Packed):
        return content
    return packed([content if isinstance(content, bytes) else markup.serialise(content)])

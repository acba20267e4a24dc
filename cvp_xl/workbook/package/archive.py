"""The zip around a workbook. Parts that do not change are copied without being unpacked."""

import io
import struct
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from urllib.parse import unquote

from cvp_xl.errors import FileError
from cvp_xl.workbook.package import quotas
from cvp_xl.workbook.package.packing import Packed

_CHUNK = 1 << 18
_LOCAL_HEADER = struct.Struct("<4s5H3L2H")
_DIRECTORY_ENTRY = struct.Struct("<4s6H3L5H2L")
_DIRECTORY_END = struct.Struct("<4s4H2LH")
_UTF8_NAMES = 0x800
_NO_DATE = (1980, 1, 1, 0, 0, 0)
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, struct.error)


def part_key(part: str) -> str:
    """Part names are compared without regard to case or percent escapes."""
    return unquote(part).replace("\\", "/").lstrip("/").lower()


def damaged(name: str, detail: str) -> FileError:
    return FileError(f"{name} is damaged ({detail}). Open it in Excel, let Excel repair it, and save it.")


class Archive:
    """A zip held in memory, so that it cannot change under a long solve."""

    def __init__(self, content: bytes, name: str) -> None:
        self.content, self.name = content, name
        try:
            self._check_directory()
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        except _ZIP_ERRORS:
            raise damaged(name, "it is cut short, or its zip directory cannot be read") from None
        members = self._zip.infolist()
        self.members = {part_key(member.filename): member for member in members}
        if len(self.members) < len(members):
            raise damaged(name, "it holds two parts of the same name")
        if any(member.flag_bits & 1 for member in members):
            raise FileError(f"{name} is an encrypted zip. Unpack it, and give the workbook inside.")
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
            raise damaged(name, "it is compressed in a way that workbooks are not")
        if sum(member.compress_size for member in members) > len(content):
            raise damaged(name, "its parts overlap")
        if (size := sum(member.file_size for member in members)) > quotas.UNPACKED_BYTES:
            found = f"it unpacks to {quotas.megabytes(size)}"
            raise quotas.too_large(name, found, quotas.megabytes(quotas.UNPACKED_BYTES))

    def _check_directory(self) -> None:
        end = self.content.rindex(b"PK\5\6", max(0, len(self.content) - 70_000))
        count, size = _DIRECTORY_END.unpack_from(self.content, end)[4:6]
        if count > quotas.PARTS or size > 200 * quotas.PARTS:  # Perhaps only the marks of a Zip64 file.
            count = self.content.count(b"PK\1\2")
        if count > quotas.PARTS:
            raise quotas.too_large(self.name, f"it has {count:,} parts", f"{quotas.PARTS:,}")

    def chunks(self, part: str) -> Iterator[bytes]:
        if (member := self.members.get(part_key(part))) is None:
            raise damaged(self.name, f"{part} is missing")
        try:
            with self._zip.open(member) as stream:
                while chunk := stream.read(_CHUNK):
                    yield chunk
        except _ZIP_ERRORS:
            raise damaged(self.name, f"{part} cannot be unpacked") from None

    def rewritten(self, changes: Mapping[str, Packed | None]) -> Iterator[bytes | memoryview]:
        """The zip with parts replaced, added or (for None) removed, piece by piece."""
        directory, offset = [], 0
        for member, packed in self._entries(changes):
            encoding = member.flag_bits & _UTF8_NAMES
            name = member.filename.encode("utf-8" if encoding else "cp437")
            year, month, day, hour, minute, second = member.date_time
            fields = (
                *(20, encoding, member.compress_type),
                *(hour << 11 | minute << 5 | second // 2, (year - 1980) << 9 | month << 5 | day),
                *(member.CRC, len(packed), member.file_size, len(name), 0),
            )
            directory.append(_DIRECTORY_ENTRY.pack(b"PK\1\2", 20, *fields, 0, 0, 0, 0, offset) + name)
            yield _LOCAL_HEADER.pack(b"PK\3\4", *fields) + name
            yield packed
            offset += _LOCAL_HEADER.size + len(name) + len(packed)
        listing = b"".join(directory)
        yield listing
        yield _DIRECTORY_END.pack(b"PK\5\6", 0, 0, len(directory), len(directory), len(listing), offset, 0)

    def _entries(
        self, changes: Mapping[str, Packed | None]
    ) -> Iterator[tuple[zipfile.ZipInfo, bytes | memoryview]]:
        changed = {part_key(part): (part, content) for part, content in changes.items()}
        for key in self.members | changed:
            if key not in changed:
                yield self.members[key], self._packed(self.members[key])
                continue
            part, content = changed[key]
            if content is not None:
                member = zipfile.ZipInfo(
                    self.members[key].filename if key in self.members else part, _NO_DATE
                )
                member.compress_type = zipfile.ZIP_DEFLATED
                member.flag_bits = 0 if member.filename.isascii() else _UTF8_NAMES
                member.CRC, member.file_size = content.crc, content.size
                yield member, content.content

    def _packed(self, member: zipfile.ZipInfo) -> memoryview:
        header = self.content[member.header_offset : member.header_offset + _LOCAL_HEADER.size]
        if len(header) < _LOCAL_HEADER.size or not header.startswith(b"PK\3\4"):
            raise damaged(self.name, f"{member.filename} cannot be found")
        start = member.header_offset + len(header) + sum(_LOCAL_HEADER.unpack(header)[-2:])
        return memoryview(self.content)[start : start + member.compress_size]


EMPTY = _DIRECTORY_END.pack(b"PK\5\6", 0, 0, 0, 0, 0, 0, 0)

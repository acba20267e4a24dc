"""A part that is compressed as it is made, so that a large one is never in memory whole."""

import zlib
from collections.abc import Iterable, Iterator
from typing import NamedTuple

BATCH = 1 << 22
_CHUNK = 1 << 18


class Packed(NamedTuple):
    content: bytes
    size: int
    crc: int

    def chunks(self) -> Iterator[bytes]:
        unpacker = zlib.decompressobj(-zlib.MAX_WBITS)
        for start in range(0, len(self.content), _CHUNK):
            rest = self.content[start : start + _CHUNK]
            while chunk := unpacker.decompress(rest, _CHUNK):
                yield chunk
                rest = unpacker.unconsumed_tail


def packed(pieces: Iterable[bytes]) -> Packed:
    packer = zlib.compressobj(level=2, wbits=-zlib.MAX_WBITS)
    done: list[bytes] = []
    size = crc = 0

    def pack(batch: bytes) -> None:
        nonlocal size, crc
        size, crc = size + len(batch), zlib.crc32(batch, crc)
        done.append(packer.compress(batch))

    batches = _batches(pieces)
    pack(next(batches))
    if second := next(batches, None):
        from concurrent.futures import ThreadPoolExecutor

        # zlib needs no interpreter, so it packs one batch while the next is made.
        with ThreadPoolExecutor(1) as worker:
            running = worker.submit(pack, second)
            for batch in batches:
                running.result()
                running = worker.submit(pack, batch)
            running.result()
    return Packed(b"".join([*done, packer.flush()]), size, crc)


def _batches(pieces: Iterable[bytes]) -> Iterator[bytes]:
    batch: list[bytes] = []
    size = 0
    for piece in pieces:
        if size >= BATCH:
            yield b"".join(batch)
            batch, size = [], 0
        batch.append(piece)
        size += len(piece)
    yield b"".join(batch)

"""Reads a file of commands as people really save it: plain or gzipped, UTF-8 or UTF-16, with any line ends."""

import codecs
import os
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from io import BufferedReader
from itertools import chain
from typing import cast

from tradeguard.engine.protocol.codec import MAX_LINE

CHUNK = 1 << 16
GZIP = b"\x1f\x8b"


class FlowError(Exception):
    """The file can't be read. The text says why."""


def read_lines(path: str, progress: bool = False) -> Iterator[bytes]:
    """The lines that are not blank, without their ends. `-` is standard input."""
    return chain.from_iterable(read_chunks(path, progress))


def read_chunks(path: str, progress: bool = False) -> Iterator[list[bytes]]:
    """The same lines, in lists of as many as have arrived, so that a pipe is answered at once."""
    return ([line for line in lines if _has_text(line)] for lines in _read(path, progress))


def numbered_lines(path: str, progress: bool = False) -> Iterator[tuple[int, bytes]]:
    """The same lines, each with its number in the file."""
    return (item for item in enumerate(chain.from_iterable(_read(path, progress)), 1) if _has_text(item[1]))


def _has_text(line: bytes) -> bool:
    return line[:1] == b"{" or bool(line.removeprefix(codecs.BOM_UTF8).strip())


def _read(path: str, progress: bool) -> Iterator[list[bytes]]:
    try:
        with ExitStack() as stack:
            file = cast(BufferedReader, sys.stdin.buffer) if path == "-" else stack.enter_context(open(path, "rb"))
            blocks: Iterator[bytes] = iter(lambda: file.read1(CHUNK), b"")
            if progress:
                blocks = _with_progress(blocks, os.fstat(file.fileno()).st_size)
            blocks = _if_starts_with(blocks, (GZIP,), _unzip)
            yield from _split(_if_starts_with(blocks, (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), _from_utf16))
    except OSError as error:
        raise FlowError(f"{path}: {error.strerror or error}") from None
    except (zlib.error, UnicodeDecodeError) as error:
        raise FlowError(f"{path} is damaged: {error}") from None


def _with_progress(blocks: Iterator[bytes], size: int) -> Iterator[bytes]:
    from tqdm import tqdm  # slow to import, and only a terminal needs it

    with tqdm(total=size or None, unit="B", unit_scale=True, leave=False) as bar:
        for block in blocks:
            yield block
            bar.update(len(block))


def _if_starts_with(
    blocks: Iterator[bytes], marks: tuple[bytes, ...], convert: Callable[[Iterator[bytes]], Iterator[bytes]]
) -> Iterator[bytes]:
    head = b""
    for block in blocks:
        head += block
        if len(head) >= 2:
            break
    whole = chain([head], blocks)
    return convert(whole) if head.startswith(marks) else whole


def _unzip(blocks: Iterator[bytes]) -> Iterator[bytes]:
    """A chunk at a time, so that a small file that unpacks to gigabytes takes no memory."""
    member = zlib.decompressobj(wbits=31)
    for block in blocks:
        while block := block.lstrip(b"\0") if member.eof else block:  # a member may be followed by padding
            if member.eof:
                member = zlib.decompressobj(wbits=31)
            yield member.decompress(block, CHUNK)
            block = member.unused_data if member.eof else member.unconsumed_tail
    yield member.flush()
    if not member.eof:
        raise zlib.error("it ends too early")


def _from_utf16(blocks: Iterator[bytes]) -> Iterator[bytes]:
    return (text.encode() for text in codecs.iterdecode(blocks, "utf-16"))


def _split(blocks: Iterator[bytes]) -> Iterator[list[bytes]]:
    """Of a line that is too long, only enough is kept for the codec to refuse it."""
    partial, after_return = bytearray(), False
    for block in filter(None, blocks):
        rest_of_end = after_return and block.startswith(b"\n")  # a CRLF that two blocks share
        after_return = block.endswith(b"\r")
        if b"\r" in block:
            block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        *ended, rest = block[rest_of_end:].split(b"\n")
        if ended:
            ended[0] = bytes(partial + ended[0])
            partial.clear()
            yield ended
        if len(partial) <= MAX_LINE:
            partial += rest
    yield [bytes(partial)]

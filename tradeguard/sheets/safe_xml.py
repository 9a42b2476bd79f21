"""Streams XML through expat in bounded memory, and with no entities."""

from collections.abc import Callable, Iterable, Iterator
from xml.parsers import expat

from tradeguard.sheets.bounds import MEGABYTE, Unreadable

_MAX_NAMES = 2000
_MAX_DEPTH = 100


def elements(chunk: bytes) -> int:
    """Counting is many times quicker than parsing, so a document can be weighed first."""
    return chunk.count(b"<") - chunk.count(b"</")


def feed(
    parser: expat.XMLParserType, chunks: Iterable[bytes], depth: Callable[[], int], refusal: str
) -> Iterator[None]:
    """Pauses after each chunk. `depth` says how many elements are open."""

    def refuse_entities(*declaration: object) -> None:
        raise Unreadable(refusal)

    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_entities
    fed = 0
    for chunk in chunks:
        parser.Parse(chunk)
        fed += len(chunk)
        # expat keeps every open element, every name that it has met, and the whole of an unfinished tag.
        if depth() > _MAX_DEPTH or len(parser.intern) > _MAX_NAMES or fed - parser.CurrentByteIndex > MEGABYTE:
            raise Unreadable(refusal)
        yield
    parser.Parse(b"", True)
    yield

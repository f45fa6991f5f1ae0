"""Users' XML, read without document types or entities, and only so deep."""

import io
from collections.abc import Container, Iterator
from functools import lru_cache
from typing import IO, Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from trunkline.core.errors import InputError
from trunkline.core.formats.source import MOST_DEPTH, too_deep

_CHUNK = 2**14


def is_xml(text: str) -> bool:
    """Whether the text starts as XML does."""
    return text.lstrip().startswith("<")


@lru_cache(maxsize=1024)
def local_name(tag: str) -> str:
    """A tag or an attribute's name without its namespace."""
    return tag.rpartition("}")[2]


def parse_xml(content: str | bytes, place: str) -> Element:
    """The document's root. Its tags have no namespaces."""
    file = io.StringIO(content.lstrip()) if isinstance(content, str) else io.BytesIO(content)
    *_, top = _growing(file, place)
    level = list(top)
    for _ in range(MOST_DEPTH):
        for element in level:
            element.tag = local_name(element.tag)
        level = [child for element in level for child in element]
    if level:
        raise too_deep(place)
    return top[0]


def stream_xml(
    file: IO[bytes], place: str, frames: Container[str]
) -> Iterator[tuple[tuple[Element, ...], Element]]:
    """Each element that lies directly in one of the `frames`, with the frames around it.

    Elements keep their namespaces, and are forgotten once given, so a document of any length
    takes little memory.
    """

    def finished(
        around: tuple[Element, ...], parent: Element, is_open: bool
    ) -> Iterator[tuple[tuple[Element, ...], Element]]:
        if len(around) > MOST_DEPTH:
            raise too_deep(place)
        children = list(parent)
        del parent[: len(children) - is_open]
        for child in children:
            unfinished = is_open and child is children[-1]
            if local_name(child.tag) in frames:
                yield from finished((*around, child), child, unfinished)
            elif not unfinished:
                yield around, child

    for top in _growing(file, place):
        yield from finished((), top, True)
    yield from finished((), top, False)


def _growing(file: IO[Any], place: str) -> Iterator[Element]:
    """An element that holds the root, again each time that more has been read into it."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import DefusedXMLParser

    # Entities can be declared only before the root, so the slow, careful parser stops there.
    careful, builder = DefusedXMLParser(forbid_dtd=True), TreeBuilder()
    top, parser = builder.start("", {}), XMLParser(target=builder)
    try:
        while chunk := file.read(_CHUNK):
            if not len(top):
                careful.feed(chunk)
            parser.feed(chunk)
            _check_depth(top, place)
            yield top
        parser.close()
    except DefusedXmlException:
        raise InputError(f"{place}: XML entities and document types are not allowed") from None
    except ParseError as error:
        raise InputError(f"{place}, line {error.position[0]}: broken XML: {error}") from None
    except (LookupError, ValueError) as error:  # an encoding that the parser does not have
        raise InputError(f"{place}: broken XML: {error}") from None
    yield top


def _check_depth(element: Element, place: str) -> None:
    for _ in range(MOST_DEPTH + 1):
        if not len(element):
            return
        element = element[-1]
    raise too_deep(place)

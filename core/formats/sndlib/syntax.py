"""The two syntaxes of SNDlib files: bracketed native text, and XML."""

import re
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from trunkline.core.errors import InputError
from trunkline.core.formats.source import MOST_DEPTH, too_deep

_TOKEN = re.compile(r"[()]|[^\s()]+")


@dataclass(slots=True)
class Item:
    """A word, or a bracketed group of items (whose `word` is empty), and the line it starts on."""

    line: int
    word: str = ""
    group: list["Item"] = field(default_factory=list)

    def words(self) -> list[str]:
        """The words directly inside this group."""
        return [item.word for item in self.group]


def parse_native(text: str, name: str) -> dict[str, list[Item]]:
    """The sections of a native file, by their titles, such as "LINKS" or "ROUTINGS NOS"."""
    stack = [Item(0)]
    in_meta = False
    for number, line in enumerate(text.split("\n"), 1):
        line = line.partition("#")[0].strip()
        if in_meta or re.fullmatch(r"META\s*\(", line):  # free text, where brackets may not pair
            in_meta = line != ")"
            continue
        for token in [] if line.startswith("?") else _TOKEN.findall(line):
            if token == ")":
                if len(stack) == 1:
                    raise InputError(f"{name}, line {number}: ')' closes nothing")
                stack.pop()
                continue
            item = Item(number, "" if token == "(" else token)
            stack[-1].group.append(item)
            if token == "(":
                stack.append(item)
                if len(stack) > MOST_DEPTH:
                    raise too_deep(f"{name}, line {number}")
    if len(stack) > 1:
        raise InputError(f"{name}, line {stack[-1].line}: '(' is never closed")
    sections: dict[str, list[Item]] = {}
    title: list[Item] = []
    for item in stack[0].group:
        if item.word:
            title.append(item)
        else:
            key = " ".join(word.word for word in title)
            sections.setdefault(key, []).extend(item.group)
            title = []
    if title:
        raise InputError(f"{name}, line {title[0].line}: '{title[0].word}' is outside any section")
    return sections


def entries(items: list[Item]) -> list[list[Item]]:
    """Split a section into its entries. Each starts on a new line, with an id."""
    found: list[list[Item]] = []
    for i, item in enumerate(items):
        if not found or (item.word and item.line > items[i - 1].line and _is_id(items, i)):
            found.append([])
        found[-1].append(item)
    return found


def _is_id(items: list[Item], i: int) -> bool:
    """A number at the start of a line goes on from the line above, unless a bracket follows it."""
    opens = i + 1 < len(items) and not items[i + 1].word
    return opens or not re.fullmatch(r"[\d.]+|UNLIMITED", items[i].word) or len(items) == i + 1


def shape(entry: list[Item]) -> str:
    """An entry's outline: "w" for each word and "g" for each group."""
    return "".join("w" if item.word else "g" for item in entry)


def child_text(element: Element, path: str, default: str | None = None) -> str:
    """The text of a child element, which must be there unless it has a `default`."""
    text = element.findtext(path, "").strip() or default
    if text is None:
        raise InputError(f"<{path}> is missing")
    return text


def link_ids(element: Element) -> list[str]:
    """The links of a path element."""
    return [(link.text or "").strip() for link in element.iter("linkId")]

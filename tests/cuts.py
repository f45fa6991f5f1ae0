"""Finding what a screen cuts, by holding what each widget has to say against what is drawn."""

import re

from rich.text import Text
from textual.content import Content
from textual.widgets import Input, Static

from trunkline.tui.app.widgets.headline import Headline
from trunkline.tui.app.widgets.key_line import KeyLine
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.app.widgets.table import Table
from trunkline.tui.app.widgets.title_line import TitleLine

NUMBER = re.compile(r"[0-9]+(?:[.,][0-9]+)*")


def cuts(app):
    """What is wrong with the screen on top, in words."""
    screen = app.screen
    strips = screen._compositor.render_strips()

    def drawn(region):
        region = region.intersection(screen.region)
        return [
            strip.crop(region.x, region.right).text for strip in strips[slice(*region.line_span)]
        ]

    found = []
    for widget in screen.query("*"):
        if not all(node.display and node.visible for node in widget.ancestors_with_self):
            continue
        if _is_scrolled_out(widget):
            continue
        faults = list(_frame_cuts(widget, drawn(widget.region)))
        for kind, check in CHECKS.items():
            if isinstance(widget, kind):
                faults += check(widget, drawn(widget.content_region))
                break
        found += [f"{widget}: {fault}" for fault in faults]
    return found


def _is_scrolled_out(widget):
    """Whether some of it is out of view in a box with a scrollbar."""
    boxes = (box for box in widget.ancestors if getattr(box, "show_vertical_scrollbar", False))
    return any(not box.content_region.contains_region(widget.region) for box in boxes)


def _frame_cuts(widget, lines):
    for title, edge in ((widget.border_title, lines[:1]), (widget.border_subtitle, lines[-1:])):
        words = Content.from_markup(title or "").plain
        if words and widget.styles.border and words not in "".join(edge):
            yield f"its frame cuts {words!r}"


def _text_cuts(widget, lines):
    content = widget.render()
    if isinstance(content, Content | Text):
        yield from _missing(content.plain, lines)
    yield from _marked_cuts(widget, lines)


def _missing(text, lines):
    if "".join(text.split()) not in "".join("".join(lines).split()):
        yield f"{text!r} shows as {[line.strip() for line in lines]}"


def _entry_cuts(entry, lines):
    if NUMBER.fullmatch(entry.value):
        yield from _missing(entry.value, lines)


def _headline_cuts(headline, lines):
    for line in headline.render().plain.splitlines():
        yield from _missing(line, lines)


def _title_cuts(title, lines):
    parts = re.split(" {3,}", lines[0].strip())
    if len(parts) != 2 + bool(title.subject):
        yield f"it runs together: {lines[0]!r}"
    elif title.subject and parts[-1] != title.subject:
        if " > " in parts[1] or title.size.width - len("   ".join(parts)) > len(title.subject) / 4:
            yield f"{title.subject!r} is cut though there is room"
        yield from _number_cuts(title.subject, parts[-1])


def _key_cuts(keys, lines):
    app, bindings = keys.app, keys.screen.active_bindings.values()
    whole = {f"{app.get_key_display(b.binding)} {b.binding.description}" for b in bindings}
    for entry in re.split(" {2,}", lines[0].strip()):
        if entry not in whole:
            yield f"{entry!r} is not one whole key"


def _number_cuts(text, shown):
    for number in set(NUMBER.findall(shown)) - set(NUMBER.findall(text)):
        yield f"a number of {text!r} is cut to {number}"


def _table_cuts(table, lines):
    if not table.header:
        return
    if len(lines) < min(2, 1 + len(table.rows)):
        yield "it has no room for a row"
    widths, gap = table.fitting.widths, table.fitting.gap
    lost = [table.header[i] for i in range(len(table.header)) if i not in widths]
    if lost and "more column" not in table.border_subtitle:
        yield f"it does not say that {lost} are left out"
    rows = [table.header, *(table.rows[i] for i in table._view[int(table.scroll_y) :])]
    for row, line in zip(rows, lines, strict=False):
        texts, at = table.texts(row), 0
        for i, width in widths.items():
            cell, at = line[at : at + width].strip(), at + width + gap
            if cell != texts[i].strip():
                lost.append(texts[i])
                yield from _number_cuts(texts[i], cell)
                if isinstance(row[i], int | float):
                    yield f"{texts[i]} shows as {cell!r}"
    if lost and _has_room(table):
        yield f"{lost[0]!r} is cut or left out though there is room"


def _has_room(table):
    """Whether a map, or nothing, takes width beside the table."""
    rows, taken = table.region.line_range, 0
    for other in table.screen._compositor.visible_widgets:
        if not other.children and other.region.y <= rows[len(rows) // 2] < other.region.bottom:
            taken += other.region.width * (not isinstance(other, MapView))
    needed = sum(column.width + 1 for column in table.columns)
    return taken < table.screen.size.width - 4 or needed < table.size.width


def _marked_cuts(widget, lines):
    """A path may lose its start, since it can be longer than any screen."""
    marked = [line.strip() for line in lines if re.search(r"…(?!\S*[/\\])", line)]
    if marked and not widget.children:
        yield f"it is cut: {marked}"


CHECKS = {
    Table: _table_cuts,
    MapView: lambda view, lines: (),  # it says what it leaves out, and zooms
    Headline: _headline_cuts,
    TitleLine: _title_cuts,
    KeyLine: _key_cuts,
    Input: _entry_cuts,
    Static: _text_cuts,
    object: _marked_cuts,
}

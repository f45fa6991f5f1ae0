"""What a deletion takes with it, and the dialogs that offer something else first."""

from collections.abc import Sequence
from typing import ClassVar

from textual.binding import Binding, BindingType

from trunkline.core.editing.closing import closed_sites
from trunkline.core.editing.rows import Demands, Existing, Links, Ports, Quotes, Rows, Sites
from trunkline.core.errors import InputError
from trunkline.core.formats.reports.wording import grouped_money
from trunkline.core.problem import Problem
from trunkline.tui.app.screens.dialogs import Confirm


class DeleteDialog(Confirm):
    """Enter takes the offer, with True. A second `d` deletes the chosen row, with False."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("d,delete", "insist", "Delete")]

    def __init__(self, title: str, words: str, offer: str, insisting: str) -> None:
        super().__init__(title, words, offer)
        self._insisting = insisting

    def buttons(self) -> dict[str, str]:
        accept, cancel = super().buttons().items()
        return dict([accept, (f"{self._insisting} (d)", "insist"), cancel])

    def action_insist(self) -> None:
        self.dismiss(False)


def offer_of_all(rows: Rows, shown: Sequence[int], chosen: int) -> DeleteDialog:
    """Delete all the rows that a filter shows, or only the chosen one."""
    try:
        drops = _drops(rows, rows.remove(*shown))
    except InputError as error:
        drops = f"They cannot all go: {error}."
    words = f"The filter shows {len(shown)} rows, and {rows.label(chosen)} is chosen."
    offer = f"Delete all {len(shown)}"
    return DeleteDialog("Delete all that are shown?", f"{words} {drops}", offer, "Only that one")


def offer_to_give_up(rows: Rows, after: Problem, row: int) -> DeleteDialog | None:
    """Close a site or forbid a link, if deleting it would forget its circuits in service."""
    problem = rows.problem
    if not isinstance(rows, Sites | Links) or not _gone(Existing, problem, after):
        return None
    if isinstance(rows, Sites):
        verb, can = "Close", not (row in closed_sites(problem) or problem.sites[row].network)
    else:
        verb, can = "Forbid", problem.links[row].allowed
    if not can:
        return None
    words = f"{_drops(rows, after)} {verb} it instead, and both the bill and the fees count."
    return DeleteDialog(f"Delete {rows.label(row)}?", words, f"{verb} it", "Delete it")


def losses(rows: Rows, after: Problem) -> str:
    """What goes from the other tables, such as "2 demands, 1 quote"; nothing if nothing does."""
    others = (k for k in (Links, Demands, Quotes, Existing, Ports) if not isinstance(rows, k))
    return ", ".join(k.counted(count) for k in others if (count := _gone(k, rows.problem, after)))


def _gone(kind: type[Rows], before: Problem, after: Problem) -> int:
    return kind(before).count - kind(after).count


def _drops(rows: Rows, after: Problem) -> str:
    before, sentences = rows.problem, []
    if lost := losses(rows, after):
        sentences.append(f"Deleting also drops {lost}.")
    if _gone(Existing, before, after):
        rent = grouped_money(before, Existing(before).rent - Existing(after).rent)
        sentences.append(f"Today's bill loses {rent} a month, and no fee for cancelling counts.")
    return " ".join(sentences)

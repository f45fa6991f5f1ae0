"""Telling a carrier's quotes from the circuits in service, by the columns that a sheet has."""

from trunkline.core.formats.tables import vocabulary as words
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.vocabulary import phrase

_ONLY_IN_SERVICE = {"cancel_fee", "cancel_share", "keep", "months_left", "side"}
_ONLY_OFFERED = {"one_off", "available"}
_SAMPLE = 200


def told_role(quotes: Table | None, existing: Table | None, hint: str | None) -> str | None:
    """Which of its two readings a sheet is meant for, if that is clear."""
    is_keyed = bool(quotes and any(charge.key for charge in quotes.charges.values()))
    if existing and not is_keyed and _is_in_service(existing, quotes):
        return "existing"
    if quotes is None or (hint == "demands" and "site" in quotes.columns):
        return None
    if is_keyed or hint == "circuits":
        return "quotes"
    if quotes.columns.keys() & _ONLY_OFFERED:
        return None if is_referenced(existing) else "quotes"
    return None


def is_referenced(existing: Table | None) -> bool:
    """Whether the rows have circuits' ids, or dates on which they began."""
    if existing is None:
        return False
    is_an_id = "reference" in existing.columns and phrase(existing.heading("reference")) != "ref"
    return is_an_id or "starts" in existing.columns


def _is_in_service(table: Table, quotes: Table | None) -> bool:
    if table.columns.keys() & _ONLY_IN_SERVICE:
        return True
    dated = (phrase(table.heading(name)) for name in ("ends", "dated") if name in table.columns)
    if any(words.OF_A_CONTRACT.search(heading) for heading in dated):
        return True
    statuses = [
        at for at in table.unused() if words.STATUS_HEADING.search(phrase(table.headings[at]))
    ]
    cells = {phrase(row[at]) for _, row in table.body[:_SAMPLE] for at in statuses if at < len(row)}
    is_live = any(words.IN_USE["existing"].fullmatch(cell) for cell in cells)
    is_offered = bool(quotes and quotes.columns.keys() & (_ONLY_OFFERED | {"term"}))
    if is_referenced(table) and (is_live or not is_offered):
        return True
    return any(words.ONLY_OF_CIRCUITS.search(cell) for cell in cells)

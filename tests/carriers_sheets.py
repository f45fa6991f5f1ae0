"""Reading one carrier's sheet or one inventory, and what came of it in a few words."""

from datetime import date

import pytest
from three_sites import folder

from trunkline.core import InputError
from trunkline.core.formats.reading import open_file

TODAY = date(2027, 1, 1)
_REST = {"demands": "from,to,Gbps\nAsh,Elm,4\n", "links": None, "circuits": None}


def opened(tables, /, **options):
    return open_file(folder(_REST | tables), today=TODAY, **options)


def asked(tables, /, **options):
    with pytest.raises(InputError) as caught:
        opened(tables, **options)
    return str(caught.value)


def _in_words(offer, **extras):
    said = (f"{sign}{value:g}" for sign, value in extras.items() if value)
    return " ".join([f"{offer.capacity:g}G", f"{offer.monthly:.6g}", *said, offer.carrier]).strip()


def quoted(problem):
    """Such as "10G 200 +500 /36 North": capacity, monthly, one-off, term and carrier."""
    quotes = (quote for link in problem.links for quote in link.quotes)
    return "; ".join(_in_words(q, **{"+": q.one_off, "/": q.term}) for q in quotes)


def held(problem):
    """Such as "10G 200 x2 North"."""
    circuits = (circuit for link in problem.links for circuit in link.existing)
    return "; ".join(_in_words(c, x=c.quantity * (c.quantity > 1)) for c in circuits)


def sheet(text):
    """Rows split by |, in which @ stands for the headings of two ends, and * for Ash and Elm."""
    return text.replace("@", "A End,Z End").replace("*", "Ash,Elm").replace("|", "\n")

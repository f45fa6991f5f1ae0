"""The table that says to which site an address, a prefix or a router's name belongs."""

import re
from collections import defaultdict
from contextlib import suppress
from functools import lru_cache
from ipaddress import IPv4Network, IPv6Network, ip_network

from trunkline.core.errors import InputError
from trunkline.core.formats.tables.cells.values import name_key
from trunkline.core.formats.tables.table import Table

Network = IPv4Network | IPv6Network

_LIKE_AN_ADDRESS = re.compile(r"(?i)\d+(\.\d+){3}\S*|\[?[\da-f]*:[\da-f]*:[\da-f:.]*([/%\]]\S*)?")
_WITH_A_PORT = re.compile(r"([\d.]+):\d+|\[(.*)\](?::\d+)?")
_REMEMBERED = 2**16


def is_like_an_address(text: str) -> bool:
    """Whether a cell is meant as an IP address or prefix, sound or not."""
    return bool(_LIKE_AN_ADDRESS.fullmatch(text))


def _network(text: str) -> Network:
    """Raises ValueError. An IPv4 address that is written as IPv6 is the same address."""
    if ported := _WITH_A_PORT.fullmatch(text):
        text = ported[1] or ported[2]
    return ip_network(re.sub(r"(?i)^::ffff:(?=[\d.]+\.\d+$)", "", text), strict=False)


class Aliases:
    """Finds a site by a router's name, or by the longest prefix that holds an address."""

    def __init__(self, table: Table) -> None:
        self.place = table.place
        self._rows: dict[str | Network, tuple[str, int]] = {}
        spots = (table.columns["alias"], *table.repeats.get("alias", ()))
        for number, cells in table.rows:
            with table.reading.at(table.sheet.row_place(number)):
                aliases = (part.strip() for at in spots for part in re.split("[;,\n]", cells[at]))
                for alias in filter(None, aliases):
                    self._add(alias, cells[table.columns["site"]], number)
        lengths: defaultdict[int, set[int]] = defaultdict(set)
        for key in (key for key in self._rows if not isinstance(key, str)):
            lengths[key.version].add(key.prefixlen)
        self._lengths = {version: sorted(own, reverse=True) for version, own in lengths.items()}
        self.site_of = lru_cache(_REMEMBERED)(self._site_of)

    def _add(self, alias: str, site: str, number: int) -> None:
        if not site:
            raise InputError(f"'{alias}' has no site")
        try:
            is_address = is_like_an_address(alias.split()[0])
            key = _network(alias) if is_address else name_key(alias)
        except ValueError:
            raise InputError(f"'{alias}' is no address, nor a prefix such as 10.1.0.0/16") from None
        other, row = self._rows.setdefault(key, (site, number))
        if name_key(other) != name_key(site):
            raise InputError(f"'{alias}' is at '{site}', but at '{other}' in row {row}")

    def site_or_same(self, name: str) -> str:
        """The site of a name, or else the name, unless that is an address."""
        return self.site_of(name) or ("" if is_like_an_address(name) else name)

    def _site_of(self, name: str) -> str | None:
        if found := self._rows.get(name_key(name)):
            return found[0]
        with suppress(ValueError):
            network = _network(name)
            shorter = (n for n in self._lengths.get(network.version, ()) if n <= network.prefixlen)
            holding = (self._rows.get(network.supernet(new_prefix=length)) for length in shorter)
            return next((site for site, _ in filter(None, holding)), None)
        return None

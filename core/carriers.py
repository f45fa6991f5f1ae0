"""Carriers: whose offers a link has, and a link for each of them where they are kept apart."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from trunkline.core.errors import InputError
from trunkline.core.tariff import InService, Quote

if TYPE_CHECKING:
    from trunkline.core.problem import Link

_NO_CARRIER = "other"
_MEASURED = ("measured_load", "measured_reverse_load")
_SHARED = (
    "distance",
    "latency",
    "allowed",
    "risks",
    "max_utilisation",
    "tariff",
    "setup_cost",
    "unit_cost",
    "metric",
    "reverse_metric",
)


def carrier_key(name: str) -> str:
    """One carrier under two spellings would pass for two, which could back each other up."""
    return " ".join(name.casefold().split())


def carriers_on(links: Iterable["Link"]) -> dict[str, str]:
    """The carriers that quote or serve on these links: each one's first spelling, by its key."""
    spellings = dict.fromkeys(o.carrier for link in links for o in _offers(link))
    found: dict[str, str] = {}
    for name in filter(carrier_key, spellings):
        found.setdefault(carrier_key(name), name)
    return found


def check_known(names: Iterable[str], known: Sequence[str]) -> None:
    """Refuse the name of a carrier that is not among those `known`."""
    for name in names:
        if carrier_key(name) not in map(carrier_key, known):
            there = f"the carriers are {', '.join(known)}" if known else "the problem names none"
            raise InputError(f"there is no carrier '{name}'; {there}")


def separated(links: Sequence["Link"], is_listed: Callable[["Link"], bool]) -> tuple["Link", ...]:
    """The links, each with the circuits of one carrier. Doing it again changes nothing.

    What has no carrier's name is together on one more link. If the price list holds, as
    `is_listed` tells, that link keeps its id.
    """
    names = carriers_on(links)
    found: list[Link] = []
    for family in _families(links):
        parts: dict[str, Link] = {}
        for link in family:
            for key, part in _parts(link, names, is_listed(link)).items():
                place = key if key or link.quotes or link.existing else link.id
                parts[place] = _joined([parts[place], part]) if place in parts else part
        found += parts.values()
    return tuple(found)


def pooled(links: Sequence["Link"]) -> tuple["Link", ...]:
    """The links as they were before they were separated."""
    return tuple(
        replace(_joined(family), id=_origin(family[0]), split_from="")
        if any(link.split_from for link in family)
        else family[0]
        for family in _families(links)
    )


def _offers(link: "Link") -> tuple[Quote | InService, ...]:
    return *link.quotes, *link.existing


def _origin(link: "Link") -> str:
    return link.split_from or link.id


def _families(links: Sequence["Link"]) -> Iterable[list["Link"]]:
    """The links that were one."""
    families: dict[tuple[str, int, int], list[Link]] = {}
    for link in links:
        families.setdefault((_origin(link), link.a, link.b), []).append(link)
    return families.values()


def _parts(link: "Link", names: dict[str, str], is_listed: bool) -> dict[str, "Link"]:
    """One link's part for each carrier, by the carrier's key."""
    has_unnamed = (is_listed and link.tariff.circuits) or link.installed or link.installed_cost
    keys = dict.fromkeys([""] if has_unnamed else [])
    keys |= dict.fromkeys(carrier_key(offer.carrier) for offer in _offers(link))
    if len(keys) < 2:
        return {next(iter(keys), ""): link}
    if link.min_capacity:
        raise InputError(
            f"link {link.id}: its min_capacity cannot be shared among separate carriers. List a "
            "link for each carrier, with its own min_capacity, or pool the carriers"
        )
    parts = {}
    # Even an empty price list keeps its link, since another may be put in its place.
    for key in {"": None} | keys if is_listed else keys:
        quotes = tuple(quote for quote in link.quotes if carrier_key(quote.carrier) == key)
        existing = tuple(held for held in link.existing if carrier_key(held.carrier) == key)
        part = replace(link, quotes=quotes, existing=existing)
        if key:
            part = replace(part, installed=0.0, installed_cost=0.0)
        if key or not is_listed:
            name = f"{_origin(link)}/{names.get(key, _NO_CARRIER)}"
            part = replace(part, id=name, split_from=_origin(link))
        parts[key] = part
    return _with_counters_shared(link, parts)


def _with_counters_shared(link: "Link", parts: dict[str, "Link"]) -> dict[str, "Link"]:
    """Routers split a link's load evenly among those of its parts that are in service."""
    loads = {name: load for name in _MEASURED if (load := getattr(link, name)) is not None}
    up = [key for key, part in parts.items() if part.installed or part.existing] or [*parts][:1]
    for key in parts if loads else ():
        own: dict[str, Any] = {n: loads[n] / len(up) if key in up else None for n in loads}
        parts[key] = replace(parts[key], **own)
    return parts


def _joined(links: Sequence["Link"]) -> "Link":
    """One link with all that these have."""
    first = links[0]
    for name in _SHARED:
        for other in (link for link in links if getattr(link, name) != getattr(first, name)):
            raise InputError(
                f"links {first.id} and {other.id} differ in '{name}', so they cannot be one link"
            )
    given = {n: [x for k in links if (x := getattr(k, n)) is not None] for n in _MEASURED}
    measured: dict[str, Any] = {name: sum(loads) for name, loads in given.items() if loads}
    return replace(
        first,
        **measured,
        quotes=tuple(quote for link in links for quote in link.quotes),
        existing=tuple(held for link in links for held in link.existing),
        installed=sum(link.installed for link in links),
        installed_cost=sum(link.installed_cost for link in links),
        min_capacity=sum(link.min_capacity for link in links),
    )

"""One line on what was read, so that a misreading shows before any answer does."""

from trunkline.core.pricing.builtin import TARIFFS
from trunkline.core.problem import Problem
from trunkline.core.support.text import amount, counted
from trunkline.core.tariff import Tariff


def what_was_read(problem: Problem) -> str:
    """Its sites, links, demands, total traffic and unit, and whose prices apply."""
    protected = sum(demand.protect for demand in problem.demands)
    return (
        f"{counted_sites(problem)}, {counted(len(problem.links), 'candidate link')}, "
        + counted(len(problem.demands), demand_noun(problem))
        + (f" ({protected} protected)" if protected else "")
        + f", traffic {amount(problem.traffic)} {problem.unit}".rstrip()
        + f"; {whose_prices(problem)}"
    )


def demand_noun(problem: Problem) -> str:
    """What a report counts its demands as."""
    return "estimated demand" if problem.is_estimated else "demand"


def counted_sites(problem: Problem) -> str:
    """Such as "12 sites", or "12 sites and 2 carriers' networks"."""
    networks = sum(site.network for site in problem.sites)
    sites = counted(len(problem.sites) - networks, "site")
    if networks > 1:
        return f"{sites} and {networks} carriers' networks"
    return sites + " and a carrier's network" * networks


def whose_prices(problem: Problem, own: str = "its own prices") -> str:
    """Such as "its own prices, 12 quotes from North and South, 5 circuits in service"."""
    names = {tariff.name for tariff in price_lists(problem) if tariff.circuits}
    parts = [_price_list(name) or own for name in sorted(names)[:3]]
    if quotes := [quote for link in problem.links for quote in link.quotes]:
        *others, last = sorted({quote.carrier for quote in quotes} - {""}) or [""]
        carriers = " and ".join(filter(None, (", ".join(others), last)))
        carriers = counted(len(others) + 1, "carrier") if len(others) > 2 else carriers
        parts.append(counted(len(quotes), "quote") + f" from {carriers}" * bool(carriers))
    if held := sum(
        c.quantity for index in problem.standing_links for c in problem.links[index].existing
    ):
        parts.append(f"{counted(held, 'circuit')} in service")
    if has_illustrative_prices(problem) and parts:
        parts[0] += " (illustrative)"
    return ", ".join(parts) or "no prices"


def price_lists(problem: Problem) -> list[Tariff]:
    """The links' tariffs, each once."""
    return list({id(link.tariff): link.tariff for link in problem.links}.values())


def has_illustrative_prices(problem: Problem) -> bool:
    """Whether a price list says that it is no real offer."""
    return any("illustrative" in tariff.note.casefold() for tariff in price_lists(problem))


def _price_list(name: str) -> str:
    """Nothing for a list that has no name but that of the table that held it."""
    if name in TARIFFS:
        return f"built-in '{name}' prices"
    return "" if name in ("circuits", "modules", "net.dat") else f"'{name}' prices"

"""One line on what was read, so that a misreading shows before any answer does."""

from trunkline.core.pricing.builtin import TARIFFS
from trunkline.core.problem import Problem
from trunkline.core.support.text import amount, counted


def what_was_read(problem: Problem) -> str:
    """Its sites, links, demands, total traffic and unit, and whose prices apply."""
    protected = sum(demand.protect for demand in problem.demands)
    return (
        f"{counted(len(problem.sites), 'site')}, {counted(len(problem.links), 'candidate link')}, "
        + counted(len(problem.demands), "demand")
        + (f" ({protected} protected)" if protected else "")
        + f", traffic {amount(problem.traffic)} {problem.unit}".rstrip()
        + f"; {whose_prices(problem)}"
    )


def whose_prices(problem: Problem) -> str:
    """Such as "its own price list, 12 quotes from North and South, 5 circuits in service"."""
    lists = {id(link.tariff): link.tariff for link in problem.links}.values()
    names = {tariff.name for tariff in lists if tariff.circuits}
    parts = [_price_list(name) for name in sorted(names)[:3]]
    if quotes := [quote for link in problem.links for quote in link.quotes]:
        *others, last = sorted({quote.carrier for quote in quotes} - {""}) or [""]
        carriers = " and ".join(filter(None, (", ".join(others), last)))
        carriers = counted(len(others) + 1, "carrier") if len(others) > 2 else carriers
        parts.append(counted(len(quotes), "quote") + f" from {carriers}" * bool(carriers))
    if held := sum(
        c.quantity for index in problem.standing_links for c in problem.links[index].existing
    ):
        parts.append(f"{counted(held, 'circuit')} in service")
    if any("illustrative" in tariff.note.casefold() for tariff in lists) and parts:
        parts[0] += " (illustrative)"
    return ", ".join(parts) or "no prices"


def _price_list(name: str) -> str:
    if name in TARIFFS:
        return f"built-in '{name}' prices"
    return "its own prices" if name in ("circuits", "modules", "net.dat") else f"'{name}' prices"

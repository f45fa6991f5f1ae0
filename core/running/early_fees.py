"""The fees that a one-period plan pays on contracts that would soon have ended."""

import math
from typing import NamedTuple

from trunkline.core.design import Design
from trunkline.core.pricing.contracts import months_left
from trunkline.core.problem import Problem, is_whole
from trunkline.core.support.text import counted, grouped
from trunkline.core.tariff import InService

_MOST_SUGGESTED = 12


class EarlyFees(NamedTuple):
    """Their `amount`, on so many `circuits`. A calendar of so many `periods` suits the term."""

    amount: float
    circuits: int
    periods: int | None
    currency: str

    @property
    def words(self) -> str:
        """What is at stake, in a sentence."""
        money = f"{grouped(round(self.amount))} {self.currency}".rstrip()
        whose = "whose contract ends" if self.circuits == 1 else "whose contracts end"
        return (
            f"This plan decides everything today, and pays {money} in fees on "
            f"{counted(self.circuits, 'circuit')} {whose} within the term."
        )

    @property
    def note(self) -> str:
        """The same, and how to ask for a calendar."""
        how = f"--periods {self.periods}" if self.periods else "--periods, and a --term to divide"
        return f"{self.words} A calendar can wait where that is cheaper: add {how}."


def early_fees(problem: Problem, design: Design) -> EarlyFees | None:
    """None if the design pays no such fee, or is a calendar."""
    term, paid = problem.term_months, list[tuple[int, float]]()
    for lease in () if design.calendar else design.leases.values():
        for offer, kept in lease.taken:
            if isinstance(held := offer.source, InService) and offer.exit and kept < offer.most:
                ends_within = (months_left(problem, held) or math.inf) < term
                paid += [(int(offer.most) - kept, offer.exit)] * ends_within
    if not paid:
        return None
    counts = (n for n in range(_MOST_SUGGESTED, 1, -1) if n <= term and is_whole(term / n))
    amount = math.fsum(count * fee for count, fee in paid)
    return EarlyFees(amount, sum(count for count, _ in paid), next(counts, None), problem.currency)

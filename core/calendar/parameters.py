"""What can be tuned in the calendar."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Effort:
    """How hard to look for a link's schedule.

    A beam of each of the `widths` is tried until one proves its schedule the best. Where the need
    is above `most_trunks` of the circuit with the best rate, all but `spare_trunks` of those are
    leased outright.
    """

    widths: tuple[int, ...]
    most_trunks: int
    spare_trunks: int


@dataclass(frozen=True)
class Parameters:
    """None of these changes what a calendar costs, if its schedules are proved."""

    exact: Effort = Effort((6, 100, 1500, 12_000), most_trunks=60, spare_trunks=4)
    rough: Effort = Effort((2,), most_trunks=3, spare_trunks=1)
    most_circuits_placed: int = 400  # one by one, in a schedule
    most_held_singly: int = 16  # circuits of one row in service; more are cancelled in lots
    most_cells: int = 4_000_000  # beam x ways to lease x periods
    table_levels: int = 1024


PARAMETERS = Parameters()

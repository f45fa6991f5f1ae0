"""Workbook numbers that are shown in thousands or millions, but stored whole."""

from trunkline.core.errors import InputError
from trunkline.core.formats.tables.sheet import Numeric
from trunkline.core.support.text import plain


class Shortened(Numeric):
    """A number whose format divides it by `divisor`. It is `marked` if a K or an M says so."""

    __slots__ = ("divisor", "marked")
    divisor: float
    marked: bool

    def amount(self, name: str, scale: float) -> float:
        """The number that is meant, in a column whose heading multiplies it by `scale`.

        A heading such as "k EUR" speaks of what is shown. So may "Gbit/s", over stored Mbit/s.
        """
        if scale == self.divisor:
            return self.value / self.divisor
        if scale == 1 and self.marked:
            return self.value
        raise InputError(
            f"{name} is stored as {self} but shown as {plain(self.value / self.divisor)}, and "
            "either could be meant; give the cell a plain format, or one that shows its unit"
        )

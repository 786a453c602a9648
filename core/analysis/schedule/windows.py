"""The years in which one DC may be open, and must be, in a branch of the timetable search.

A DC is open for one unbroken run of years. A new DC's run lasts to the end, unless another size
on its site replaces it. The run of one of today's DCs starts at once, and may end in any year.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from ...network.places import DC, Status


@dataclass(frozen=True)
class Window:
    """`sure` lies within `possible`. With `lasts` a run reaches the end; with `today`, year 0."""

    possible: range
    sure: range
    lasts: bool
    today: bool

    @classmethod
    def widest(cls, dc: DC, years: int, replaceable: bool) -> "Window":
        possible = range(0 if dc.status == "closed" else years)
        sure = range(years if dc.status == "open" else 0)
        return cls(possible, sure, not (replaceable or dc.today), dc.today)

    def status(self, year: int) -> Status:
        return "open" if year in self.sure else "candidate" if year in self.possible else "closed"

    def split(self, year: int) -> list["Window"]:
        """Open in that undecided year; or not, with its run before the year or after it."""
        sure = self.sure or range(year, year + 1)
        start = 0 if self.today else min(sure.start, year)
        stop = self.possible.stop if self.lasts else max(sure.stop, year + 1)
        runs = [] if self.lasts else [range(self.possible.start, year)]
        runs += [] if self.today else [range(year + 1, self.possible.stop)]
        shut = [replace(self, possible=run) for run in runs if set(self.sure) <= set(run)]
        return [replace(self, sure=range(start, stop)), *dict.fromkeys(shut)]

    @property
    def opens_in(self) -> int | None:
        """The first year of its run, once that is decided."""
        return self.sure.start if self.sure and self.sure.start == self.possible.start else None

    def share(self, year: int, discount: Callable[[int], float]) -> float:
        """The part of its investment that this year carries if it is open, in that year's money.

        Over any run that the window allows, the shares add up to no more than the true cost.
        """
        if year not in self.possible:
            return 0.0
        if not self.sure:  # it may never open: even shares are exact for all its years or none
            return discount(self.possible.start) / math.fsum(map(discount, self.possible))
        if year < self.sure.start:  # it will open: a year sooner costs a year's interest
            return 1 - discount(year + 1) / discount(year)
        return float(year == self.sure.start)

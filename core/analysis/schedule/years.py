"""The years of a schedule: their demand, their discounting, and the cost of a timetable."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from ...network.changes import scaled, with_settings
from ...network.network import Network
from ...network.places import DC
from ...optimize.invoice import price_plan
from ...optimize.plan import Plan
from ...optimize.request import Budget, Request
from ...optimize.runtime.process import DeadlineError
from ...reports.noise import doubt
from ..entry_points import best_within
from ..study import Study


@dataclass(frozen=True)
class Years:
    """Demand grows by `growth` percent a year from year 2. Years are counted from 0 here.

    `budget` limits each year's investment; what is not spent does not carry over.
    """

    network: Network
    count: int
    growth: float
    budget: float | None = None

    @cached_property
    def networks(self) -> tuple[Network, ...]:
        """Each year on its own, costed as from its first month."""
        first = with_settings(self.network, horizon_months=12)
        return tuple(scaled(first, "demand", self.grown(year)) for year in range(self.count))

    def grown(self, year: int) -> float:
        return 100 * ((1 + self.growth / 100) ** year - 1)

    def discount(self, year: int) -> float:
        return self.network.settings.discount(12 * year)

    def opened(self, plans: Sequence[Plan], year: int) -> tuple[str, ...]:
        return tuple(id for id in plans[year].open_dcs if id not in self._before(plans, year))

    def closed(self, plans: Sequence[Plan], year: int) -> tuple[str, ...]:
        return tuple(id for id in self._before(plans, year) if id not in plans[year].open_dcs)

    def _before(self, plans: Sequence[Plan], year: int) -> tuple[str, ...]:
        today = tuple(dc.id for dc in self.network.dcs if dc.today)
        return plans[year - 1].open_dcs if year else today

    def investment(self, plans: Sequence[Plan], year: int) -> float:
        return math.fsum(self.network.dc(id).outlay for id in self.opened(plans, year))

    def other_sizes(self, dc: DC) -> list[DC]:
        return [o for o in self.network.dcs if dc.site and o.site == dc.site and o.id != dc.id]

    def kept_open(self, before: Collection[str], wanted: Collection[str]) -> set[str]:
        """The DCs wanted this year, and those of last year that may not close."""
        return set(wanted) | {
            dc.id
            for dc in map(self.network.dc, before)
            if not (dc.today or any(other.id in wanted for other in self.other_sizes(dc)))
        }

    def broken_runs(self, dc: DC, plans: Sequence[Plan]) -> Iterator[list[tuple[DC, int]]]:
        """Where a DC closes or comes back and may not, as the (DC, year) choices that cause it."""
        run = [year for year, plan in enumerate(plans) if dc.id in plan.open_dcs]
        for last, year in pairwise([-1, *run] if dc.today else run):
            if year > last + 1:
                yield [(dc, last + 1), (dc, last), (dc, year)]
        for year in (year for year in run if year + 1 < len(plans)):
            after = plans[year + 1].open_dcs
            if dc.id not in after and dc.id in self.kept_open([dc.id], after):
                yield [(dc, year), *((size, year + 1) for size in (dc, *self.other_sizes(dc)))]

    def allows(self, plans: Sequence[Plan]) -> bool:
        """Whether these years make a timetable that the budget pays for."""
        if any(any(self.broken_runs(dc, plans)) for dc in self.network.dcs):
            return False
        return not any(self.over_budget(self.investment(plans, y)) for y in range(len(plans)))

    def over_budget(self, amount: float, years: int = 1) -> bool:
        return self.budget is not None and amount > years * self.budget * (1 + 1e-9)

    def present_cost(self, plans: Sequence[Plan], year: int) -> float:
        """A year's investment and twelve months of costs, in today's money."""
        running = plans[year].costs.monthly * self.networks[year].settings.months_factor
        return (self.investment(plans, year) + running) * self.discount(year)

    def total(self, plans: Sequence[Plan]) -> float:
        return math.fsum(self.present_cost(plans, year) for year in range(len(plans)))

    def luck(self, plans: Sequence[Plan]) -> float:
        """How much of the total a longer search might well take off."""
        return math.fsum(self.discount(year) * doubt(plan) for year, plan in enumerate(plans))

    def rehoused(self, year: int, plan: Plan, open_dcs: Collection[str]) -> Plan | None:
        """The same flows with these DCs open, unless that breaks a rule."""
        invoice = price_plan(self.networks[year], replace(plan.shipping, open_dcs=open_dcs))
        return None if invoice.breaches else invoice.to_plan(0.0)

    def held_to_budget(
        self, request: Request, plan: Plan, outlays: Mapping[str, float], years: int, study: Study
    ) -> Plan:
        """`plan` if that many years' budget pays for it, else the best plan that it pays for."""
        spent = math.fsum(outlays[id] for id in plan.open_dcs)
        if self.budget is None or not self.over_budget(spent, years):
            return plan
        if request.network.fleet:
            limit = Budget(tuple(outlays.items()), years * self.budget)
            return study.solve_one(replace(request, budget=limit))
        try:
            limited = study.in_worker(best_within, request, outlays, years * self.budget)
        except DeadlineError:
            limited = Plan("unknown")
        study.proven &= limited.proven
        return limited

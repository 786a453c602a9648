"""A timetable in words, tables and JSON."""

import math
from dataclasses import dataclass
from typing import Any

from ...network.network import Network
from ...optimize.plan import OPTIMAL_GAP, Plan, Status
from ...reports.noise import cheaper
from ...text.messages import Message, counted, msg, some_of
from ...text.numbers import Percent
from ...text.table import Cell, Chart, Heading, Table
from ..finding import Finding, json_number, nothing_found
from .years import Years


@dataclass(frozen=True)
class Schedule:
    """A plan for each year, or none and the `reasons`. No timetable costs less than `bound`.

    `one_by_one` is what deciding year by year would do, as far as it gets.
    """

    years: Years
    plans: tuple[Plan, ...]
    bound: float
    one_by_one: tuple[Plan, ...]
    solves_proven: bool
    reasons: tuple[Message, ...] = ()

    @property
    def network(self) -> Network:
        return self.years.network

    @property
    def total_cost(self) -> float:
        return self.years.total(self.plans)

    @property
    def status(self) -> Status:
        if not self.plans:
            return "infeasible" if math.isinf(self.bound) else "unknown"
        near = self.total_cost - self.bound <= OPTIMAL_GAP * self.total_cost
        return "optimal" if near else "feasible"

    @property
    def proven(self) -> bool:
        return self.solves_proven and self.status in ("optimal", "infeasible")

    @property
    def saving(self) -> float | None:
        """Against deciding year by year; None if that does not reach the last year."""
        if len(self.one_by_one) < self.years.count or not self.plans:
            return None
        other = self.years.total(self.one_by_one)
        luck = self.years.luck(self.one_by_one)
        same = [p.open_dcs for p in self.plans] == [p.open_dcs for p in self.one_by_one]
        return (
            0.0 if same or not cheaper(self.total_cost, other - luck) else other - self.total_cost
        )

    def to_dict(self) -> dict[str, Any]:
        years = [
            {
                "year": year + 1,
                "open_dcs": list(plan.open_dcs),
                "investment": json_number(self.years.investment(self.plans, year)),
                "monthly_cost": json_number(plan.costs.monthly),
            }
            for year, plan in enumerate(self.plans)
        ]
        finding = self.finding()
        return {
            "status": self.status,
            "total_cost": json_number(self.total_cost) if self.plans else None,
            "bound": json_number(min(self.bound, self.total_cost)) if self.plans else None,
            "saving": json_number(self.saving),
            "years": years,
            "reasons": [] if self.plans else list(map(str, (finding.answer, *finding.details))),
            "proven": self.proven,
        }

    def finding(self) -> Finding:
        if self.status == "unknown":
            return nothing_found(Plan("unknown"))
        if not self.plans:
            return Finding(self.reasons[0], self.reasons[1:], found=False)
        answer = counted(
            "{steps}: {cost} over {count} year.",
            "{steps}: {cost} over {count} years.",
            self.years.count,
            steps=self._steps(self.plans),
            cost=self.network.money(self.total_cost),
        )
        details = self._against_year_by_year()
        if self.status == "feasible" and self.bound and not self.network.fleet:
            excess = self.network.money(self.total_cost - self.bound, short=True)
            details += (msg("This is at most {excess} above the best possible.", excess=excess),)
        return Finding(answer, details, (self._table(),), self.proven)

    def _changes(self, plans: tuple[Plan, ...], year: int, most: int) -> Message | None:
        opened, closed = (
            some_of(self.network.dc_labels(ids), most)
            for ids in (self.years.opened(plans, year), self.years.closed(plans, year))
        )
        if opened and closed:
            return msg("open {opened} in place of {closed}", opened=opened, closed=closed)
        if closed:
            return msg("close {closed}", closed=closed)
        return msg("open {opened}", opened=opened) if opened else None

    def _steps(self, plans: tuple[Plan, ...]) -> Message:
        unchanged = msg("keep what you have") if plans[0].open_dcs else msg("open no DC")
        now = self._changes(plans, 0, 6) or unchanged
        later = [
            msg("{dcs} in year {year}", dcs=changes, year=year + 1)
            for year in range(1, len(plans))
            if (changes := self._changes(plans, year, 4))
        ]
        if later:
            return msg("For now {now}, then {later}", now=now, later=some_of(later, 5))
        return msg("For now {now}, and nothing later", now=now)

    def _against_year_by_year(self) -> tuple[Message, ...]:
        if self.saving is None:
            year = len(self.one_by_one) + 1
            return (msg("Deciding year by year finds no plan for year {year}.", year=year),)
        if self.saving < 0.005 and not self.solves_proven:
            return (msg("Deciding year by year would cost about the same here."),)
        if self.saving < 0.005:
            return (msg("Deciding year by year would cost the same here."),)
        return (
            msg(
                "This saves {saving} against deciding year by year ({steps}).",
                saving=self.network.money(self.saving, short=True),
                steps=self._steps(self.one_by_one),
            ),
        )

    def _table(self) -> Table:
        span, plans = self.years, self.plans
        headings = (
            Heading(msg("Year")),
            Heading(msg("This year")),
            Heading(msg("Demand (units a month)"), "number"),
            Heading(msg("Capacity (units a month)"), "number"),
            Heading(msg("Investment"), "money"),
            Heading(msg("Cost a month"), "money"),
            Heading(msg("The year in today's money"), "money"),
        )
        rows: list[tuple[Cell, ...]] = []
        for year, plan in enumerate(plans):
            held = math.fsum(self.network.dc(id).capacity for id in plan.open_dcs)
            rows.append(
                (
                    msg("Year {year}", year=year + 1),
                    self._changes(plans, year, 20),
                    round(span.networks[year].total_demand, 1),
                    held if math.isfinite(held) else msg("no limit"),
                    span.investment(plans, year),
                    plan.costs.monthly,
                    span.present_cost(plans, year),
                )
            )
        notes = [
            msg(
                "Demand changes by {growth} a year from year 2. Money paid later counts for less, "
                "at {rate} interest a year. A DC stays open once opened.",
                growth=Percent(span.growth, signed=True),
                rate=Percent(self.network.settings.discount_rate),
            )
        ]
        if any(dc.today for dc in self.network.dcs):
            notes.append(msg("A DC that you use today may close, and then stays closed."))
        if any(map(span.other_sizes, self.network.dcs)):
            notes.append(msg("Another size on the same site may replace a DC, at its full price."))
        if span.budget is not None:
            budget = self.network.money(span.budget)
            notes.append(msg("At most {budget} is invested in any one year.", budget=budget))
        currency, chart = self.network.settings.currency, Chart("column", 0, (2, 3))
        return Table(msg("When to build"), headings, tuple(rows), currency, tuple(notes), chart)

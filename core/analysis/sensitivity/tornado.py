"""What matters most? Each figure moved down and up by the same percentage."""

from dataclasses import dataclass
from typing import Any

from ...network.changes import FACTORS, Target
from ...network.network import Network
from ...optimize.plan import Plan
from ...optimize.request import Request
from ...reports.plan_words import dc_change
from ...text.faults import InputError
from ...text.messages import Message, msg, some_of
from ...text.numbers import Percent
from ...text.table import Cell, Chart, Heading, Table
from ..finding import Finding, json_number, nothing_found
from ..study import Study, require_complete, working_dcs
from .variation import Variation, change

USUAL_SWING = 10.0
PLACES_OF_EACH_KIND = 3


@dataclass(frozen=True)
class Bar:
    variation: Variation
    down: Plan
    up: Plan


@dataclass(frozen=True)
class Tornado:
    """`bars` are in order of effect, the largest first."""

    network: Network
    swing: float
    base: Plan
    bars: tuple[Bar, ...]
    proven: bool

    def extra(self, plan: Plan) -> float | None:
        return plan.costs.total - self.base.costs.total if plan.found else None

    def changes_dcs(self, plan: Plan) -> bool:
        sets = {working_dcs(self.network, p) for p in (self.base, plan)}
        return plan.found and len(sets) == 2

    def outcome(self, plan: Plan) -> Message:
        if not plan.found:
            return msg("No plan") if plan.proven else msg("None found in time")
        other = plan if self.changes_dcs(plan) else self.base
        return dc_change(self.network, self.base, self.network, other)

    def to_dict(self) -> dict[str, Any]:
        def end(plan: Plan) -> dict[str, Any]:
            figures = plan.to_dict()
            return {key: figures[key] for key in ("status", "total_cost", "open_dcs")}

        bars = [
            {
                "vary": bar.variation.factor,
                "only": bar.variation.only and bar.variation.only.id,
                "down": end(bar.down),
                "up": end(bar.up),
            }
            for bar in self.bars
        ]
        return {
            "total_cost": json_number(self.base.total_cost),
            "bars": bars,
            "proven": self.proven,
        }

    def finding(self) -> Finding:
        if not self.bars:
            return nothing_found(self.base)
        moving = [
            bar.variation.phrase(self.network)
            for bar in self.bars
            if self.changes_dcs(bar.down) or self.changes_dcs(bar.up)
        ]
        swing = Percent(self.swing)
        detail = msg("No change of {swing} alters which DCs to open.", swing=swing)
        if moving:
            detail = msg(
                "Which DCs to open depends on {figures}, at a change of {swing}.",
                figures=some_of(moving),
                swing=swing,
            )
        return Finding(self._answer(), (detail,), (self._table(),), self.proven)

    def _answer(self) -> Message:
        top = self.bars[0]
        figure = top.variation.phrase(self.network)
        for percent, plan in ((-self.swing, top.down), (self.swing, top.up)):
            if plan.status == "infeasible":
                return msg(
                    "What matters most is {figure}: at {change} no plan exists.",
                    figure=figure,
                    change=change(percent),
                )
        most = max(abs(self.extra(plan) or 0.0) for plan in (top.down, top.up))
        return msg(
            "What matters most is {figure}: {swing} either way moves the total by up to {cost}.",
            figure=figure,
            swing=Percent(self.swing),
            cost=self.network.money(most, short=True),
        )

    def _table(self) -> Table:
        def extra(plan: Plan) -> Cell:
            amount = self.extra(plan)
            return None if amount is None else self.network.money(amount, signed=True)

        down, up = change(-self.swing), change(self.swing)
        headings = (
            Heading(msg("Figure")),
            Heading(msg("Cost at {change}", change=down), "money"),
            Heading(msg("Cost at {change}", change=up), "money"),
            Heading(msg("DCs at {change}", change=down)),
            Heading(msg("DCs at {change}", change=up)),
        )
        rows = tuple(
            (
                bar.variation.label(self.network),
                *map(extra, (bar.down, bar.up)),
                *map(self.outcome, (bar.down, bar.up)),
            )
            for bar in self.bars
        )
        note = msg(
            "Each cost is the difference from today's best, {cost}, with the DCs chosen afresh.",
            cost=self.network.money(self.base.costs.total),
        )
        currency = self.network.settings.currency
        chart = Chart("bar", 0, (1, 2))
        return Table(msg("What matters most"), headings, rows, currency, (note,), chart)


def tornado(network: Network, swing: float = USUAL_SWING, study: Study | None = None) -> Tornado:
    """The four figures as a whole, the dearest open DCs and the largest customers."""
    require_complete(network)
    if not 0 < swing <= 100:
        raise InputError([msg("The change to try must be above 0% and at most 100%.")])
    study = study or Study()
    study.expect(1 + 2 * (len(FACTORS) + 2 * PLACES_OF_EACH_KIND))
    base = study.solve_one(Request(network))
    if not base.found:
        return Tornado(network, swing, base, (), study.proven)
    variations = _variations(network, base)
    plans = study.solve(
        [Request(v.applied(network, x), start=base) for v in variations for x in (-swing, swing)]
    )

    def effect(bar: Bar) -> tuple[bool, float]:
        ends = (bar.down, bar.up)
        extras = [abs(plan.costs.total - base.costs.total) for plan in ends if plan.found]
        return any(plan.status == "infeasible" for plan in ends), max(extras, default=0.0)

    bars = sorted(map(Bar, variations, plans[::2], plans[1::2]), key=effect, reverse=True)
    return Tornado(network, swing, base, tuple(bars), study.proven)


def _variations(network: Network, base: Plan) -> list[Variation]:
    variations = [Variation(factor) for factor in ("demand", "investment", "freight", "capacity")]
    if len(network.dcs) > 1:
        dearest = sorted(base.open_dcs, key=lambda id: -network.dc(id).investment)
        variations += [
            Variation("investment", Target("dcs", id)) for id in dearest[:PLACES_OF_EACH_KIND]
        ]
    if len(network.customers) > 1:
        largest = sorted(network.customers, key=lambda customer: -customer.demand)
        variations += [
            Variation("demand", Target("customers", c.id)) for c in largest[:PLACES_OF_EACH_KIND]
        ]
    return variations

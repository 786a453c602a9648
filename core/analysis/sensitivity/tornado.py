"""What matters most? Each figure moved down and up by the same percentage."""

from dataclasses import dataclass
from typing import Any

from ...network.changes import FACTORS, Factor, Target
from ...network.network import Network
from ...optimize.invoice import price_plan
from ...optimize.plan import Plan
from ...optimize.request import Request
from ...reports.noise import too_close
from ...reports.plan_words import dc_change
from ...text.faults import InputError
from ...text.messages import Message, msg, some_of
from ...text.numbers import Percent
from ...text.table import Cell, Chart, Heading, Table
from ..finding import Finding, json_number, nothing_found
from ..study import Study, study_of, working_dcs
from .cost_lines import LINEAR_FACTORS
from .points import Point, challenge
from .variation import Variation, change, factors_of

USUAL_SWING = 10.0
PLACES_OF_EACH_KIND = 3


@dataclass(frozen=True)
class Bar:
    """`extras` are the changes in total cost, down and up: 0 if too small to tell from luck."""

    variation: Variation
    down: Plan
    up: Plan
    extras: tuple[float | None, float | None]

    @property
    def effect(self) -> float:
        return max(abs(extra or 0.0) for extra in self.extras)


@dataclass(frozen=True)
class Tornado:
    """`bars` are in order of effect, the largest first."""

    network: Network
    swing: float
    base: Plan
    bars: tuple[Bar, ...]
    proven: bool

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
        return msg(
            "What matters most is {figure}: {swing} either way moves the total by up to {cost}.",
            figure=figure,
            swing=Percent(self.swing),
            cost=self.network.money(top.effect, short=True),
        )

    def _table(self) -> Table:
        def extra(amount: float | None) -> Cell:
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
                *map(extra, bar.extras),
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
        notes = (note,) if self.proven else (note, msg("A change too small to tell is shown as 0."))
        return Table(msg("What matters most"), headings, rows, currency, notes, chart)


def tornado(network: Network, swing: float = USUAL_SWING, study: Study | None = None) -> Tornado:
    """Each figure as a whole, the dearest open DCs and the largest customers."""
    study = study_of(network, study)
    if not 0 < swing <= 100:
        raise InputError([msg("The change to try must be above 0% and at most 100%.")])
    study.expect(1 + 2 * (len(FACTORS) + 2 * PLACES_OF_EACH_KIND))
    base = study.solve_one(Request(network))
    if not base.found:
        return Tornado(network, swing, base, (), study.proven)
    variations = _variations(network, base)
    moves = [(variation, x) for variation in variations for x in (-swing, swing)]
    networks = [variation.applied(network, x) for variation, x in moves]
    plans = study.solve([Request(changed, start=base) for changed in networks])
    points = list(map(Point.of, (x for _, x in moves), networks, plans))
    home = Point.of(0.0, network, base)
    unsure = [p for p in points if p.plan.status == "feasible" and p.open_dcs != home.open_dcs]
    challenge([(point, home) for point in unsure], "exact", study)
    points = [point.against(home.open_dcs) for point in points]
    bars = [
        Bar(v, down.plan, up.plan, (_extra(v, down, home), _extra(v, up, home)))
        for v, down, up in zip(variations, points[::2], points[1::2], strict=True)
    ]
    bars.sort(key=lambda b: ("infeasible" in (b.down.status, b.up.status), b.effect), reverse=True)
    return Tornado(network, swing, base, tuple(bars), study.proven)


def _extra(variation: Variation, point: Point, home: Point) -> float | None:
    plan, base = point.plan, home.plan
    if not plan.found:
        return None
    if plan.proven and base.proven:
        return plan.costs.total - base.costs.total
    if variation.factor in LINEAR_FACTORS and point.open_dcs == home.open_dcs:
        # The same flows at the new prices show the price's effect, free of the search's luck.
        return price_plan(point.network, base.shipping).costs.total - base.costs.total
    return 0.0 if too_close(plan, base) else plan.costs.total - base.costs.total


def _variations(network: Network, base: Plan) -> list[Variation]:
    variations = [Variation(factor) for factor in factors_of(network)]
    if len(network.dcs) > 1:
        months = network.settings.months_factor
        costs: list[tuple[float, Factor, str]] = []
        for dc in map(network.dc, base.open_dcs):
            costs += [(dc.outlay, "investment", dc.id), (months * dc.monthly_cost, "rent", dc.id)]
        dearest = sorted((cost for cost in costs if cost[0]), key=lambda cost: -cost[0])
        variations += [
            Variation(factor, Target("dcs", id)) for _, factor, id in dearest[:PLACES_OF_EACH_KIND]
        ]
    if len(network.customers) > 1:
        largest = sorted(network.customers, key=lambda customer: -customer.demand)
        variations += [
            Variation("demand", Target("customers", c.id)) for c in largest[:PLACES_OF_EACH_KIND]
        ]
    return variations

"""What would a greener plan cost? The cheapest plan under ever tighter limits on emissions."""

from dataclasses import dataclass
from typing import Any

from ...network.network import Network
from ...optimize.plan import Plan
from ...optimize.request import Request
from ...reports.noise import cheaper
from ...text.faults import InputError
from ...text.messages import Message, msg
from ...text.numbers import Percent
from ...text.table import Cell, Chart, Heading, Table
from ..finding import Finding, SetNames, nothing_found
from ..sensitivity.variation import count_faults
from ..study import Study, study_of

USUAL_LIMITS = 10
SAME_EMISSIONS = 1e-6  # relative


@dataclass(frozen=True)
class Frontier:
    """From the cheapest plan to the greenest; each costs more and emits less than the last."""

    network: Network
    base: Plan
    plans: tuple[Plan, ...]
    proven: bool

    @property
    def names(self) -> SetNames:
        return SetNames(self.network, self.plans[0].open_dcs)

    def cut(self, plan: Plan) -> float:
        """In percent of the cheapest plan's emissions."""
        return (
            100 * (1 - plan.emissions / self.plans[0].emissions) if self.plans[0].emissions else 0
        )

    def extra(self, plan: Plan) -> float:
        return plan.costs.total - self.plans[0].costs.total

    def cost_of_a_kg(self, plan: Plan) -> float:
        months = self.network.settings.horizon_months
        return self.extra(plan) / ((self.plans[0].emissions - plan.emissions) * months)

    def to_dict(self) -> dict[str, Any]:
        return {"plans": [plan.to_dict() for plan in self.plans], "proven": self.proven}

    def finding(self) -> Finding:
        if not self.plans:
            return nothing_found(self.base)
        cheapest, greenest = self.plans[0], self.plans[-1]
        if not cheapest.emissions:
            answer = msg("This plan has no emissions. Check the unit weight and emission factors.")
            return Finding(answer, (), (self._table(),), self.proven)
        if greenest is cheapest:
            answer = msg(
                "The cheapest plan is also the greenest, at {kg} kg CO₂e a month.",
                kg=round(cheapest.emissions, 1),
            )
            return Finding(answer, (), (self._table(),), self.proven)
        answer = msg(
            "The greenest plan cuts emissions by {cut} and costs {extra} more.",
            **self._trade(greenest),
        )
        details: list[Message] = []
        same = [plan for plan in self.plans[1:] if plan.open_dcs == cheapest.open_dcs]
        if greenest.open_dcs == cheapest.open_dcs:
            details.append(msg("It opens the same DCs and only routes goods differently."))
        else:
            details.append(msg("It opens {dcs}.", dcs=self.names(greenest.open_dcs)))
            if same:
                details.append(
                    msg(
                        "With the same DCs as the cheapest plan, other routes cut {cut} "
                        "for {extra}.",
                        **self._trade(same[-1]),
                    )
                )
        return Finding(answer, tuple(details), (self._table(),), self.proven)

    def _trade(self, plan: Plan) -> dict[str, object]:
        extra = self.network.money(self.extra(plan), short=True)
        return {"cut": Percent(self.cut(plan)), "extra": extra}

    def _table(self) -> Table:
        headings = (
            Heading(msg("DCs open")),
            Heading(msg("Emissions (kg CO₂e a month)"), "number"),
            Heading(msg("Cut"), "percent"),
            Heading(msg("Total cost"), "money"),
            Heading(msg("Extra cost"), "money"),
            Heading(msg("Cost of each kg avoided"), "money"),
        )
        rows: list[tuple[Cell, ...]] = [
            (
                self.names(plan.open_dcs),
                plan.emissions,
                self.cut(plan),
                plan.costs.total,
                self.extra(plan),
                self.cost_of_a_kg(plan) if number else None,
            )
            for number, plan in enumerate(self.plans)
        ]
        rules = self.network.settings
        basis = msg(
            "Emissions assume {weight} kg a unit, and {inbound} kg CO₂e a tonne-km to the DCs and "
            "{outbound} to customers. Check these in the settings.",
            weight=rules.kg_per_unit,
            inbound=rules.inbound_co2,
            outbound=rules.outbound_co2,
        )
        notes = (basis, *self.names.notes([plan.open_dcs for plan in self.plans]))
        title, chart = msg("Cost and emissions"), Chart("scatter", 1, (3,))
        return Table(title, headings, tuple(rows), rules.currency, notes, chart)


def frontier(
    network: Network, limits: float = USUAL_LIMITS, study: Study | None = None
) -> Frontier:
    """Tries `limits` evenly spaced limits, down to the least emissions possible."""
    study = study_of(network, study)
    if faults := count_faults(msg("Number of steps"), limits, 1, 100):
        raise InputError(faults)
    study.expect(int(limits) + 2)
    base = study.solve_one(Request(network))
    if not base.found:
        return Frontier(network, base, (), study.proven)
    plans = [base]
    if base.emissions:
        cleanest = study.solve_one(Request(network, goal="emissions", start=base))
        if cleanest.found and cleanest.emissions < base.emissions * (1 - SAME_EMISSIONS):
            least, span = cleanest.emissions, base.emissions - cleanest.emissions
            # A hair above the least, which the solver might otherwise round out of reach.
            caps = [least + span * n / limits + 1e-9 * least for n in range(int(limits))]
            capped = study.solve([Request(network, max_emissions=c, start=cleanest) for c in caps])
            plans += [plan for plan in capped if plan.found]
            if not capped[0].found:
                study.proven = False
                plans.append(cleanest)
    return Frontier(network, base, _undominated(plans), study.proven)


def _undominated(plans: list[Plan]) -> tuple[Plan, ...]:
    kept: list[Plan] = []
    for plan in sorted(plans, key=lambda plan: plan.costs.total):
        if kept and plan.emissions >= kept[-1].emissions * (1 - SAME_EMISSIONS):
            continue
        if kept and not cheaper(kept[-1].costs.total, plan.costs.total):
            kept.pop()
        kept.append(plan)
    return tuple(kept)

"""What happens if any one DC goes out of service."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from ...network.changes import with_open_dcs, with_place, with_settings
from ...network.network import Network
from ...optimize.plan import Plan
from ...optimize.request import Request
from ...reports.noise import too_close
from ...text.messages import Message, msg, some_of
from ...text.numbers import Percent
from ...text.table import Cell, Chart, Heading, Table
from ..finding import Finding, SetNames, json_number, nothing_found, with_certainty
from ..study import Study, is_quick, study_of
from .shortage import operating_cost, serve_what_can_be_served, usual_unit_cost


@dataclass(frozen=True)
class Outages:
    """`without` holds, for each open DC, the month in which the others do what they can."""

    network: Network
    base: Plan
    without: dict[str, Plan]
    proven: bool

    def change_in_spending(self, plan: Plan) -> float:
        """It falls where goods go undelivered, so the owner is shown `extra` instead."""
        if plan.shortfall:
            return operating_cost(plan) - operating_cost(self.base)
        return self.extra(plan)

    def extra(self, plan: Plan) -> float:
        """What the goods that are still delivered cost above their usual price, a month."""
        if not plan.shortfall and too_close(plan, self.base):
            return 0.0
        not_sent = usual_unit_cost(self.network, self.base) * plan.shortfall
        return max(0.0, operating_cost(plan) - operating_cost(self.base) + not_sent)

    def share_unserved(self, plan: Plan) -> float:
        return 100 * plan.shortfall / (self.network.total_demand or 1.0)

    @property
    def worst_first(self) -> list[tuple[str, Plan]]:
        found = [(id, plan) for id, plan in self.without.items() if plan.found]
        return sorted(found, key=lambda pair: (-round(pair[1].shortfall, 6), -self.extra(pair[1])))

    def to_dict(self) -> dict[str, Any]:
        outages = [
            {
                "dc": id,
                "unserved": json_number(round(plan.shortfall, 6)),
                "extra_monthly_cost": json_number(round(self.change_in_spending(plan), 6)),
                "extra_delivery_cost": json_number(round(self.extra(plan), 6)),
            }
            for id, plan in self.worst_first
        ]
        return {"open_dcs": list(self.base.open_dcs), "outages": outages, "proven": self.proven}

    def finding(self) -> Finding:
        if not self.base.found:
            answer = msg("These DCs cannot serve today's demand, even with all of them working.")
            return nothing_found(self.base, answer)
        if not self.base.open_dcs:
            return Finding(msg("No DC is open, so none can go out of service."), found=False)
        if not self.worst_first:
            return nothing_found(Plan("unknown"))
        (id, worst), network = self.worst_first[0], self.network
        name = network.dc(id).label
        if worst.shortfall:
            answer = msg(
                "Losing {name} hurts most: {units} units a month, {share} of demand, go unserved.",
                name=self._one_of_the_worst(),
                units=worst.shortfall,
                share=Percent(self.share_unserved(worst), 1),
            )
        elif not self.extra(worst):
            answer = msg("Whichever DC stops, everyone is still served at about the same cost.")
        else:
            answer = msg(
                "Whichever DC stops, everyone is still served. "
                "Losing {name} costs the most: {extra} more a month.",
                name=name,
                extra=network.money(self.extra(worst), short=True),
            )
        opened = SetNames(network, self.base.open_dcs)(self.base.open_dcs)
        details = [msg("This is with {dcs} open, at today's demand.", dcs=opened)]
        covered = {id for id, plan in self.worst_first if not plan.shortfall}
        if worst.shortfall and covered:
            names = some_of(network.dc_labels(covered))
            details.append(msg("The others can cover for {names}.", names=names))
        if unknown := {id for id, plan in self.without.items() if not plan.found}:
            names = some_of(network.dc_labels(unknown))
            details.append(msg("No plan was found for a month without {names}.", names=names))
        return Finding(answer, tuple(details), (self._table(),), self.proven)

    def _one_of_the_worst(self) -> Message | str:
        most = self.worst_first[0][1].shortfall
        tied = {id for id, plan in self.worst_first if plan.shortfall > most - 1e-6}
        names = self.network.dc_labels(tied)
        if len(names) == 2:
            return msg("{first} or {second}", first=names[0], second=names[1])
        return names[0] if len(names) == 1 else msg("any one of {names}", names=some_of(names))

    def _table(self) -> Table:
        headings: tuple[Heading, ...] = (
            Heading(msg("DC out of service")),
            Heading(msg("Not served (units a month)"), "number"),
            Heading(msg("Share of demand"), "percent"),
            Heading(msg("Extra delivery cost a month"), "money"),
        )
        network = self.network
        rows: list[tuple[Cell, ...]] = [
            (
                network.dc(id).label,
                plan.shortfall,
                self.share_unserved(plan),
                self.extra(plan) or (None if plan.shortfall else 0.0),
            )
            for id, plan in self.worst_first
        ]
        notes: tuple[Message, ...] = ()
        if any(plan.shortfall for _, plan in self.worst_first):
            notes = (msg("Goods that are not served are sales that you lose."),)
            if any(self.extra(plan) for _, plan in self.worst_first):
                notes += (msg("The extra cost is only for the goods that are still delivered."),)
            else:  # a column of noughts would read as "it costs nothing"
                headings, rows = headings[:-1], [row[:-1] for row in rows]
        title, chart = msg("One DC out of service"), Chart("bar", 0, (1,))
        table = Table(title, headings, tuple(rows), network.settings.currency, notes, chart)
        return with_certainty(table, [plan for _, plan in self.worst_first])


def outages(
    network: Network, open_dcs: Collection[str] | None = None, study: Study | None = None
) -> Outages:
    """For these DCs, or by default the recommended ones. A DC that stops still costs to run."""
    study = study_of(network, study)
    study.expect(4)  # the first solve gets a quarter of the budget
    base = study.solve_one(
        Request(network if open_dcs is None else with_open_dcs(network, open_dcs))
    )
    # In such a month, serving a customer from afar is better than not serving it.
    built = with_settings(with_open_dcs(network, base.open_dcs), service_share=None)
    stopped = [with_place(built, "dcs", id, capacity=0.0) for id in base.open_dcs]

    def so_far(plans: Mapping[int, Plan]) -> Outages:
        return Outages(network, base, {base.open_dcs[n]: plans[n] for n in plans}, False)

    plans = serve_what_can_be_served(
        stopped,
        usual_unit_cost(network, base),
        study,
        start=base,
        draft=None if is_quick(network) else so_far,
    )
    return Outages(network, base, dict(zip(base.open_dcs, plans, strict=True)), study.proven)

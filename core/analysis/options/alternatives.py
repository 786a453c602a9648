"""What are my other options? The cheapest distinct sets of DCs."""

import math
from dataclasses import dataclass
from typing import Any

from ...network.changes import with_open_dcs
from ...network.network import Network
from ...optimize.plan import Plan
from ...optimize.request import Request
from ...reports.decision import or_today
from ...reports.noise import too_close
from ...reports.plan_words import horizon_note
from ...text.faults import InputError
from ...text.messages import Message, counted, msg, some_of
from ...text.numbers import Percent
from ...text.table import Cell, Chart, Heading, Table
from ..finding import Finding, SetNames, json_number, nothing_found, with_certainty
from ..sensitivity.variation import count_faults
from ..study import Study, dcs_are_fixed, idle_dcs, study_of
from .room import Room, demand_room

USUAL_COUNT = 5
MOST_OPTIONS = 100


@dataclass(frozen=True)
class Option:
    """`spare` lists the DCs that are open but would ship nothing at today's demand."""

    network: Network
    plan: Plan
    room: Room

    @property
    def spare(self) -> tuple[str, ...]:
        return idle_dcs(self.plan)

    @property
    def spare_capacity(self) -> float:
        held = math.fsum(self.network.dc(id).capacity for id in self.plan.open_dcs)
        return held - math.fsum(self.plan.loads().values())

    @property
    def average_km(self) -> float | None:
        """For each unit delivered, as its own trip. None if a priced lane has no distance."""
        flows = self.plan.deliveries
        if any(flow.km is None for flow in flows):
            return None
        travelled = math.fsum((flow.km or 0.0) * flow.quantity for flow in flows)
        return travelled / (self.network.total_demand or 1.0)

    def as_network(self) -> Network:
        """For a scenario in which exactly these DCs are open."""
        return with_open_dcs(self.network, self.plan.open_dcs)


@dataclass(frozen=True)
class Alternatives:
    """`ending` is the answer that ended the list before it was as long as asked."""

    network: Network
    options: tuple[Option, ...]
    proven: bool
    ending: Plan | None = None

    @property
    def names(self) -> SetNames:
        return SetNames(self.network, self.options[0].plan.open_dcs)

    @property
    def complete(self) -> bool:
        return self.ending is not None and self.ending.status == "infeasible"

    def extra(self, option: Option) -> float:
        return option.plan.costs.total - self.options[0].plan.costs.total

    def is_close(self, option: Option) -> bool:
        return option is not self.options[0] and too_close(option.plan, self.options[0].plan)

    def label(self, option: Option) -> Message:
        name = self.names(option.plan.open_dcs)
        if not option.spare:
            return name
        spare = some_of(self.network.dc_labels(option.spare), 4)
        return msg("{dcs} (spare: {spare})", dcs=name, spare=spare)

    def to_dict(self) -> dict[str, Any]:
        plans = [
            {
                **option.plan.to_dict(),
                "extra_cost": json_number(round(self.extra(option), 6)),
                "too_close": self.is_close(option),
                "spare_dcs": list(option.spare),
                "spare_capacity": json_number(option.spare_capacity),
                "average_km": json_number(option.average_km),
            }
            for option in self.options
        ]
        return {"plans": plans, "complete": self.complete, "proven": self.proven}

    def finding(self) -> Finding:
        if not self.options:
            return nothing_found(self.ending or Plan("unknown"))
        best, details = self.names(self.options[0].plan.open_dcs), []
        if len(self.options) > 1:
            second = self.options[1]
            answer = msg(
                "The next best option is {dcs}, for {extra} more than {best}.",
                dcs=self.label(second),
                extra=self.network.money(self.extra(second), short=True),
                best=best,
            )
            if self.is_close(second):
                answer = msg(
                    "It is too close to call: with {dcs} the cost is about the same "
                    "as with {best}.",
                    dcs=self.label(second),
                    best=best,
                )
            if math.isfinite(second.room.percent + self.options[0].room.percent):
                details.append(
                    msg(
                        "Its room for demand to grow is {room}, against {best}.",
                        room=second.room.figure,
                        best=self.options[0].room.figure,
                    )
                )
            details += horizon_note(self.network)
            if self.complete:
                count = len(self.options)
                details.append(msg("Only these {count} sets of DCs can do the job.", count=count))
        elif dcs_are_fixed(self.network):
            answer = msg("This scenario fixes which DCs are open, so no others were compared.")
        elif self.complete:
            answer = msg("There is no other option: only {dcs} can do the job.", dcs=best)
        else:
            answer = msg("The cheapest option is {dcs}.", dcs=best)
        return Finding(answer, tuple(details), (self._table(),), self.proven)

    def _table(self) -> Table:
        def row(number: int, option: Option) -> tuple[Cell, ...]:
            spare, room = option.spare_capacity, option.room
            return (
                msg("{number}. {dcs}", number=number, dcs=self.label(option)),
                option.plan.costs.total,
                msg("Too close to call") if self.is_close(option) else self.extra(option),
                spare if math.isfinite(spare) else msg("no limit"),
                Percent(room.percent) if room.exact and room.percent < math.inf else room.figure,
                None if option.average_km is None else round(option.average_km, 1),
                round(option.plan.emissions, 1),
            )

        headings = (
            Heading(msg("Option")),
            Heading(msg("Total cost"), "money"),
            Heading(msg("Extra cost"), "money"),
            Heading(msg("Spare capacity (units a month)"), "number"),
            Heading(msg("Room to grow"), "percent"),
            Heading(msg("Average delivery (km)"), "number"),
            Heading(msg("Emissions (kg CO₂e a month)"), "number"),
        )
        notes = self.names.notes([option.plan.open_dcs for option in self.options])
        if spares := max(len(option.spare) for option in self.options):
            notes += (
                counted(
                    "A spare DC is open but would ship nothing at today's demand.",
                    "Spare DCs are open but would ship nothing at today's demand.",
                    spares,
                ),
            )
        rows = tuple(row(number, option) for number, option in enumerate(self.options, 1))
        currency = self.network.settings.currency
        table = Table(msg("Other options"), headings, rows, currency, notes, Chart("bar", 0, (2,)))
        return with_certainty(table, [option.plan for option in self.options])


def cheapest_sets(network: Network, count: int, study: Study) -> tuple[list[Plan], Plan | None]:
    """A plan for each set, cheapest first, and the answer that cut the list short if one did."""
    plans: list[Plan] = []
    ending = None
    while len(plans) < count and ending is None:
        excluded = tuple(frozenset(plan.open_dcs) for plan in plans)
        plan = study.solve_one(Request(network, excluded=excluded))
        if plans and (today := plans[0].today) and frozenset(today.open_dcs) not in excluded:
            plan = or_today(network, plan, today)
        if plan.found:
            plans.append(plan)
        else:
            ending = plan
    return sorted(plans, key=lambda plan: plan.costs.total), ending


def alternatives(
    network: Network, count: float = USUAL_COUNT, study: Study | None = None
) -> Alternatives:
    study = study_of(network, study)
    if faults := count_faults(msg("Number of options"), count, 1, MOST_OPTIONS):
        raise InputError(faults)
    study.expect(int(count))
    plans, ending = cheapest_sets(network, int(count), study)
    options = []
    for plan in plans:
        study.check_stop()
        options.append(Option(network, plan, demand_room(network, plan.open_dcs)))
    return Alternatives(network, tuple(options), study.proven, ending)

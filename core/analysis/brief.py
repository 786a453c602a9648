"""The facts of the one-page decision brief."""

import math
from dataclasses import dataclass

from ..network.network import Network
from ..optimize.plan import Plan
from ..optimize.request import Request
from ..reports.caveats import data_caveats
from ..reports.decision import baseline, or_today
from ..reports.lane_details import lane_details
from ..reports.noise import cheaper, too_close
from ..reports.plan_words import dc_change, forced_dcs, horizon_note, total_explained
from ..reports.rounds import rounds_in_words
from ..text.messages import Message, msg, some_of
from .options.room import LITTLE_ROOM, Room, demand_room, room_sentence
from .sensitivity.variation import HIGHEST_CHANGE, Variation
from .study import Study, dcs_are_fixed, idle_dcs

JUST_BEYOND = 0.01  # percentage points


@dataclass(frozen=True)
class Brief:
    """`beyond` is the best plan once demand just outgrows the room, if it can."""

    network: Network
    plan: Plan
    room: Room
    beyond: Plan | None
    runner_up: Plan
    runner_up_room: Room | None

    @property
    def tight(self) -> bool:
        return self.room.percent < LITTLE_ROOM

    def growth(self) -> list[Message]:
        network, beyond = self.network, self.beyond
        told = [room_sentence(network, self.room)]
        if beyond and beyond.found:
            told.append(
                msg(
                    "Beyond that the best plan changes ({change}), at a total of {cost}.",
                    change=dc_change(network, self.plan, network, beyond),
                    cost=network.money(beyond.costs.total, short=True),
                )
            )
        elif beyond and beyond.status == "infeasible" and not dcs_are_fixed(network):
            told.append(msg("Beyond that no plan exists without more capacity or other rules."))
        if beyond and not (self.tight or dcs_are_fixed(network)):
            told.append(msg("Other DCs may become cheaper before these are full."))
        return told

    def next_best(self) -> list[Message]:
        network, other = self.network, self.runner_up
        if dcs_are_fixed(network):
            return [msg("This scenario fixes which DCs are open, so no others were compared.")]
        if other.status == "infeasible":
            return [msg("No other set of DCs can do the job.")]
        if not other.found:
            return [msg("No other option was found in the time allowed.")]
        figures = {
            "change": dc_change(network, self.plan, network, other),
            "cost": network.money(other.costs.total),
            "difference": network.money(abs(other.costs.total - self.plan.costs.total), short=True),
        }
        if too_close(other, self.plan):
            told = [msg("{change}: a total of {cost}, too close to call.", **figures)]
        elif cheaper(other.costs.total, self.plan.costs.total):
            told = [msg("{change}: a total of {cost}, which is {difference} less.", **figures)]
        else:
            told = [msg("{change}: a total of {cost}, which is {difference} more.", **figures)]
        told += horizon_note(network)
        if spare := some_of(network.dc_labels(idle_dcs(other)), 3):
            told.append(msg("{names} would stand spare at today's demand.", names=spare))
        if self.runner_up_room and math.isfinite(self.runner_up_room.percent):
            told.append(msg("Its room to grow is {room}.", room=self.runner_up_room.figure))
        if not other.proven:
            told.append(msg("This is not proven to be the next best."))
        return told

    def assumptions(self) -> list[Message]:
        network, rules = self.network, self.network.settings
        lanes = lane_details(network, self.plan)
        used = sorted({lane.flow.tariff for lane in lanes if not lane.unit_priced})
        told = [
            total_explained(network),
            msg(
                "Demand is {units} units a month. Customers: {customers}. Possible DCs: {dcs}.",
                units=network.total_demand,
                customers=len(network.customers),
                dcs=len(network.dcs),
            ),
        ]
        if used:
            told.append(
                msg("Freight is priced as the tariffs bill it: {names}.", names=some_of(used, 4))
            )
        if any(lane.unit_priced for lane in lanes):
            told.append(msg("A lane that has its own price a unit is billed at that price."))
        told += rounds_in_words(network, self.plan)
        if limits := self._rules():
            told.append(msg("Rules: {rules}.", rules=limits))
        if len(network.dcs) > 1 and not (rules.single_sourcing or network.fleet):
            told.append(msg("A customer may be served by more than one DC."))
        return [*told, *data_caveats(network, self.plan)]

    def _rules(self) -> list[Message]:
        rules = self.network.settings
        stated = (
            (rules.single_sourcing, msg("one DC for each customer")),
            (rules.whole_units and not self.network.by_product, msg("whole units only")),
            (rules.whole_units and self.network.by_product, msg("whole pieces only")),
            (
                rules.service_share and rules.service_km is not None,
                msg(
                    "at least {share}% of the goods from within {km} km",
                    share=rules.service_share,
                    km=rules.service_km,
                ),
            ),
            (
                rules.max_delivery_km is not None,
                msg("no delivery over {km} km", km=rules.max_delivery_km),
            ),
            (rules.min_open, msg("DCs open: at least {count}", count=rules.min_open)),
            (rules.max_open is not None, msg("DCs open: at most {count}", count=rules.max_open)),
        )
        return [rule for applies, rule in stated if applies] + forced_dcs(self.network)


def decision_brief(network: Network, plan: Plan, study: Study | None = None) -> Brief:
    """For a plan that was found. Takes two more solves."""
    room = demand_room(network, plan.open_dcs)
    requests = [Request(network, excluded=(frozenset(plan.open_dcs),))]
    if room.exact and room.percent + JUST_BEYOND < HIGHEST_CHANGE:
        grown = Variation("demand").applied(network, room.percent + JUST_BEYOND)
        requests.append(Request(grown, start=plan))
    runner_up, *beyond = (study or Study()).solve(requests)
    runner_up = or_today(network, runner_up, baseline(plan))
    other_room = demand_room(network, runner_up.open_dcs) if runner_up.found else None
    return Brief(network, plan, room, next(iter(beyond), None), runner_up, other_room)

"""Should I deliver myself or use a cargo firm? Each way alone, and the best mix of the two."""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from ...network.changes import with_settings
from ...network.lanes import Leg
from ...network.network import Network
from ...optimize.plan import Plan
from ...optimize.request import Request
from ...reports.noise import beats, cheaper, too_close
from ...reports.plan_words import total_explained
from ...text.messages import Message, msg, some_of
from ...text.table import Cell, Chart, Heading, Table
from ..finding import Finding, SetNames, nothing_found
from ..study import Study, study_of

Way = Literal["own", "carrier", "mix"]
WAYS: dict[Way, Message] = {
    "own": msg("Own vehicles only"),
    "carrier": msg("Cargo firm only"),
    "mix": msg("The best mix"),
}


@dataclass(frozen=True)
class Delivery:
    """The best plan for each way that the network describes, each with its own choice of DCs."""

    network: Network
    plans: dict[Way, Plan]
    proven: bool

    @property
    def found(self) -> dict[Way, Plan]:
        return {way: plan for way, plan in self.plans.items() if plan.found}

    @property
    def missing(self) -> Way | None:
        return next((way for way in ("own", "carrier") if way not in self.plans), None)

    @property
    def best(self) -> Way | None:
        """A mix is more trouble, so it must be clearly the cheaper."""
        found = self.found
        alone = min(found.keys() - {"mix"}, key=lambda w: (found[w].costs.total, w), default=None)
        if "mix" in found and (alone is None or beats(found["mix"], found[alone])):
            return "mix"
        return alone

    @property
    def is_close(self) -> bool:
        own, carrier = self.plans.get("own"), self.plans.get("carrier")
        return bool(own and carrier and self.best != "mix" and too_close(own, carrier))

    def to_dict(self) -> dict[str, Any]:
        return {
            **{way: self.plans[way].to_dict() if way in self.plans else None for way in WAYS},
            "best": None if self.missing else self.best,
            "too_close": self.is_close,
            "notes": [str(note) for note in self.finding().details],
            "proven": self.proven,
        }

    def finding(self) -> Finding:
        if self.best is None:
            return nothing_found(list(self.plans.values())[-1])
        answer, *details = self._alone() if self.missing else self._compared(self.best)
        return Finding(answer, tuple(details), (self._table(),), self.proven)

    def _alone(self) -> list[Message]:
        ((way, plan),) = self.plans.items()
        cost, money = delivery_cost(plan), self.network.money
        figures = {
            "cost": money(cost, short=True),
            "each": money(float(f"{cost / (self.network.total_demand or 1):.3g}")),
        }
        if way == "own":
            return [
                msg("Delivering yourself costs {cost} a month, or {each} a unit.", **figures),
                msg(
                    "To compare, add a cargo firm's prices as a tariff, "
                    "and choose it as the tariff from DC to customer."
                ),
            ]
        return [
            msg("Your tariffs price deliveries at {cost} a month, or {each} a unit.", **figures),
            msg(
                "To compare, add a vehicle of your own: what it holds, "
                "and its cost a km and a trip."
            ),
        ]

    def _compared(self, best: Way) -> list[Message]:
        found, plan = self.found, self.plans[best]
        rivals = [way for way in found if way not in (best, "mix")]
        told = [self._verdict(best, min(rivals, key=lambda w: found[w].costs.total, default=None))]
        if best == "mix":
            sent = dict.fromkeys(f.destination for f in plan.deliveries if not f.by_round)
            names = some_of([self.network.customer(id).label for id in sent])
            told.append(msg("Send to {names} by cargo firm, and drive to the rest.", names=names))
        elif "mix" in found:
            told.append(msg("No mix of the two was found to be clearly cheaper."))
        for way, other in self.plans.items():
            if not other.found:
                why = other.reasons[0] if other.reasons else msg("No plan")
                told.append(msg("{way}: {reason}", way=WAYS[way], reason=why))
        if len({other.costs.investment for other in found.values()}) > 1:
            told.append(msg("A saving a month counts the investment too, spread over the months."))
        return told

    def _verdict(self, best: Way, rival: Way | None) -> Message:
        if rival is None:
            return {
                "own": msg("Deliver yourself: no plan was found with a cargo firm alone."),
                "carrier": msg("Use a cargo firm: no plan was found with your vehicles alone."),
                "mix": msg("Use both: no plan was found with either alone."),
            }[best]
        ours, theirs = (self.plans[way].costs for way in (best, rival))
        if self.is_close or not cheaper(ours.total, theirs.total):
            return msg("It is too close to call: either way costs about the same.")
        saving = self.network.money((theirs.total - ours.total) / ours.months_factor, short=True)
        if best == "own":
            return msg(
                "Deliver yourself: it saves {saving} a month against a cargo firm.", saving=saving
            )
        if best == "carrier":
            return msg(
                "Use a cargo firm: it saves {saving} a month against your own vehicles.",
                saving=saving,
            )
        return msg(
            "Use both: it saves {saving} a month against the cheaper one alone.", saving=saving
        )

    def _table(self) -> Table:
        headings = (
            Heading(msg("Way of delivering")),
            Heading(msg("Own vehicles, a month"), "money"),
            Heading(msg("Cargo firm, a month"), "money"),
            Heading(msg("All costs, a month"), "money"),
            Heading(msg("Total cost"), "money"),
            Heading(msg("DCs open")),
        )
        names = SetNames(self.network, next(iter(self.found.values())).open_dcs)
        rows: list[tuple[Cell, ...]] = [
            (
                WAYS[way],
                plan.costs.rounds,
                delivery_cost(plan) - plan.costs.rounds,
                plan.costs.monthly,
                plan.costs.total,
                names(plan.open_dcs),
            )
            for way, plan in self.found.items()
        ]
        notes = (
            total_explained(self.network),
            *names.notes([p.open_dcs for p in self.found.values()]),
        )
        currency, chart = self.network.settings.currency, Chart("bar", 0, (3,))
        return Table(
            msg("Own vehicles or cargo firm"), headings, tuple(rows), currency, notes, chart
        )


def delivery_cost(plan: Plan) -> float:
    """A month of getting goods to customers, without restocking the DCs."""
    return math.fsum(flow.cost for flow in plan.deliveries)


def own_or_carrier(network: Network, study: Study | None = None) -> Delivery:
    study = study_of(network, study)
    has_carrier = any(leg.usable.any() for leg in _delivering(network))
    if not (network.fleet and has_carrier):
        only = study.solve_one(Request(network))
        return Delivery(network, {"own" if network.fleet else "carrier": only}, study.proven)
    study.expect(3)
    alone = study.solve([Request(_without_carriers(network)), Request(_without_fleet(network))])
    # Either way alone is also a mix, so the search starts from the cheaper and never ends above it.
    start = min((p for p in alone if p.found), key=lambda plan: plan.costs.total, default=None)
    mix = study.solve_one(Request(network, start=start))
    own, carrier = alone
    if mix.found and not mix.rounds and beats(mix, carrier):
        carrier = replace(mix, status="feasible", bound=None, gap=None)
    if mix.found and all(f.by_round for f in mix.deliveries) and beats(mix, own):
        own = replace(mix, status="feasible", bound=None, gap=None)
    if start and not (mix.found and mix.costs.total <= start.costs.total):
        mix = replace(start, status="feasible", bound=None, gap=None)
    return Delivery(network, {"own": own, "carrier": carrier, "mix": mix}, study.proven)


def _delivering(network: Network) -> list[Leg]:
    return [leg for leg in network.legs.values() if leg.kind.delivers]


def _without_carriers(network: Network) -> Network:
    after = with_settings(network, outbound_tariff="", direct_tariff="")
    for leg in _delivering(network):
        blank = np.full(leg.km.shape, np.nan)
        usual = np.zeros_like(leg.typed.choice)
        after = after.with_lanes(leg.kind.name, choice=usual, choices=("",), unit_price=blank)
    return after


def _without_fleet(network: Network) -> Network:
    """Lanes that only own vehicles could serve are closed, or a sole tariff would stand in."""
    after = replace(network, fleet=())
    for leg in _delivering(network):
        after = after.with_lanes(leg.kind.name, allowed=leg.usable.copy())
    return after

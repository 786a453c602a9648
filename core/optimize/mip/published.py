"""What the model of Kurniawan et al. (2021) charges. `published_model` holds its equations.

The paper has one kind of tariff and no business rules. Here its curve joins the contract's own
prices at the breakpoints of any tariff, and the owner's rules are added as constraints. Its
objective stays as printed: investment plus one month of freight.
"""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...network.changes import as_today, with_settings
from ...network.lanes import Leg
from ...network.network import Network
from ...network.tariffs.pieces import lane_pieces
from ...network.tariffs.tariff import SLACK, LaneTerms
from ...text.messages import Message, msg
from ..invoice import Invoice, price_plan
from ..plan import Costs, Flow, Quantities, Shipping


@dataclass(frozen=True)
class Curve:
    """A lane's monthly cost: straight lines between the points, from a charge at quantity 0."""

    quantities: tuple[float, ...]
    costs: tuple[float, ...]

    def at(self, quantity: float) -> float:
        return float(np.interp(quantity, self.quantities, self.costs))


def published_curve(network: Network, leg: Leg, row: int, column: int) -> Curve:
    """A tariff with no last breakpoint gets one at the most that the lane could carry."""
    terms = leg.terms(row, column)
    most = network.customers[column].demand if leg is network.outbound else network.total_demand
    if leg is network.inbound:
        most = min(most, network.dcs[column].capacity)
    points = sorted({point for point in _breakpoints(terms, most) if SLACK < point < math.inf})
    if math.isinf(terms.largest_flow) and most > max(points, default=SLACK):
        points.append(most)
    empty = min(tariff.bands[0].fixed * tariff.multiplier(terms.km) for tariff in terms.tariffs)
    return Curve((0.0, *points), (empty * terms.shipments, *map(terms.monthly_cost, points)))


def _breakpoints(terms: LaneTerms, most: float) -> Iterator[float]:
    for tariff in terms.tariffs:
        yield tariff.minimum_qty * terms.shipments
        if tariff.kind != "trucks":
            for band in tariff.bands:
                yield from (band.from_qty * terms.shipments, band.to_qty * terms.shipments)
        elif most > SLACK:
            alone = LaneTerms((tariff,), terms.km, terms.shipments)
            yield from (step.high for step in lane_pieces(alone, most))


Curves = dict[tuple[str, str], Curve]


def as_in_the_paper(network: Network) -> Network:
    """Plain load, through DCs, by carrier."""
    whole = network.settings.whole_units and not network.by_product
    usual = {leg.kind.tariff_setting: leg.usual_tariff for leg in network.legs.values()}
    return replace(
        with_settings(network, direct_delivery=False, whole_units=whole, **usual),
        plants=tuple(replace(plant, supply=()) for plant in network.plants),
        customers=tuple(replace(customer, orders=()) for customer in network.customers),
        fleet=(),
    )


def beyond_the_paper(network: Network) -> Message | None:
    """Why the published model may find no plan where there is one."""
    if not (network.settings.direct_delivery or network.fleet):
        return None
    return msg(
        "The published model has no direct delivery and no own vehicles, and finds no plan "
        "without them. Use the exact model."
    )


class PublishedPrices:
    """A curve for every lane that may be used, those of closed DCs included."""

    def __init__(self, network: Network) -> None:
        self.network = network = as_in_the_paper(network)
        self.inbound = self._curves(network.inbound)
        self.outbound = self._curves(network.outbound)

    def _curves(self, leg: Leg) -> Curves:
        return {
            (leg.origins[row].id, leg.destinations[column].id): published_curve(
                self.network, leg, row, column
            )
            for row, column in np.argwhere(leg.usable).tolist()
        }

    def bill(self, open_dcs: Collection[str], inbound: Quantities, outbound: Quantities) -> Invoice:
        """The paper's bill for these flows. An empty lane that it charges is a flow of 0 units."""
        real = price_plan(
            self.network, Shipping(open_dcs, {"inbound": inbound, "outbound": outbound})
        )
        supplies = tuple(_charged_flows(self.network.inbound, self.inbound, inbound))
        deliveries = tuple(_charged_flows(self.network.outbound, self.outbound, outbound))
        costs = Costs(
            investment=real.costs.investment,
            inbound_freight=math.fsum(flow.cost for flow in supplies),
            outbound_freight=math.fsum(flow.cost for flow in deliveries),
        )
        # The paper lets a DC ship what it never received, which the invoice calls a breach.
        return replace(real, inbound=supplies, outbound=deliveries, costs=costs, breaches=())


def _charged_flows(leg: Leg, curves: Curves, flows: Quantities) -> Iterator[Flow]:
    for lane, curve in curves.items():
        quantity = flows.get(lane, 0.0)
        if quantity or curve.costs[0]:
            terms = leg.terms(*leg.position(*lane))
            quote = terms.quote(quantity) if quantity else None
            km, carrier = (
                None if math.isnan(terms.km) else terms.km,
                quote.tariff.name if quote else "",
            )
            yield Flow(*lane, quantity, curve.at(quantity), km, carrier, leg=leg.kind.name)


def published_caveat() -> Message:
    return msg(
        "This is the paper's model, not what you would be billed: it charges empty lanes, joins "
        "the tariff's breakpoints with straight lines, and lets a DC ship goods that it never "
        "received."
    )


def published_notes(network: Network) -> list[Message]:
    """What the published model does with the parts of this network that the paper lacks."""
    rules, legs = network.settings, (network.inbound, network.outbound)
    notes = []
    if rules.horizon_months > 1:
        notes.append(
            msg(
                "The published model counts one month of freight, not {months}.",
                months=rules.horizon_months,
            )
        )
    if any(plant.unit_cost for plant in network.plants) or any(
        dc.monthly_cost or dc.handling_cost for dc in network.dcs
    ):
        notes.append(msg("The published model leaves out production, handling and running costs."))
    if network.by_product:
        notes.append(
            msg(
                "The published model ships one kind of load. It leaves out which plant makes "
                "which product, how much and at what cost, and whole pieces."
            )
        )
    if rules.direct_delivery:
        notes.append(
            msg("The published model leaves out direct delivery: all goods go through a DC.")
        )
    if network.fleet:
        notes.append(msg("The published model leaves out your own vehicles and their rounds."))
    if as_today(network):
        notes.append(msg("The published model gives no saving against today."))
    contracts = [
        leg.contracts[choice] for leg in legs for choice in np.unique(leg.contract[leg.usable])
    ]
    if any(len(contract) > 1 for contract in contracts) or any(
        tariff.kind == "trucks"
        or tariff.minimum
        or tariff.minimum_qty
        or tariff.bill_up
        or tariff.bands[0].base
        for contract in contracts
        for tariff in contract
    ):
        notes.append(
            msg(
                "The paper has no trucks, base fees, minimum charges, billing up or choice of "
                "carrier. Its model gets their prices at the breakpoints and joins them with "
                "straight lines."
            )
        )
    if any(math.isinf(t.bands[-1].to_qty) for contract in contracts for t in contract):
        notes.append(
            msg(
                "The paper's tariff has a last breakpoint. Where yours has none, the last "
                "straight line ends at the most that the lane could carry."
            )
        )
    if (
        rules.single_sourcing
        or rules.whole_units
        or rules.service_share
        or (rules.max_delivery_km, rules.min_open, rules.max_open) != (None, None, None)
        or any(dc.status != "candidate" or dc.site for dc in network.dcs)
        or not all(leg.typed.allowed.all() for leg in legs)
    ):
        notes.append(msg("The paper has no business rules. Yours are added to its model."))
    return notes

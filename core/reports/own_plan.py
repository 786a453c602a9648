"""Prices the flows that the owner runs today."""

import csv
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..network.changes import with_open_dcs, with_settings
from ..network.legs import LEGS
from ..network.network import Network
from ..optimize.invoice import Invoice, price_plan
from ..optimize.plan import Plan, Quantities, Shipping
from ..optimize.typed_flows import with_products
from ..text.language import DATA_FOLDER
from ..text.messages import Message, msg
from ..text.table import Table
from .flow_tables import delivery_matrix
from .noise import too_close

OwnFlows = Mapping[str, Quantities]  # by leg


def paper_flows(network: Network) -> dict[tuple[str, str], float]:
    """The deliveries of the paper's Table 4, or nothing if this network's demand is another."""
    with (DATA_FOLDER / "paper-flows.csv").open(encoding="utf-8", newline="") as file:
        flows = {(r["dc"], r["customer"]): float(r["quantity"]) for r in csv.DictReader(file)}
    delivered: dict[str, float] = defaultdict(float)
    for (_, customer), quantity in flows.items():
        delivered[customer] += quantity
    fits = delivered == {customer.id: customer.demand for customer in network.customers}
    return flows if fits and all(dc in network.outbound.origin_index for dc, _ in flows) else {}


def legs_to_type(network: Network) -> list[str]:
    """Supply need not be typed where one plant makes it all, or where it is solved for."""
    supply = len(network.plants) > 1 and not network.fleet
    return [
        name
        for name, leg in network.legs.items()
        if leg.in_use and leg.km.size and (leg.kind.delivers or supply)
    ]


def price_own_plan(
    network: Network, outbound: Quantities, inbound: Quantities, direct: Quantities | None = None
) -> Invoice:
    """A sole plant sends each DC just what that DC delivers."""
    if len(network.plants) == 1:
        supplies: dict[tuple[str, str], float] = defaultdict(float)
        for (dc, _), quantity in outbound.items():
            supplies[network.plants[0].id, dc] += quantity
        inbound = supplies
    flows = dict(zip(LEGS, (inbound, outbound, direct or {}), strict=True))
    return price_plan(network, with_products(network, Shipping(_dcs_used(network, flows), flows)))


def on_own_lanes(network: Network, flows: OwnFlows) -> Network:
    """Customers get goods only from where they do today. Rounds must still be searched for."""
    network = with_open_dcs(network, _dcs_used(network, flows))
    for name, leg in network.legs.items():
        if leg.kind.delivers:
            used = np.zeros(leg.km.shape, dtype=bool)
            for lane in flows.get(name, {}):
                used[leg.position(*lane)] = True
            network = network.with_lanes(name, allowed=leg.typed.allowed & used)
    return with_settings(network, min_open=None, max_open=None)


def _dcs_used(network: Network, flows: OwnFlows) -> set[str]:
    """Those with any flow, and those that must be open."""
    used = {dc.id for dc in network.dcs if dc.status == "open"}
    for name, lanes in flows.items():
        if "dc" in (ends := LEGS[name].ends):
            used |= {lane[ends.index("dc")] for lane, quantity in lanes.items() if quantity}
    return used


def paper_table(network: Network) -> Table:
    invoice = price_own_plan(network, paper_flows(network), {})
    billed = msg(
        "The flows as printed in the paper, in units a month. Its model has several equally cheap "
        "plans. Billed by your contract, these flows cost {cost}.",
        cost=network.money(invoice.costs.total),
    )
    matrix = delivery_matrix(network, invoice.to_plan(None))
    return replace(matrix, title=msg("The paper's Table 4"), notes=(billed,))


def own_plan_verdict(network: Network, own: Plan, best: Plan) -> Message:
    """`own.reasons` holds the rules that it breaks."""
    if not own.found:
        return msg("No rounds were found that deliver in this way.")
    cost, extra = network.money(own.costs.total), own.costs.total - best.costs.total
    if own.reasons:
        return msg(
            "Your flows come to {cost}, but they break some rules, so the comparison is not fair.",
            cost=cost,
        )
    if own.rounds and too_close(own, best):
        return msg("Your flows cost {cost}, about the same as the recommended plan.", cost=cost)
    if extra < 0.005:
        return msg("Your flows cost {cost}. Lumbung found nothing cheaper.", cost=cost)
    return msg(
        "Your flows cost {cost}. The recommended plan saves {saving}.",
        cost=cost,
        saving=network.money(extra),
    )

"""Prices the flows that the owner runs today."""

import csv
from collections import defaultdict
from dataclasses import replace

from ..network.network import Network
from ..optimize.invoice import Invoice, price_plan
from ..optimize.plan import Plan, Quantities, Shipping
from ..text.language import DATA_FOLDER
from ..text.messages import Message, msg
from ..text.table import Table
from .plan_tables import delivery_matrix


def paper_flows(network: Network) -> dict[tuple[str, str], float]:
    """The deliveries of the paper's Table 4, or nothing if this network's demand is another."""
    with (DATA_FOLDER / "paper-flows.csv").open(encoding="utf-8", newline="") as file:
        flows = {(r["dc"], r["customer"]): float(r["quantity"]) for r in csv.DictReader(file)}
    delivered: dict[str, float] = defaultdict(float)
    for (_, customer), quantity in flows.items():
        delivered[customer] += quantity
    fits = delivered == {customer.id: customer.demand for customer in network.customers}
    return flows if fits and all(dc in network.outbound.origin_index for dc, _ in flows) else {}


def price_own_plan(network: Network, outbound: Quantities, inbound: Quantities) -> Invoice:
    """DCs with any flow are open. A sole plant sends each DC just what that DC delivers."""
    if len(network.plants) == 1:
        supplies: dict[tuple[str, str], float] = defaultdict(float)
        for (dc, _), quantity in outbound.items():
            supplies[network.plants[0].id, dc] += quantity
        inbound = supplies
    used = {dc for (dc, _), quantity in outbound.items() if quantity}
    used |= {dc for (_, dc), quantity in inbound.items() if quantity}
    used |= {dc.id for dc in network.dcs if dc.status == "open"}
    return price_plan(network, Shipping(used, {"inbound": inbound, "outbound": outbound}))


def paper_table(network: Network) -> Table:
    invoice = price_own_plan(network, paper_flows(network), {})
    billed = msg(
        "The flows as printed in the paper, in units a month. Its model has several equally cheap "
        "plans. Billed by your contract, these flows cost {cost}.",
        cost=network.money(invoice.costs.total),
    )
    matrix = delivery_matrix(network, invoice.to_plan(0.0))
    return replace(matrix, title=msg("The paper's Table 4"), notes=(billed,))


def own_plan_verdict(network: Network, own: Invoice, best: Plan) -> Message:
    cost, extra = network.money(own.costs.total), own.costs.total - best.costs.total
    if own.breaches:
        return msg(
            "Your flows come to {cost}, but they break some rules, so the comparison is not fair.",
            cost=cost,
        )
    if extra < 0.005:
        return msg("Your flows cost {cost}. Lumbung found nothing cheaper.", cost=cost)
    return msg(
        "Your flows cost {cost}. The recommended plan saves {saving}.",
        cost=cost,
        saving=network.money(extra),
    )

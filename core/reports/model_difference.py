"""Accounts for the difference between the paper's model and the exact one."""

import math
from collections import Counter

from ..network.network import Network
from ..optimize.invoice import price_plan
from ..optimize.mip.published import published_notes
from ..optimize.plan import Plan
from ..text.messages import Message, msg, some_of
from ..text.table import Cell, Heading, Table


def difference_steps(network: Network, published: Plan, exact: Plan) -> list[tuple[Message, float]]:
    """Amounts that lead from the published total to the exact one."""
    flows = published.inbound + published.outbound
    empty_lanes = published.costs.freight - math.fsum(f.cost for f in flows if f.quantity)
    billed = price_plan(network, published.shipping).costs
    contract_prices = billed.freight - (published.costs.freight - empty_lanes)
    steps = [
        (msg("An empty lane is free"), -empty_lanes),
        (msg("The contract's prices, in place of straight lines"), contract_prices),
        (
            msg("Further months, and costs that the paper leaves out"),
            billed.total - (published.costs.total - empty_lanes + contract_prices),
        ),
        (
            msg("The best flows at those prices, with each DC shipping only what it receives"),
            exact.costs.total - billed.total,
        ),
    ]
    return [(label, amount) for label, amount in steps if abs(amount) >= 0.005]


def difference_verdict(network: Network, published: Plan, exact: Plan) -> Message:
    return msg(
        "The paper's model says {published}. The best plan, as you would really be billed, "
        "costs {exact}: a difference of {difference}.",
        published=network.money(published.costs.total),
        exact=network.money(exact.costs.total),
        difference=network.money(abs(published.costs.total - exact.costs.total)),
    )


def difference_table(network: Network, published: Plan, exact: Plan) -> Table:
    steps = difference_steps(network, published, exact)
    rows: list[tuple[Cell, ...]] = [
        (msg("The paper's model"), published.costs.total),
        *((label, network.money(amount, signed=True)) for label, amount in steps),
        (msg("Lumbung's exact model"), exact.costs.total),
    ]
    balance: Counter[str] = Counter()
    balance.update({dc: -load for dc, load in published.loads().items()})
    for flow in published.inbound:
        balance.update({flow.destination: flow.quantity})
    notes = published_notes(network)
    if short := network.dc_labels({dc for dc, surplus in balance.items() if surplus < -1e-6}):
        notes.append(
            msg(
                "The paper balances goods only in total. In its plan, more leaves {names} "
                "than arrives.",
                names=some_of(short),
            )
        )
    headings = (Heading(msg("Step")), Heading(msg("Amount"), "money"))
    title = msg("Why the models differ")
    return Table(title, headings, tuple(rows), network.settings.currency, tuple(notes))

"""The exact model: which DCs to open and what to ship, at the contracts' own prices."""

import math
from collections.abc import Mapping
from typing import Any

import pyomo.environ as pyo

from ...network.network import Network
from ..instance.menu import Menu
from ..invoice import Invoice, price_plan
from ..plan import Plan, Shipping, quantities
from ..request import Request
from .operations import add_operations, read_flows, weighted


def build_model(request: Request, menu: Menu | None = None) -> Any:
    """The whole problem, or with a `menu` the part of it that uses only those pieces."""
    network = request.network
    model = pyo.ConcreteModel()
    model.is_open = pyo.Var([dc.id for dc in network.dcs], within=pyo.Binary)
    add_opening_rules(model, network, model.is_open)
    model.month = pyo.Block()
    add_operations(
        model.month, network, model.is_open, lost_sale_cost=request.lost_sale_cost, menu=menu
    )
    excluded = [ids for ids in request.excluded if ids <= set(model.is_open)]

    @model.Constraint(range(len(excluded)))
    def differ_from_excluded(_: Any, number: int) -> Any:
        ids = excluded[number]
        changes = [(-1.0 if dc in ids else 1.0, opened) for dc, opened in model.is_open.items()]
        return weighted(changes) >= 1 - len(ids)

    if request.max_emissions is not None:

        @model.Constraint()
        def emissions_cap(_: Any) -> Any:
            return model.month.emissions <= request.max_emissions

    if request.goal == "emissions":
        model.least_emissions = pyo.Objective(expr=model.month.emissions)
    else:
        investment = weighted((dc.investment, model.is_open[dc.id]) for dc in network.dcs)
        running = network.settings.months_factor * model.month.monthly_cost
        model.total_cost = pyo.Objective(expr=investment + running)
    return model


def add_opening_rules(block: Any, network: Network, is_open: Mapping[str, Any]) -> None:
    """The owner's rules on which DCs, and how many, are open."""
    rules = network.settings
    count = [(1.0, is_open[dc.id]) for dc in network.dcs]

    @block.Constraint([dc.id for dc in network.dcs if dc.status != "candidate"])
    def keep_status(_: Any, dc: str) -> Any:
        return is_open[dc] == int(network.dc(dc).status == "open")

    if rules.min_open is not None:

        @block.Constraint()
        def fewest_open(_: Any) -> Any:
            return weighted(count) >= rules.min_open

    if rules.max_open is not None:

        @block.Constraint()
        def most_open(_: Any) -> Any:
            return weighted(count) <= rules.max_open


def unused_by(model: Any, plan: Plan) -> list[Any]:
    """The variables of the lanes that a plan, perhaps for other figures, leaves empty."""
    legs = ((model.month.inbound, plan.inbound), (model.month.outbound, plan.outbound))
    unused = []
    for leg, flows in legs:
        used = quantities(flows)
        unused += [use for piece, use in leg.use.items() if piece[:2] not in used]
    return unused


def read_invoice(model: Any, request: Request) -> Invoice:
    """The bill for the answer that the model's variables hold."""
    opened = {dc for dc, variable in model.is_open.items() if variable.value > 0.5}
    flows = dict(zip(("inbound", "outbound"), read_flows(model.month), strict=True))
    return price_plan(request.network, Shipping(opened, flows), request.lost_sale_cost)


class DisagreementError(RuntimeError):
    """The model and the invoice differ, so one of them is wrong and no figure can be shown."""


def check_agreement(invoice: Invoice, achieved: float, objective: float, bound: float) -> None:
    """A model stopped early may hold a dearer piece than the contract bills, never a cheaper."""
    if invoice.breaches:
        raise DisagreementError("; ".join(map(str, invoice.breaches)))
    nearest = min(max(achieved, bound), objective)
    if not math.isclose(achieved, nearest, rel_tol=1e-6, abs_tol=1e-6):
        raise DisagreementError(f"The invoice says {achieved}, the model {bound} to {objective}.")

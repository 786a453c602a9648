"""The exact model: which DCs to open and what to ship, at the contracts' own prices."""

import math
from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..instance.instance import Instance, Solution
from ..instance.pieces import Pieces
from ..invoice import Invoice
from .commodities import split_deliveries, split_supplies
from .freight import Freight
from .linear import Linear, add_rows, add_variables
from .rules import RULES, Decisions, Rows, Rule, emissions


class ShippingModel:
    """The decisions of one month under every rule, with no objective yet.

    Lanes may use only the pieces given. `own` is [D, C], in variables of `pyomo`: the share of
    each customer's demand that comes from each DC with no carrier, at no freight.
    `stretch` is the amount by which the `soft` rules are broken.
    """

    def __init__(
        self,
        instance: Instance,
        inbound: Pieces,
        outbound: Pieces,
        *,
        soft: Collection[Rule] = (),
        pyomo: Any = None,
        own: Linear | None = None,
    ) -> None:
        self.instance, whole = instance, instance.whole_units
        self.pyomo = model = pyo.ConcreteModel() if pyomo is None else pyomo
        every_dc = np.ones(len(instance.capacity), dtype=bool)
        is_open = add_variables(model, "is_open", every_dc, within=pyo.Binary)
        for variable in is_open.variables[instance.gates]:
            variable.setlb(1)  # even where `always_open` is soft
        model.inbound, model.outbound = pyo.Block(), pyo.Block()
        to_dcs, to_customers = instance.inbound.km.shape, instance.outbound.km.shape
        self.inbound = Freight(model.inbound, inbound, to_dcs, model.is_open, whole, False)
        self.outbound = Freight(
            model.outbound, outbound, to_customers, model.is_open, whole, instance.single_sourcing
        )
        self.own = own or Linear.zeros(*to_customers)
        short = (instance.demand > 0) & instance.may_fall_short
        self.x = Decisions(
            is_open,
            self.inbound.flow,
            self.outbound.flow + instance.demand * self.own,
            self.outbound.used,
            add_variables(model, "unserved", short, within=pyo.NonNegativeReals),
        )
        if kinds := instance.commodities:
            carried = split_deliveries(model, kinds, self.outbound.flow, instance.all_or_nothing)
            self.x = replace(
                self.x,
                supplies_of=split_supplies(model, kinds, self.inbound.flow),
                deliveries_of=carried + kinds.demand[:, None, :] * self.own,
            )
        self.stretch = add_rules(model, instance, self.x, soft)

    def minimise(self, objective: Linear) -> None:
        self.pyomo.objective = pyo.Objective(expr=objective.expression())

    def total_cost(self) -> Linear:
        instance, x = self.instance, self.x
        monthly = (
            self.inbound.cost.sum()
            + self.outbound.cost.sum()
            + ((instance.making + instance.handling[:, None]) * x.supplies).sum()
            + (instance.running * x.is_open).sum()
            + (instance.lost_sale_cost or 0.0) * x.unserved.sum()
        )
        if instance.commodities:
            monthly += (instance.commodities.extra[:, None, :] * x.supplies_of).sum()
        total: Linear = (instance.investment * x.is_open).sum() + instance.months * monthly
        return total

    def solution(self) -> Solution:
        """What the variables now hold."""
        x, own = self.x, self.own.value().round(12)
        return Solution(
            x.is_open.value() > 0.5,
            self.inbound.quantities(),
            self.outbound.quantities() + self.instance.demand * own,
            x.supplies_of and x.supplies_of.value(),
            x.deliveries_of and x.deliveries_of.value(),
            own > 0,
        )

    def unused_by(self, solution: Solution) -> list[Any]:
        """The variables of the lanes that a solution, perhaps for other figures, leaves empty."""
        legs = (self.inbound.used, solution.supplies), (self.outbound.used, solution.deliveries)
        return [v for used, flows in legs for v in used.variables[flows.flat[used.cells] == 0]]


def add_rules(
    block: Any,
    instance: Instance,
    x: Decisions,
    soft: Collection[Rule] = (),
    replaced: Collection[Rule] = (),
) -> Linear:
    """Each rule becomes a constraint of its own name. Returns how far the soft ones are broken."""
    stretch = Linear.zeros(1).sum()
    for name, rule in RULES.items():
        if rule not in replaced and (rows := rule(instance, x)):
            stretch += add_rows(block, name, rows, rule in soft)
    return stretch


def build_model(
    instance: Instance,
    inbound: Pieces | None = None,
    outbound: Pieces | None = None,
    *,
    supplied: Any = False,
    pyomo: Any = None,
    own: Linear | None = None,
) -> ShippingModel:
    """The whole problem, or the part of it that uses only the pieces given.

    If a DC in the mask `supplied` is open, it must use one of its inbound pieces.
    """
    inbound = instance.inbound_pieces if inbound is None else inbound
    outbound = instance.outbound_pieces if outbound is None else outbound
    outbound = outbound.within(0, instance.capacity[outbound.dc])
    model = ShippingModel(instance, inbound, outbound, pyomo=pyomo, own=own)
    x, block = model.x, model.pyomo
    lanes = model.inbound.used.sum(axis=1) - x.is_open
    add_rows(block, "use_a_supply_lane", Rows(lanes, ">=", np.where(supplied, 0, -np.inf)))
    # Implied by the rules, but the solver cuts much deeper with it.
    room = (instance.capacity * x.is_open).sum() + x.unserved.sum()
    add_rows(block, "enough_capacity", Rows(room, ">=", instance.total_demand))
    model.minimise(emissions(instance, x) if instance.goal == "emissions" else model.total_cost())
    return model


class DisagreementError(RuntimeError):
    """The model and the invoice differ, so one of them is wrong and no figure can be shown."""


def check_agreement(invoice: Invoice, achieved: float, objective: float) -> None:
    """A model stopped early may hold a dearer piece than the contract bills, never a cheaper."""
    if invoice.breaches:
        raise DisagreementError("; ".join(map(str, invoice.breaches)))
    if achieved > objective and not math.isclose(achieved, objective, rel_tol=1e-6, abs_tol=1e-6):
        raise DisagreementError(f"The invoice says {achieved}, the model {objective}.")

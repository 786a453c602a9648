"""Each commodity's part of the load on each lane, as variables."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..instance.arrays import Floats, Mask
from ..instance.commodities import Commodities
from ..instance.instance import Instance, Solution
from .highs import run_highs
from .linear import Linear, add_rows, add_variables
from .rules import ON_PRODUCTS, Decisions, Rows


def split_supplies(block: Any, kinds: Commodities, flow: Linear) -> Linear:
    """[K, D, P] load."""
    most = kinds.made * kinds.demand.sum(axis=1, keepdims=True)
    return _split(block, "supplies_of", kinds, flow, most[:, None, :])


def split_deliveries(block: Any, kinds: Commodities, flow: Linear, in_full: bool) -> Linear:
    """[K, D, C] load. A delivery that is always `in_full` has its customer's own mix."""
    pieces = kinds.demand / kinds.load[:, None]
    if in_full and (not kinds.whole or np.allclose(pieces, pieces.round(), rtol=0)):
        total = kinds.demand.sum(axis=0)
        return flow * (kinds.demand / np.where(total > 0, total, 1.0))[:, None, :]
    return _split(block, "deliveries_of", kinds, flow, kinds.demand[:, None, :])


def cheapest_mix(instance: Instance, loads: Solution, seconds: float) -> Solution | None:
    """The commodities' parts of given loads, whatever other rules those break. None if none fit."""
    kinds, model = instance.commodities, pyo.ConcreteModel()
    assert kinds
    one = add_variables(model, "one", np.ones(1, dtype=bool), bounds=(1, 1)).sum()
    x = Decisions(
        None,
        supplies_of=split_supplies(model, kinds, loads.supplies * one),
        deliveries_of=split_deliveries(model, kinds, loads.deliveries * one, False),
    )
    for rule in ON_PRODUCTS:
        if rows := rule(instance, x):
            add_rows(model, rule.__name__, rows)
    model.cost = pyo.Objective(expr=(kinds.extra[:, None, :] * x.supplies_of).expression())
    if not run_highs(model, time_limit=seconds).found:
        return None
    return replace(loads, supplies_of=x.supplies_of.value(), deliveries_of=x.deliveries_of.value())


def _split(block: Any, name: str, kinds: Commodities, flow: Linear, most: Floats) -> Linear:
    """A variable counts pieces if they must be whole, and otherwise a share of the most."""
    has_lane: Mask = np.zeros(flow.shape, dtype=bool)
    has_lane.flat[flow.cells[flow.weights != 0]] = True
    wanted = has_lane & (most > 0)
    if kinds.whole:
        pieces = add_variables(block, name, wanted, within=pyo.NonNegativeIntegers)
        parts = pieces * kinds.load[:, None, None]
    else:
        parts = add_variables(block, name, wanted, bounds=(0, 1)) * most
    add_rows(block, f"{name}_add_up", Rows(parts.sum(axis=0), "==", flow))
    return parts

"""The model without prices, for asking only whether and how much can be shipped."""

from collections.abc import Collection

import numpy as np
import pyomo.environ as pyo

from ..instance.arrays import Floats
from ..instance.instance import Instance
from ..instance.pieces import Pieces
from .linear import Linear, add_rows, add_variables
from .model import ShippingModel
from .rules import Rows, Rule


def unpriced_model(
    instance: Instance,
    supplied: Floats,
    carried: Floats,
    driven: Floats,
    soft: Collection[Rule] = (),
) -> ShippingModel:
    """Given the most on each lane: [D, P] inbound, and [D, C] by carrier and by own vehicles.

    A lane has one piece, which costs 1 if the lane is forbidden and otherwise nothing.
    """
    demand, block = instance.demand, pyo.ConcreteModel()
    inbound = Pieces.up_to(instance.rounded(supplied), ~instance.inbound.allowed)
    outbound = Pieces.up_to(instance.rounded(carried.clip(0, demand)), ~instance.outbound.allowed)
    if instance.all_or_nothing:
        outbound = outbound.within(demand[outbound.other], outbound.high)

    per_unit = 1 / np.where(demand > 0, demand, np.inf)
    most_share = driven.clip(0, demand) * per_unit
    divisible = instance.may_fall_short and not (
        instance.commodities and instance.commodities.whole
    )
    lanes = most_share > (0 if divisible else 1 - 1e-9)
    chosen = add_variables(block, "on_a_round", lanes, within=pyo.Binary)
    own = add_variables(block, "own_share", lanes, bounds=(0, 1)) if divisible else chosen
    model = ShippingModel(instance, inbound, outbound, soft=soft, pyomo=block, own=own)
    if lanes.any():
        at = np.nonzero(lanes)
        opened = Linear.of(lanes.shape, at, model.x.is_open.variables[at[0]])
        add_rows(block, "rounds_if_open", Rows(chosen, "<=", opened))
        ways = chosen.sum(axis=0) + per_unit * model.outbound.flow.sum(axis=0)
        add_rows(block, "one_round_or_carriers", Rows(ways, "<=", 1))
        if divisible:
            add_rows(block, "share_if_chosen", Rows(own, "<=", most_share * chosen))
        if instance.whole_units:
            units = add_variables(block, "own_units", lanes, within=pyo.NonNegativeIntegers)
            add_rows(block, "own_units_whole", Rows(demand * own, "==", units))
    return model

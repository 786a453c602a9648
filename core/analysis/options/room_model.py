"""The largest multiple of demand that can be served, at any price. Runs in a worker."""

from dataclasses import replace

import numpy as np
import pyomo.environ as pyo

from ...network.changes import scaled
from ...network.network import Network
from ...optimize.instance.compile import compile_request
from ...optimize.instance.pieces import Pieces
from ...optimize.mip.highs import run_highs
from ...optimize.mip.linear import add_rows, add_variables
from ...optimize.mip.model import ShippingModel
from ...optimize.mip.rules import Rows
from ...optimize.request import Request

JUST_UNDER_ONE = 1 - 1e-5


def most_demand(network: Network, most_times: float, seconds: float) -> tuple[float, bool]:
    """The multiple and True, or if time runs out a bound above it and False."""
    demand = compile_request(Request(network)).demand
    grown = compile_request(Request(scaled(network, "demand", 100 * (most_times - 1))))
    grown = replace(grown, lost_sale_cost=0.0)
    whole, live = grown.whole_units, ~grown.never_open[:, None]
    inbound = grown.rounded(grown.inbound.most) * (grown.inbound.usable & live)
    outbound = grown.rounded(grown.outbound.most.clip(0, grown.demand))
    outbound *= grown.outbound.usable & live
    model = ShippingModel(grown, Pieces.up_to(inbound), Pieces.up_to(outbound))
    block = model.pyomo
    times = add_variables(block, "times", np.ones(1, bool), bounds=(0, most_times)).sum()
    spare = model.x.deliveries.sum(axis=0) - demand * times
    add_rows(block, "grow_alike", Rows(spare, ">=", 0))
    add_rows(block, "round_up_at_most", Rows(spare, "<=", JUST_UNDER_ONE * whole))
    if whole:
        block.unserved.domain = pyo.NonNegativeIntegers

    model.minimise(-1 * times)
    outcome = run_highs(block, time_limit=seconds, gap=1e-7)
    if outcome.status == "optimal":
        return float(times.value()), True
    if outcome.status == "infeasible":
        return 0.0, True
    return min(most_times, -outcome.bound), False

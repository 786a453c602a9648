"""The largest multiple of demand that can be served, at any price. Runs in a worker."""

from dataclasses import replace

import numpy as np
import pyomo.environ as pyo

from ...network.network import Network
from ...network.tariffs.tariff import SLACK
from ...optimize.mip.highs import run_highs
from ...optimize.mip.linear import add_rows, add_variables
from ...optimize.mip.rules import Rows
from ...optimize.mip.unpriced import unpriced_model
from .room_bounds import as_it_grows

JUST_UNDER_ONE = 1 - 1e-5


def most_demand(network: Network, most_times: float, seconds: float) -> tuple[float, bool]:
    """The multiple and True, or if time runs out a bound above it and False."""
    now, _ = as_it_grows(network)
    whole, live, kinds = now.whole_units, ~now.never_open[:, None], now.commodities
    most = now.demand * most_times
    grown = replace(
        now,
        demand=np.ceil(most - SLACK) if whole else most,
        commodities=kinds and replace(kinds, demand=kinds.demand * most_times),
        lost_sale_cost=0.0,
    )
    model = unpriced_model(
        grown,
        np.where(live & now.inbound.usable, now.inbound.most, 0.0),
        np.where(live & now.outbound.usable, now.outbound.most, 0.0),
        np.where(live & now.outbound.drivable, now.outbound.most_driven, 0.0),
    )
    block = model.pyomo
    times = add_variables(block, "times", np.ones(1, bool), bounds=(0, most_times)).sum()
    spare = model.x.deliveries.sum(axis=0) - now.demand * times
    add_rows(block, "grow_alike", Rows(spare, ">=", 0))
    add_rows(block, "round_up_at_most", Rows(spare, "<=", JUST_UNDER_ONE * whole))
    if kinds:
        each = model.x.deliveries_of.sum(axis=1)
        add_rows(block, "keep_the_mix", Rows(each, ">=", kinds.demand * times))
    if whole:
        block.unserved.domain = pyo.NonNegativeIntegers

    model.minimise(-1 * times)
    outcome = run_highs(block, time_limit=seconds, gap=1e-7)
    if outcome.status == "optimal":
        return float(times.value()), True
    if outcome.status == "infeasible":
        return 0.0, True
    return min(most_times, -outcome.bound), False

"""The Lagrangian heuristic: from the relaxed answer to a set of DCs that may hold a good plan.

See Beasley (1993), "Lagrangean heuristics for location problems", EJOR 65.
"""

import math
from dataclasses import replace

import highspy
import numpy as np

from ..instance.arrays import Floats, Mask
from ..mip.highs import QUICK
from ..mip.matrix import LARGEST_COST, silent_highs
from .params import PARAMS
from .region import Region
from .relaxation import Evaluation, Relaxation


def open_set(relaxation: Relaxation, point: Evaluation, spare: float) -> Mask | None:
    """DCs that reach every customer, with `spare` capacity if possible. None if none can."""
    problem, region, free = relaxation.problem, relaxation.region, relaxation.free
    values, opened = point.segment_values[free].min(axis=1), region.opened.copy()
    opened[region.free] = point.chosen[free]
    margin = spare
    for _ in range(8):  # the knapsack rounds capacities up, so its choice may fall just short
        if region.high[opened].sum() >= problem.must_ship + spare - 1e-6:
            break
        margin += margin - spare + relaxation.knapsack.unit * opened.sum() / 2
        total, chosen = relaxation.knapsack_with(margin).cheapest(values)
        if math.isinf(total):
            break
        opened[region.free] = chosen
    reaches = (problem.room[opened].sum(axis=0) >= problem.demand - 1e-6).all()
    if (problem.may_fall_short or reaches) and problem.side.allow(opened):
        return opened
    return _covering(relaxation, values, opened)


def in_chosen_segments(relaxation: Relaxation, point: Evaluation, opened: Mask) -> Region:
    """These DCs with the loads that they were priced at, which earn their inbound discounts."""
    problem, rows = relaxation.problem, relaxation.rows
    region = Region.within(opened, ~opened, problem.capacity)
    best = np.arange(len(rows)), point.segment_values.argmin(axis=1)
    low, high = region.low.copy(), region.high.copy()
    low[rows] = problem.segments.low[rows][best]
    high[rows] = problem.segments.high[rows][best]
    high = np.minimum(high, problem.capacity)
    if low[opened].sum() <= problem.demand.sum():
        region = replace(region, low=low)
    if high[opened].sum() >= problem.must_ship:
        region = replace(region, high=high)
    return region.holding(problem.must_ship)


def _covering(relaxation: Relaxation, values: Floats, fallback: Mask) -> Mask | None:
    """Set covering, for when customers are out of reach or a rule on opening is broken."""
    problem, region = relaxation.problem, relaxation.region
    unreached = problem.demand * (not problem.may_fall_short) - problem.room[region.opened].sum(
        axis=0
    )
    shares = problem.room[region.free][:, unreached > 1e-6] / unreached[unreached > 1e-6]
    reach = np.unique(shares.clip(0, 1).T, axis=0)
    needed = problem.must_ship - region.high[region.opened].sum()
    capacity = region.high[region.free] / max(needed, 1.0)
    rules = problem.side.opening[problem.side.on_flows :]
    left = problem.side.limit[problem.side.on_flows :] - rules @ region.opened
    table = np.vstack([reach, capacity, np.ones(len(values)), -rules[:, region.free]])
    taken = region.opened.sum()
    low = np.r_[np.ones(len(reach)), needed / max(needed, 1.0), problem.fewest - taken, -left]
    high = np.r_[np.full(len(reach) + 1, np.inf), problem.most - taken, left + np.inf]

    highs, count, usable = silent_highs(), len(values), np.isfinite(values)
    if not count:
        return None
    for name, value in {**QUICK, "time_limit": PARAMS.covering_seconds, "presolve": "off"}.items():
        highs.setOptionValue(name, value)
    cost = np.where(usable, values, 0)
    cost *= LARGEST_COST / (np.abs(cost).max() or 1.0)
    highs.addCols(count, cost, np.zeros(count), usable * 1.0, 0, np.zeros(count, np.int32), [], [])
    highs.changeColsIntegrality(count, np.arange(count), np.ones(count, np.uint8))
    rows, columns = table.nonzero()
    starts = rows.searchsorted(np.arange(len(table)))
    highs.addRows(len(table), low - 1e-6, high, len(rows), starts, columns, table[rows, columns])
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    opened = fallback.copy()
    if highs.getSolution().value_valid:
        opened[region.free] = np.array(highs.getSolution().col_value) > 0.5
    return opened

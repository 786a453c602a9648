"""Price and branch: HiGHS chooses the supply levels of one set of DCs, on the columns at hand.

Filling many trucks at once is a packing problem, at which its cuts and heuristics beat a dive.
Patterns that are not at hand are missing, so this gives no bound.
"""

import highspy
import numpy as np

from ...mip.highs import NEIGHBOURHOODS, configure
from .generation import ColumnGeneration
from .levels import Limits
from .lp import GrowingLP


def best_supply_levels(
    generation: ColumnGeneration, budget: float, seconds: float
) -> Limits | None:
    """For the node last solved, among the levels that add at most `budget` money to its bound."""
    master, record, supply = generation.master, generation.record, generation.master.supply
    generation.add_whole_patterns()
    mip, pool = GrowingLP(master.lp), master.pool
    present = pool.column[pool.lane >= master.deliveries].astype(np.int32)
    mip.highs.changeColsBounds(len(present), present, *np.zeros((2, len(present))))

    levels = np.flatnonzero(generation.level_penalties() <= budget)
    is_chosen = ~supply.is_load[levels]
    # A yes-or-no says "this level or a higher one", which branches far better than "this level".
    row = np.full(len(levels), -1)
    row[is_chosen] = mip.add_rows(is_chosen.sum(), 0, 0)
    corners, each = np.c_[2 * levels, 2 * levels + 1].ravel(), np.arange(2 * len(levels))
    entries = generation.corner_rows[corners], each[:, None], generation.corner_values[corners]
    mip.add_columns(generation.corner_cost[corners], entries, (row.repeat(2), each, 1))
    levels, row = levels[is_chosen], row[is_chosen]
    lanes, each = supply.lane[levels], np.arange(len(levels))
    below = np.where(np.diff(lanes, prepend=-1) == 0, row - 1, -1)
    reaches = mip.add_columns(np.zeros(len(each)), (row, each, -1), (below, each, 1)).astype(
        np.int32
    )

    highs, count = mip.highs, len(reaches)
    highs.changeColsBounds(count, reaches, np.zeros(count), np.ones(count))
    highs.changeColsIntegrality(count, reaches, np.ones(count, np.uint8))
    limit = min(seconds, record.seconds_left() / 2)
    configure(highs, {**NEIGHBOURHOODS, "time_limit": limit, "mip_rel_gap": 1e-3})
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(record.halted()))
    highs.run()
    if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return None
    taken = np.array(highs.getSolution().col_value)[reaches] > 0.5
    chosen = dict.fromkeys(supply.lane[~supply.is_load].tolist(), 0)
    chosen |= zip(lanes[taken].tolist(), supply.level[levels[taken]].tolist(), strict=True)
    return {master.deliveries + lane: (level, level) for lane, level in chosen.items()}

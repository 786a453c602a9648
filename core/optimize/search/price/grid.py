"""Cuts each customer's demand into equal cells, inside which every lane's cost is concave.

A concave cost is least at a vertex. So some cheapest split of a demand has every lane on the edge
of a cell, but for one that also takes the remainder. Where a tariff breaks inside a cell, its piece
is replaced by a line that lies under it, so the step decides how tight the bound is, never whether
it is true. Shapes count D DCs, C customers, M cells and N levels.
"""

from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np

from ...instance.arrays import Floats, Indexes, Mask
from ...instance.pieces import Pieces
from ..params import PARAMS
from ..problem import Problem
from .levels import Levels, ramps

NOISE = 1e-9  # as a share of a cell


class Grid:
    """A level is the part of a piece inside one cell. Lane `d * C + c` runs from d to c.

    With lost sales there is one more row of lanes, for the demand that goes unserved.
    """

    def __init__(self, problem: Problem) -> None:
        demand, pieces = problem.demand, problem.outbound
        if problem.may_fall_short:
            lost = Pieces.up_to(demand[None, :])
            lost = replace(lost, dc=lost.dc + len(problem.room), rate=lost.rate + problem.lost_rate)
            pieces += lost
        self.shape = len(problem.room) + 1, len(demand)
        pieces, self.shortfall, self.slope = _without_minimum_charges(pieces, self.shape)
        self.step = _steps(pieces, demand, self.shape[0])  # [C] load
        self.counts = np.ceil(demand / self.step - NOISE).clip(1).astype(np.intp)  # [C] cells
        self.firsts = self.counts.cumsum() - self.counts  # [C]
        self.customer = np.arange(len(demand)).repeat(self.counts)  # [M]
        self.rank = ramps(self.counts)  # [M] within the customer
        step, whole = self.step[self.customer], demand[self.customer]
        self.left = self.rank * step  # [M] load
        self.right = np.minimum(self.left + step, whole)
        self.middle = whole - (self.counts[self.customer] - 1 - self.rank) * step
        self._cut(pieces)

    def top_up(self, lanes: Indexes, used: Floats, loads: Floats) -> Floats:
        """What the minimum charge adds to the levels' cost."""
        short: Floats = self.shortfall[lanes] * used - self.slope[lanes] * loads
        return np.maximum(short, 0)

    def _cut(self, pieces: Pieces) -> None:
        """Sets `levels`, and for each its `lane`, `cell` and `costs` [N, 3] left, middle, right."""
        step, counts = self.step[pieces.other], self.counts[pieces.other]
        first, last = (
            (np.ceil(end / step - NOISE) - 1).clip(0, counts - 1).astype(np.intp)
            for end in (pieces.low, pieces.high)
        )
        least = pieces.least_by_lane(pieces.least_average, self.shape)
        cut = pieces[np.arange(len(pieces)).repeat(last - first + 1)]
        cell = self.firsts[cut.other] + first.repeat(last - first + 1) + ramps(last - first + 1)
        left, right = self.left[cell], self.right[cell]
        cut = replace(cut, low=cut.low.clip(left, right), high=cut.high.clip(left, right))
        noise = NOISE * (right - left)
        on_edge, reaches = cut.low >= right - noise, cut.high >= right - noise

        def least_at_right(among: Mask) -> Floats:
            table = np.full((self.shape[0], len(self.left)), np.inf)
            np.minimum.at(table, (cut.dc[among], cell[among]), cut.at(right)[among])
            least: Floats = table[cut.dc, cell]
            return least

        floor = least[cut.dc, cut.other] * left
        line = _line_under(cut, left, right, floor, least_at_right(reaches), noise)
        points = np.c_[left, self.middle[cell], right]
        costs = line.fixed[:, None] + line.rate[:, None] * points
        costs[on_edge[:, None] & (points < (right - noise)[:, None])] = np.inf
        needed = ~on_edge | (cut.at(right) < least_at_right(reaches & ~on_edge))
        lane = cut.dc * self.shape[1] + cut.other
        order = np.lexsort((cut.low, cell, lane))
        order = order[needed[order]]
        self.lane, self.cell, self.costs, cut = lane[order], cell[order], costs[order], cut[order]
        starts = self.lane.searchsorted(np.arange(self.shape[0] * self.shape[1] + 1))
        self.levels = Levels(starts, cut.low, cut.high, cut.fixed, cut.rate)


def _line_under(
    cut: Pieces, left: Floats, right: Floats, floor: Floats, at_right: Floats, noise: Floats
) -> Pieces:
    """Each piece's line across its whole cell, tilted where that would be cheaper than the lane.

    It pivots on an end of the piece, downwards over the piece itself. It stays above `floor`, the
    cost of the cell's left edge at the lane's best price a unit.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        top = cut.at(cut.high)
        steepest = np.minimum(
            (at_right - top) / (right - cut.high), (top - floor) / (cut.high - left)
        )
        stops_early = (left + noise < cut.high) & (cut.high < right - noise)
        rate = np.where(stops_early, np.maximum(cut.rate, steepest), cut.rate)
        bottom = top - rate * (cut.high - cut.low)
        starts_late = (left + noise < cut.low) & (cut.low < right - noise)
        rate = np.where(starts_late, np.minimum(rate, (bottom - floor) / (cut.low - left)), rate)
    return replace(cut, fixed=bottom - rate * cut.low, rate=rate)


def _without_minimum_charges(
    pieces: Pieces, shape: tuple[int, int]
) -> tuple[Pieces, Floats, Floats]:
    """A minimum charge ends at a load that differs with distance, so no grid can hold it.

    The piece after it is extended down to nothing. For each lane, this also returns how far that
    falls short at no load, and its slope.
    """
    lanes = pieces.dc, pieces.other
    least = pieces.least_by_lane(np.minimum(pieces.at(pieces.low), pieces.at(pieces.high)), shape)
    flat = (pieces.low == 0) & (pieces.rate == 0) & (pieces.fixed <= least[lanes])
    reach = -pieces.least_by_lane(np.where(flat, -pieces.high, np.inf), shape)[lanes]
    with np.errstate(divide="ignore", invalid="ignore"):
        kink = (least[lanes] - pieces.fixed) / pieces.rate
    meets = (reach <= kink * (1 + 1e-12)) & (kink <= pieces.low * (1 + 1e-12))
    follows = meets & (pieces.low <= reach + 1) & (pieces.rate > 0) & (pieces.fixed >= 0)
    chosen = np.flatnonzero(follows & (pieces.low > 0))
    chosen = chosen[pieces[chosen].lane_starts]
    after, (shortfall, slope), low = pieces[chosen], np.zeros((2, *shape)), pieces.low.copy()
    shortfall[after.dc, after.other] = least[after.dc, after.other] - after.fixed
    slope[after.dc, after.other], low[chosen] = after.rate, 0
    kept = replace(pieces, low=low)[~flat | (slope[lanes] == 0)]
    return kept, shortfall.ravel(), slope.ravel()


def _steps(pieces: Pieces, demand: Floats, dcs: int) -> Floats:
    """For each customer, the longest step that puts the most of its lanes' breaks on an edge."""
    breaks = pieces[_ends_in_a_break(pieces) & (pieces.high < demand[pieces.other] * (1 - NOISE))]
    unit = 10.0 ** (np.floor(np.log10(demand.max() or 1.0)) - 7)
    loads, counts = np.unique(np.round(breaks.high / unit).astype(np.int64), return_counts=True)
    usual = loads[np.argsort(-counts, kind="stable")[: PARAMS.breaks_tried_as_steps]]
    divisors = {int(np.gcd(*pair)) for pair in combinations_with_replacement(usual, 2)} - {0}
    for most_cells in PARAMS.most_cells:
        steps, most_held = np.where(demand > 0, demand, 1.0), np.zeros(len(demand))
        for step in (divisor * unit for divisor in sorted(divisors, reverse=True)):
            cells = breaks.high / step
            held = np.bincount(breaks.other, np.abs(cells - cells.round()) < NOISE, len(demand))
            better = (held > most_held) & (demand <= most_cells * step)
            steps[better], most_held[better] = step, held[better]
        if dcs * ((demand / steps) ** 2).sum() <= PARAMS.most_pricing_work:
            break
    return steps


def _ends_in_a_break(pieces: Pieces) -> Mask:
    """True unless the lane goes on from the piece's end with no jump, and no more steeply."""
    smooth = np.zeros(len(pieces), dtype=bool)
    for ahead in range(1, 4):  # another carrier's pieces may lie between
        one, other = pieces[:-ahead], pieces[ahead:]
        joined = (one.dc == other.dc) & (one.other == other.other) & (one.high == other.low)
        level = np.isclose(one.at(one.high), other.at(other.low), rtol=1e-9, atol=0)
        smooth[:-ahead] |= joined & level & (other.rate <= one.rate)
    return ~smooth

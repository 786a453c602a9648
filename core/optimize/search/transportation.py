"""The transportation LP of one set of DCs: a bound, and usually a plan.

Each lane is priced on its convex envelope, as in Falk and Soland (1969), "An algorithm for
separable nonconvex programming problems", Management Science 15.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import highspy
import numpy as np

from ...network.tariffs.tariff import SLACK
from ..instance.arrays import Floats, Indexes, Mask
from ..instance.pieces import Pieces
from ..mip.matrix import silent_highs
from .params import PARAMS
from .problem import Problem
from .record import Record
from .region import Region

_State = highspy.HighsModelStatus


@dataclass(frozen=True, eq=False)
class Transportation:
    """A plan in the region costs `bound` plus its lanes' reduced costs.

    A lane's is its cost, less its dual a unit, less the least that this difference can be.
    """

    bound: float
    supplies: Floats  # [D, P] load
    deliveries: Floats  # [D, C] load
    supply_duals: Floats  # [D, P] money a unit
    supply_floor: Floats  # [D, P] that least difference
    delivery_duals: Floats  # [D, C] money a unit
    excess: Floats  # [C] what part loads add


def supply_pieces(problem: Problem, region: Region) -> Pieces:
    pieces = problem.inbound[region.opened[problem.inbound.dc]]
    least = np.where(problem.sole_plant, region.low, 0)
    return pieces.within(least[pieces.dc], region.high[pieces.dc])


class TransportationLP:
    """Rows: customers, DC balances, DC loads, plants, side rows. Lanes are added as needed."""

    def __init__(self, problem: Problem, region: Region) -> None:
        self.problem, self.region = problem, region
        self.usable = (problem.room > 0) & region.opened[:, None]
        dcs, customers = problem.room.shape
        self.balances, self.loads, self.plants = customers, customers + dcs, customers + 2 * dcs
        self.sides = self.plants + len(problem.plant_capacity)
        self.highs = silent_highs()
        self.highs.setOptionValue("presolve", "off")
        rates = np.r_[problem.rate[self.usable], problem.inbound.least_average, problem.lost_rate]
        self.money = float(np.median(rates[rates > 0])) / 100 if rates.any() else 1.0
        self.unmet_rate = problem.lost_rate if problem.may_fall_short else 20 * rates.max() + 1

        side, opened = problem.side, region.opened
        left = (side.limit - side.opening @ opened)[: side.on_flows]
        unlimited = np.full(len(problem.plant_capacity) + len(left), -np.inf)
        low = np.r_[problem.demand, np.zeros(dcs), np.where(opened, region.low, 0), unlimited]
        limits = region.high, problem.plant_capacity, left
        self.side_rows = list(range(self.sides, len(low)))
        high = np.r_[problem.demand, np.zeros(dcs), *limits]
        self.highs.addRows(len(low), low, high, 0, np.zeros(len(low), np.int32), [], [])
        self._add([np.arange(customers)], [1.0], np.full(customers, self.unmet_rate), np.inf)
        self._add_supplies()
        self.lanes = np.zeros(0, dtype=np.intp)

    def route(self, multipliers: Floats, record: Record) -> Transportation | float:
        """Without flows, a bound: infinite if no flows are possible."""
        problem, customers = self.problem, self.balances
        self.highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(record.halted()))
        wanted = self._likely_lanes(multipliers[:customers])
        while True:
            self._add_deliveries(np.flatnonzero(wanted))
            self.highs.setOptionValue("time_limit", self.highs.getRunTime() + record.seconds_left())
            self.highs.run()
            state = self.highs.getModelStatus()
            missing = self.usable.copy()
            missing.flat[self.lanes] = False
            if state == _State.kInfeasible and missing.any():
                wanted = self._more_lanes(missing, multipliers[:customers])
                continue
            if state != _State.kOptimal:
                return math.inf if state == _State.kInfeasible else -math.inf
            solution = self.highs.getSolution()
            flows, duals = np.array(solution.col_value), np.array(solution.row_dual) * self.money
            worth = duals[:customers] - duals[self.balances : self.loads, None]
            worth += np.tensordot(duals[self.sides :], problem.side.deliveries, 1)
            gain = np.where(missing, worth - problem.rate, 0)
            wanted = gain > np.maximum(1e-7 * self.money, 0.7 * gain.max(axis=0))
            if wanted.any():
                continue
            if problem.may_fall_short or flows[:customers].max() <= SLACK:
                return self._solution(flows, duals, worth)
            nothing = np.zeros(customers)
            self.highs.changeColsBounds(customers, np.arange(customers), nothing, nothing)

    def _likely_lanes(self, multipliers: Floats) -> Mask:
        """Each DC's best customers at these multipliers, and each customer's best DCs."""
        if self.usable.sum() <= PARAMS.all_lanes_up_to:
            return self.usable
        problem, rows = self.problem, np.flatnonzero(self.region.opened)
        reduced = np.where(self.usable[rows], problem.rate[rows] - multipliers, problem.ceiling)
        order = reduced.argsort(axis=1)
        filled = np.take_along_axis(problem.room[rows], order, axis=1).cumsum(axis=1)
        last = (filled[:, :-1] < self.region.high[rows, None]).sum(axis=1)
        each = np.arange(len(rows))
        reduced -= np.minimum(reduced[each, order[each, last]], 0)[:, None]
        third = np.sort(reduced, axis=0)[min(2, len(rows) - 1)]
        likely = np.zeros_like(self.usable)
        likely[rows] = reduced <= np.maximum(third, 0)
        return likely & self.usable

    def _more_lanes(self, missing: Mask, multipliers: Floats) -> Mask:
        """For DCs short of their least load: about twice the lanes. All at once would be slow."""
        count = min(len(self.lanes) // int(self.region.opened.sum()), self.balances - 1)
        reduced = np.where(missing, self.problem.rate - multipliers, np.inf)
        last: Floats = np.partition(reduced, count, axis=1)[:, count, None]
        return missing & (reduced <= last)

    def _add(
        self, rows: list[Any], entries: list[Any], cost: Floats, high: Any, low: Any = 0.0
    ) -> None:
        count = len(cost)
        index, value = np.empty((count, len(rows)), np.int32), np.empty((count, len(rows)))
        for place, (row, entry) in enumerate(zip(rows, entries, strict=True)):
            index[:, place], value[:, place] = row, entry
        starts, zeros = np.arange(count, dtype=np.int32) * len(rows), np.zeros(count)
        edges = zeros + low, zeros + high
        self.highs.addCols(
            count, cost / self.money, *edges, index.size, starts, index.ravel(), value.ravel()
        )

    def _add_deliveries(self, lanes: Indexes) -> None:
        problem = self.problem
        dc, customer = np.divmod(lanes, self.balances)
        room = problem.room[dc, customer]
        rows = [customer, self.balances + dc, *self.side_rows]
        entries = [1.0, -1.0, *problem.side.deliveries[:, dc, customer]]
        high = np.where(room < problem.demand[customer], room, np.inf)
        self._add(rows, entries, problem.rate[dc, customer], high)
        self.lanes = np.r_[self.lanes, lanes]

    def _add_supplies(self) -> None:
        """A column for each edge of each lane's convex envelope."""
        problem = self.problem
        self.pieces = pieces = supply_pieces(problem, self.region)
        self.forced = problem.sole_plant & (self.region.low > SLACK)
        quantities = np.c_[pieces.low, pieces.high]
        costs = np.c_[pieces.at(pieces.low), pieces.at(pieces.high)]
        columns = []
        for start, end in pairwise([*pieces.lane_starts.tolist(), len(pieces)]):
            lane = pieces.dc[start], pieces.other[start]
            ends = quantities[start:end].ravel().tolist(), costs[start:end].ravel().tolist()
            points = sorted(zip(*ends, strict=True))
            corners = _lower_hull(points if self.forced[lane[0]] else [(0.0, 0.0), *points])
            least, cost = corners[0]
            if least:
                columns.append((*lane, cost / least, least, least))
            for (left, below), (right, above) in pairwise(corners):
                columns.append((*lane, (above - below) / (right - left), 0.0, right - left))
        table = np.array(columns).reshape(-1, 5).T
        self.edges = dc, plant = table[0].astype(np.intp), table[1].astype(np.intp)
        rows = [self.balances + dc, self.loads + dc, self.plants + plant, *self.side_rows]
        entries = [1.0, 1.0, 1.0, *problem.side.supplies[:, dc, plant]]
        self._add(rows, entries, table[2], table[4], table[3])

    def _solution(self, flows: Floats, duals: Floats, delivery_duals: Floats) -> Transportation:
        problem, pieces, opened = self.problem, self.pieces, self.region.opened
        first_lane = self.balances + len(self.edges[0])
        supplies, deliveries = np.zeros(problem.supplied.shape), np.zeros(problem.room.shape)
        np.add.at(supplies, self.edges, flows[self.balances : first_lane])
        deliveries.flat[self.lanes] = flows[first_lane:]

        at_dc = duals[self.balances : self.loads] + duals[self.loads : self.plants]
        worth = at_dc[:, None] + duals[self.plants : self.sides]
        worth += np.tensordot(duals[self.sides :], problem.side.supplies, 1)
        rate = worth[pieces.dc, pieces.other]
        net = np.minimum(*(pieces.at(end) - rate * end for end in (pieces.low, pieces.high)))
        floor = pieces.least_by_lane(net, worth.shape)
        floor = np.where(self.forced[:, None], floor, np.minimum(floor, 0))

        excess = np.zeros(len(problem.demand))
        excess[problem.part_loaded] = problem.excess[opened].min(axis=0, initial=np.inf)
        shipping = self.highs.getObjectiveValue() * self.money
        bound = float(shipping + problem.fixed[opened].sum() + excess.sum())
        return Transportation(bound, supplies, deliveries, worth, floor, delivery_duals, excess)


def _lower_hull(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """The corners of the convex envelope of sorted points."""
    hull: list[tuple[float, float]] = []
    for x, y in points:
        if hull and x - hull[-1][0] < 1e-9:
            x, y = hull[-1][0], min(y, hull.pop()[1])
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x0) < (y - y0) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    return hull

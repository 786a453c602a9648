"""The rest of the business as routing sees it, in the neighbourhood of one answer.

This only steers the search. Whatever it finds goes through the exact model, so a rule that is
missing here costs good rounds and never gives a wrong plan.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...network.tariffs.tariff import SLACK
from ..instance.arrays import Floats, Indexes, Mask
from ..instance.instance import Instance
from ..instance.pieces import Pieces
from ..mip.rules import Decisions, emissions_cap, service_share
from .choice import Answer
from .estimates import Estimates
from .tours import Tour

NOWHERE = -1


class SupplyCost:
    """What it costs to have a load at one origin, if the plants keep their shares of it."""

    def __init__(self, instance: Instance, origin: int, supplies: Floats) -> None:
        pieces = instance.inbound_pieces[instance.inbound_pieces.dc == origin]
        self.mix = np.zeros(len(supplies))
        if supplies.any():
            self.mix = supplies / supplies.sum()
        elif len(pieces):
            self.mix[
                pieces.other[(pieces.least_average + instance.making[pieces.other]).argmin()]
            ] = 1
        self._lanes = [
            (share, pieces[pieces.other == plant])
            for plant, share in enumerate(self.mix.tolist())
            if share > 0
        ]
        self._rate = float(self.mix @ instance.making + instance.handling[origin])
        self._months = instance.months
        self._known = {0.0: 0.0}
        tops = sum(pieces.high[pieces.other == plant].max() for plant in set(pieces.other.tolist()))
        self.most = float(min(instance.capacity[origin], tops))
        usual = float(supplies.sum()) or self.most
        self.average = self(usual) / usual if usual else 0.0
        self.is_linear = all(len(lane) == 1 and not lane.intercept[0] for _, lane in self._lanes)
        self.freight = self.average - self._months * self._rate  # its part in the average

    def __call__(self, load: float) -> float:
        if (cost := self._known.get(load)) is None:
            freight = sum(_freight(lane, share * load) for share, lane in self._lanes)
            cost = self._known[load] = self._months * (freight + self._rate * load)
        return cost


def _freight(lane: Pieces, load: float) -> float:
    """Beyond what the lane can carry, at the rate of the nearest load that it can."""
    if load <= SLACK:
        return 0.0
    nearest = np.minimum(np.maximum(load, lane.low), lane.high)
    off = np.abs(nearest - load)
    costs = (lane.intercept + lane.slope * nearest) * np.maximum(load / nearest, 1)
    return float(costs[off <= off.min() + SLACK].min())


@dataclass(frozen=True, eq=False)
class Prices:
    """A resource is an origin's load, for the first D, and then one sum that a rule limits.

    A customer that is on no round falls back on a carrier, or is lost.
    """

    demand: Floats  # [C]
    allowed: Mask  # [D, C]
    supply: dict[int, SupplyCost]  # for each open origin
    fallback: Floats  # [C] money; infinite for a customer that needs a round
    fallback_origin: Indexes  # [C]
    sums: Floats  # [sum, D, C] what a delivery adds, scaled to be like a load
    limit: Floats  # [resource]
    used: Floats  # [resource] by the answer

    def net_use(self, tour: Tour) -> list[tuple[int, float]]:
        """The resources that a round takes, less those that its stops' fallbacks would."""
        uses = {tour.origin: 0.0}
        for stop in tour.stops:
            load, other = self.demand.item(stop), self.fallback_origin.item(stop)
            uses[tour.origin] += load
            if other != NOWHERE:
                uses[other] = uses.get(other, 0.0) - load
            for number in range(len(self.sums)):
                saved = 0.0 if other == NOWHERE else self.sums.item(number, other, stop)
                added, resource = (
                    self.sums.item(number, tour.origin, stop),
                    len(self.allowed) + number,
                )
                uses[resource] = uses.get(resource, 0.0) + added - saved
        return list(uses.items())


def prices_near(estimates: Estimates, answer: Answer, keep_origins: bool = False) -> Prices:
    """With `keep_origins` every flow stays as it is, and only how it travels may change."""
    instance, solution = estimates.instance, answer.solution
    demand, sent = instance.demand, solution.deliveries
    origins = np.flatnonzero(solution.is_open).tolist()
    supply = {origin: SupplyCost(instance, origin, solution.supplies[origin]) for origin in origins}
    rate, limit = np.full(len(sent), np.inf), np.zeros(len(sent))
    for origin, cost in supply.items():
        rate[origin], limit[origin] = cost.average if cost.most else np.inf, cost.most
    on_round = np.zeros(len(demand), dtype=bool)
    on_round[[stop for tour in answer.tours for stop in tour.stops]] = True
    whole = (sent > 0) & (sent >= demand * (1 - 1e-9))
    lanes = np.isfinite(rate)[:, None] & (whole | (on_round & (sent > 0)) if keep_origins else True)
    at_origin = np.where(lanes, np.nan_to_num(rate, posinf=0)[:, None] * demand, np.inf)

    carrier = np.where(whole | (not keep_origins), estimates.whole_by_carrier, np.inf)
    carried = ~on_round & sent.any(axis=0)
    origin_of = np.where(carried, sent.argmax(axis=0), (carrier + at_origin).argmin(axis=0))
    by_customer = origin_of, np.arange(len(demand))
    fallback = np.where(carried, estimates.by_carrier[by_customer], carrier[by_customer])
    fallback[np.isinf(at_origin[by_customer])] = np.inf
    if instance.lost_sale_cost is not None and not keep_origins:
        loss = instance.lost_sale_cost * instance.months * demand
        worth_a_trip = loss > (estimates.fleet.alone + at_origin).min(axis=0)
        lost = ~sent.any(axis=0) | (on_round & ~worth_a_trip & (loss < fallback))
        fallback[lost], origin_of[lost] = loss[lost], NOWHERE
        lanes = lanes & ~(lost & worth_a_trip)  # lost for want of room, which no round can mend
    origin_of[np.isinf(fallback)] = NOWHERE

    sums, slack = ([], []) if keep_origins else _limited_sums(instance, answer, supply)
    return Prices(
        demand,
        lanes & estimates.fleet.within_reach & np.isfinite(estimates.fleet.full_loads_cost),
        supply,
        fallback,
        origin_of,
        np.reshape(sums, (len(sums), *sent.shape)),
        np.concatenate(
            [np.where(np.isfinite(rate) & (limit < instance.total_demand), limit, math.inf), slack]
        ),
        np.concatenate([sent.sum(axis=1), np.zeros(len(slack))]),
    )


def _limited_sums(
    instance: Instance, answer: Answer, supply: dict[int, SupplyCost]
) -> tuple[list[Floats], list[float]]:
    """Each sum's terms, and how far the answer is from its limit."""
    sums, slack, solution = [], [], answer.solution
    x = Decisions(solution.is_open * 1.0, solution.supplies, solution.deliveries)
    if rows := emissions_cap(instance, x):
        co2 = instance.outbound.co2.copy()
        for origin, cost in supply.items():
            co2[origin] += cost.mix @ instance.inbound.co2[origin]
        usual = float(co2[solution.is_open].sum()) / max(1, len(supply) * co2.shape[1]) or 1.0
        sums.append(co2 * instance.demand / usual)
        slack.append(max(0.0, float(rows.right - rows.left)) / usual)
    if rows := service_share(instance, x):
        sums.append((instance.service_share - instance.near) * instance.demand)
        slack.append(max(0.0, float(rows.left - rows.right)))
    return sums, slack

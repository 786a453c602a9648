"""Which sets of DCs are worth routing, and a first answer for each, by the estimates."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ..instance.arrays import Floats, Mask
from ..instance.pieces import Pieces
from ..mip.highs import QUICK, THOROUGH
from ..plan import OPTIMAL_GAP
from .choice import Answer, Choice, Column, priced
from .estimates import Estimates
from .params import Params
from .record import Record
from .tours import Tour

NEAREST = 3  # origins that a customer or a round may choose from, where there are many
ROUGH_GAP = 0.004  # the estimates are no better than this
ANY_PLAN_GAP = 0.05


class Location:
    def __init__(self, record: Record, estimates: Estimates, params: Params) -> None:
        self.record, self.estimates, self.params = record, estimates, params
        self.instance, self.fleet = record.instance, record.fleet
        # A relative gap would count costs that no choice of DCs can change.
        instance, nearest = self.instance, estimates.either_way.min(axis=0, initial=np.inf)
        deliveries = float(nearest[np.isfinite(nearest)].sum())
        rate = instance.making.min() + instance.handling.min() + (instance.lost_sale_cost or 0.0)
        goods = instance.months * instance.total_demand * float(rate)
        self.gap = ROUGH_GAP * deliveries / (deliveries + goods or 1.0)

    def ranked(self) -> Iterator[Answer]:
        """The best sets first, until the estimate's error could no longer explain the difference.

        Customers come in groups here and may be shared out, so these answers have no real rounds.
        """
        costs, columns = self.estimates.either_way, []
        for group in self.estimates.groups(self.params.most_groups):
            for origin, cost in enumerate(costs[:, group].sum(axis=1).tolist()):
                if cost < math.inf:
                    columns.append(Column(Tour(origin, tuple(group.tolist())), cost))
        choice = Choice(self.instance, columns, self.instance.outbound_pieces[:0], divisible=True)
        cutoff = math.inf
        affordable = max(3, self.params.most_raced // len(self.instance.demand))
        for _ in range(min(self.params.most_sets, affordable)):
            nodes = 3 * self.params.nodes
            sketch, _ = self.record.solve(choice, gap=self.gap / 2, nodes=nodes, cutoff=cutoff)
            if sketch is None:
                return
            cutoff = min(cutoff, sketch.value + self._error(sketch))
            yield sketch
            if self.record.halted():
                return
            choice.exclude(sketch.solution.is_open)

    def allocated(self, opened: Mask, used: Mask, known: Sequence[Tour]) -> Answer | None:
        """Each customer on one of the `known` rounds, on a trip of its own, or with carriers.

        The lanes `used` by a sketch leave little to decide, so they are tried alone first.
        """
        record, costs = self.record, self.estimates.by_round.copy()
        rounds = self.from_nearest(known, opened)
        on_one = list({stop for column in rounds for stop in column.tour.stops})
        costs[:, on_one] = np.maximum(costs, np.nan_to_num(self.fleet.alone, posinf=0))[:, on_one]
        used = used & opened[:, None] & np.isfinite(self.estimates.either_way)
        if self.instance.may_fall_short:  # too few lanes would then pass for lost sales
            used = used | opened[:, None]
        near = _cheapest(self.estimates.either_way, opened)
        gap = self.gap / 10 if known else self.gap
        for lanes, options in ((used | (near & ~used.any(axis=0)), QUICK), (used | near, THOROUGH)):
            columns = rounds + _single_stops(np.where(lanes, costs, np.inf))
            choice = Choice(self.instance, columns, self.carriers(lanes), opened)
            answer, _ = record.solve(choice, gap=gap, nodes=self.params.nodes, options=options)
            if answer or (record.best and record.halted()):
                return answer
        return None

    def relocated(self, answers: Sequence[Answer]) -> Answer | None:
        """A cheaper choice of DCs for these answers' rounds, which any origin may now drive."""
        anywhere, columns = ~self.instance.never_open, list[Column]()
        for answer in answers:
            if len(columns) < self.params.most_columns // 4:
                columns += self.from_nearest(answer.tours, anywhere)
        columns = priced(self.fleet, (column.tour for column in columns))
        used = np.any([answer.solution.deliveries for answer in answers], axis=0)
        choice = Choice(self.instance, columns, self.carriers(used))
        cutoff = answers[0].value * (1 - 1e-5)
        return self.record.solve(choice, nodes=self.params.nodes, cutoff=cutoff)[0]

    def allocated_anywhere(self, detours: bool = True) -> Answer | None:
        """With every lane that a round might serve, so that no answer here means no plan.

        Without `detours`, only those that a trip to one stop can, which is sure to be drivable.
        Emissions do not depend on the rounds, so for them the bound is true as well.
        """
        record, least_emissions = self.record, self.instance.goal == "emissions"
        costs = np.where(detours | np.isfinite(self.fleet.alone), self.estimates.by_round, np.inf)
        choice = Choice(self.instance, _single_stops(costs), self.instance.outbound_pieces)
        gap = (record.request.gap or OPTIMAL_GAP / 2) if least_emissions else ANY_PLAN_GAP
        answer, outcome = record.solve(choice, gap=gap, options=THOROUGH)
        exact = not (self.instance.may_fall_short and least_emissions)
        if detours and (outcome.status == "infeasible" or (least_emissions and exact and answer)):
            record.bound = max(outcome.bound, record.bound or 0.0)
        return answer

    def from_nearest(self, tours: Sequence[Tour], opened: Mask) -> list[Column]:
        """Each round from the open origins that suit it best, in parts where it no longer fits."""
        origins = np.flatnonzero(opened)
        moved: list[Tour] = []
        for tour in tours:
            choices = sorted(self.fleet.moved(tour, origins), key=self.fleet.length)[:NEAREST]
            for origin, stops in choices + [tour] * bool(opened[tour.origin]):
                moved += self.fleet.split(origin, stops)
        return priced(self.fleet, moved)

    def carriers(self, lanes: Mask, origins: Mask | None = None) -> Pieces:
        """The pieces of these lanes, and of these origins: all, or if too many, the likeliest."""
        pieces = self.instance.outbound_pieces
        if origins is not None:
            few = origins[pieces.dc].sum() <= self.params.most_carrier_pieces
            lanes = lanes | (
                origins[:, None] if few else _cheapest(self.estimates.by_carrier, origins)
            )
        return pieces[lanes[pieces.dc, pieces.other]]

    def _error(self, sketch: Answer) -> float:
        """With few rounds, one more or fewer is a large part of the cost."""
        sent, estimates = sketch.solution.deliveries, self.estimates
        lanes = np.nonzero(sent)
        shares = sent[lanes] / self.instance.demand[lanes[1]]
        rounds = float(shares @ (estimates.share_of_round + self.fleet.full_loads)[lanes])
        margin = self.params.estimate_margin + 0.6 / max(rounds, 0.1)
        return margin * float(shares @ estimates.either_way[lanes])


def _single_stops(costs: Floats) -> list[Column]:
    lanes = np.argwhere(np.isfinite(costs)).tolist()
    return [Column(Tour(origin, (stop,)), costs.item(origin, stop)) for origin, stop in lanes]


def _cheapest(costs: Floats, opened: Mask) -> Mask:
    ranks = np.where(opened[:, None], costs, np.inf).argsort(axis=0, kind="stable").argsort(axis=0)
    return (ranks < NEAREST) & opened[:, None]

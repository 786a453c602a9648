"""Sensitivity: the best plan at even steps of one figure."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from ...network.network import Network
from ...optimize.plan import Model, Plan
from ...optimize.request import Request
from ...text.messages import Message, counted, msg
from ...text.table import Cell, Chart, Heading, Table
from ..finding import Finding, SetNames, json_number, nothing_found, with_certainty
from ..options.room import Room, demand_room
from ..study import Study, is_quick, study_of
from .points import Point, close_calls, steadied
from .tipping import (
    MOST_CHANGES_TOLD,
    MOST_CLOSE_CALLS_TOLD,
    TippingPoints,
    no_plan_anywhere,
    tipping_points,
    what_then,
)
from .variation import Variation, change, steps


@dataclass(frozen=True)
class Sweep:
    """`ceiling` is the most growth in demand that any plan serves, where that is of interest.

    `awaited` holds the steps that are still being solved.
    """

    network: Network
    variation: Variation
    model: Model
    points: tuple[Point, ...]
    tipping: TippingPoints | None = None
    ceiling: Room | None = None
    awaited: tuple[float, ...] = ()

    @property
    def planned(self) -> list[Point]:
        return [point for point in self.points if point.plan.found]

    @property
    def proven(self) -> bool:
        return all(p.plan.proven for p in self.points) and (not self.tipping or self.tipping.proven)

    @property
    def names(self) -> SetNames:
        if self.tipping and self.tipping.found:
            return self.tipping.names
        nearest = min(self.planned, key=lambda point: abs(point.change), default=None)
        return SetNames(self.network, (nearest and nearest.open_dcs) or ())

    def to_dict(self) -> dict[str, Any]:
        points = [{**p.plan.to_dict(), "change": json_number(p.change)} for p in self.points]
        calls = [call.to_dict() for call in close_calls(self.points)]
        return {"points": points, "too_close": calls, "proven": self.proven}

    def finding(self) -> Finding:
        table = self._table()
        if not self.planned:
            worst = min(self.points, key=lambda point: (point.plan.proven, abs(point.change)))
            answer = msg("No plan exists at any of these steps.")
            if self.tipping and not self.tipping.found:
                answer = no_plan_anywhere()
            return replace(nothing_found(worst.plan, answer), tables=(table,))
        if not (self.tipping and self.tipping.found):
            return Finding(self._costs(), self._choices(), (table,), self.proven)
        tipping = self.tipping.finding()
        details = (*tipping.details, *self._ceiling(), self._costs())
        return Finding(tipping.answer, details, (*tipping.tables, table), self.proven)

    def _costs(self) -> Message:
        first, last = self.planned[0], self.planned[-1]
        figure, money = self.variation.phrase(self.network), self.network.money
        if first is last:
            return msg(
                "With a change of {at} in {figure}, the total cost is {cost}.",
                at=change(first.change),
                figure=figure,
                cost=money(first.plan.costs.total),
            )
        return msg(
            "As {figure} goes from {low} to {high}, the total cost goes from {first} to {last}.",
            figure=figure,
            low=change(first.change),
            high=change(last.change),
            first=money(first.plan.costs.total, short=True),
            last=money(last.plan.costs.total, short=True),
        )

    def _choices(self) -> tuple[Message, ...]:
        sets = list(dict.fromkeys(point.open_dcs for point in self.planned))
        told = [msg("{count} different sets of DCs are best along the way.", count=len(sets))]
        if len(sets) == 1:
            told = [msg("At every step the best choice is {dcs}.", dcs=self.names(sets[0]))]
        elif len(turns := self._turns()) <= MOST_CHANGES_TOLD:
            told = turns
        calls = close_calls(self.points)[:MOST_CLOSE_CALLS_TOLD]
        told += [call.sentence(self.names) for call in calls]
        if without := sum(point.plan.status == "infeasible" for point in self.points):
            told.append(
                counted("{count} step has no plan.", "{count} steps have no plan.", without)
            )
        return tuple(told)

    def _turns(self) -> list[Message]:
        """The best DCs at the first step, and at each step where they differ from the last."""
        planned = self.planned
        turns = [planned[0], *(b for a, b in pairwise(planned) if a.open_dcs != b.open_dcs)]
        sides = (msg("From {at}", at=change(point.change)) for point in turns)
        return [what_then(s, p.open_dcs, self.names) for s, p in zip(sides, turns, strict=True)]

    def _ceiling(self) -> tuple[Message, ...]:
        room = self.ceiling
        if not room or not room.exact or not self.points[-1].change < room.percent < 1000:
            return ()
        if self.tipping and self.tipping.stretches[-1].open_dcs is None:
            return ()
        side = msg("Above {at}", at=change(room.percent))
        return (what_then(side, None, self.names),)

    def _table(self) -> Table:
        names, rows = self.names, list[tuple[Cell, ...]]()
        for point in self.points:
            costs = point.plan.costs
            if point.plan.found:
                figures = (costs.total, costs.investment, costs.monthly)
                rows.append((point.change, names(point.open_dcs), *figures))
            else:
                why = msg("No plan") if point.plan.proven else msg("None found in time")
                rows.append((point.change, why, None, None, None))
        figure = self.variation.phrase(self.network)
        headings = (
            Heading(msg("Change in {figure}", figure=figure), "change"),
            Heading(msg("Best DCs")),
            Heading(msg("Total cost"), "money"),
            Heading(msg("Investment"), "money"),
            Heading(msg("Cost a month"), "money"),
        )
        notes = names.notes([point.open_dcs for point in self.points])
        if self.model == "published":
            notes += (msg("These costs are the published model's, not the contract's."),)
        title = msg("Cost as {figure} changes", figure=figure)
        currency = self.network.settings.currency
        table = Table(title, headings, tuple(rows), currency, notes, Chart("line", 0, (2,)))
        return with_certainty(table, [point.plan for point in self.points])


def sweep(
    network: Network,
    variation: Variation,
    low: float,
    high: float,
    step: float,
    model: Model = "exact",
    study: Study | None = None,
) -> Sweep:
    study, changes = study_of(network, study), steps(low, high, step)
    networks = [variation.applied(network, x) for x in changes]

    def so_far(plans: Mapping[int, Plan]) -> Sweep:
        points = (Point.of(changes[n], networks[n], plans[n]) for n in sorted(plans))
        awaited = (x for n, x in enumerate(changes) if n not in plans)
        return Sweep(network, variation, model, tuple(points), awaited=tuple(awaited))

    study.expect(len(changes) + len(changes) // 5)  # some steps are tried again with other DCs
    requests = [Request(changed, model) for changed in networks]
    plans = study.solve(requests, draft=None if is_quick(network) else so_far)
    points = steadied(list(map(Point.of, changes, networks, plans)), model, study)
    return Sweep(network, variation, model, tuple(points))


def with_tipping_points(result: Sweep, high: float, study: Study | None = None) -> Sweep:
    """Also find just where the answer changes, from the first step up to `high`."""
    network, variation, low = result.network, result.variation, result.points[0].change
    if low == high:
        return result
    tipping = tipping_points(network, variation, low, high, result.model, study)
    whole_demand = variation == Variation("demand") and result.model == "exact"
    return replace(result, tipping=tipping, ceiling=demand_room(network) if whole_demand else None)


def paper_sweeps(network: Network, model: Model, study: Study | None = None) -> list[Sweep]:
    """The paper's two charts."""
    variations = (Variation("investment"), Variation("demand"))
    return [sweep(network, v, *v.usual_range, model, study) for v in variations]

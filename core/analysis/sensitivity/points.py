"""The best DCs at points of a range, where they change only when others are really cheaper."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from ...network.changes import with_open_dcs
from ...network.network import Network
from ...optimize.plan import OPTIMAL_GAP, Model, Plan
from ...optimize.request import Request
from ...reports.noise import beats, cheaper, too_close
from ...text.messages import Message, msg
from ..finding import DCSet, SetNames, json_number
from ..study import Study, working_dcs
from .variation import change


@dataclass(frozen=True)
class Point:
    """`open_dcs` is None without a plan. The search could not tell them from those `close_to`.

    `tried` holds the other sets of DCs that have been solved at this point.
    """

    change: float
    network: Network
    plan: Plan
    open_dcs: DCSet | None
    close_to: DCSet | None = None
    tried: frozenset[DCSet | None] = frozenset()

    @classmethod
    def of(cls, change: float, network: Network, plan: Plan) -> "Point":
        return cls(change, network, plan, working_dcs(network, plan) if plan.found else None)


@dataclass(frozen=True)
class CloseCall:
    """From `low` to `high`, the search cannot tell the `other` DCs from those shown as best."""

    low: float
    high: float
    other: DCSet

    def to_dict(self) -> dict[str, Any]:
        low, high = (json_number(round(x, 4)) for x in (self.low, self.high))
        return {"from": low, "to": high, "open_dcs": list(self.other)}

    def sentence(self, names: SetNames) -> Message:
        low, high = (change(round(x, 1)) for x in (self.low, self.high))
        where = msg("At {at}", at=low)
        if low != high:
            where = msg("From {low} to {high}", low=low, high=high)
        return msg(
            "{where} it is too close to call: with {dcs} the cost is about the same.",
            where=where,
            dcs=names(self.other),
        )


def close_calls(points: Sequence[Point]) -> tuple[CloseCall, ...]:
    runs = ((other, list(run)) for other, run in groupby(points, lambda point: point.close_to))
    return tuple(CloseCall(r[0].change, r[-1].change, ids) for ids, r in runs if ids is not None)


def challenged(
    contests: Sequence[tuple[Point, Point]], model: Model, study: Study, *, exactly: bool = False
) -> list[Point]:
    """Each (point, holder) as it stands once the holder's DCs have been tried at the point."""
    requests = [
        Request(with_open_dcs(point.network, holder.open_dcs or ()), model, start=holder.plan)
        for point, holder in contests
    ]
    rivals = study.solve_exactly(requests) if exactly else study.solve(requests)
    return [_winner(*contest, rival) for contest, rival in zip(contests, rivals, strict=True)]


def _winner(point: Point, holder: Point, rival: Plan) -> Point:
    plan, point = point.plan, replace(point, tried=point.tried | {point.open_dcs, holder.open_dcs})
    if beats(plan, rival) or (plan.proven and cheaper(plan.costs.total, rival.costs.total)):
        return point
    # The rival's own proof holds only among plans with its DCs.
    total = rival.costs.total
    gap = None if plan.bound is None else max(0.0, 1 - plan.bound / total) if total else 0.0
    proven = plan.proven and gap is not None and gap <= OPTIMAL_GAP
    kept = replace(rival, status="optimal" if proven else "feasible", bound=plan.bound, gap=gap)
    close_to = point.open_dcs if too_close(plan, rival) else None
    return replace(point, plan=kept, open_dcs=holder.open_dcs, close_to=close_to)


def steadied(
    points: Sequence[Point], model: Model, study: Study, *, ties_too: bool = False
) -> list[Point]:
    """Going outwards from today's figures, DCs stay the best until they are clearly beaten.

    The points are in order of their change. Proven ones are tried only with `ties_too`.
    """
    points = list(points)
    planned = [n for n, point in enumerate(points) if point.plan.found]
    home = min(planned, key=lambda n: abs(points[n].change), default=0)
    inward = {n: n - 1 if n > home else n + 1 for n in planned if n != home}
    while pairs := [
        (n, inner)
        for n, inner in inward.items()
        if points[inner].open_dcs not in (None, points[n].open_dcs, *points[n].tried)
        and (ties_too or not points[n].plan.proven)
    ]:
        contests = [(points[n], points[inner]) for n, inner in pairs]
        winners = challenged(contests, model, study, exactly=ties_too)
        for (n, _), winner in zip(pairs, winners, strict=True):
            points[n] = winner
    return points

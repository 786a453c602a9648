"""The best DCs at points of a range, where they change only when others are really cheaper."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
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

    `tried` gathers the plan for each set of DCs solved at this point, the search's own first.
    """

    change: float
    network: Network
    plan: Plan
    open_dcs: DCSet | None
    tried: dict[DCSet | None, Plan] = field(compare=False)
    close_to: DCSet | None = None

    @classmethod
    def of(cls, change: float, network: Network, plan: Plan) -> "Point":
        open_dcs = working_dcs(network, plan) if plan.found else None
        return cls(change, network, plan, open_dcs, {open_dcs: plan})

    def against(self, held: DCSet | None) -> "Point":
        """With the `held` DCs if they were tried here and not beaten; else as the search had it."""
        own, plan = next(iter(self.tried.items()))
        rival = self.tried.get(held, plan)
        dearer = plan.proven and cheaper(plan.costs.total, rival.costs.total)
        if rival is plan or dearer or beats(plan, rival):
            return replace(self, plan=plan, open_dcs=own, close_to=None)
        # The rival's own proof holds only among plans with its DCs.
        total = rival.costs.total
        gap = None if plan.bound is None else max(0.0, 1 - plan.bound / total) if total else 0.0
        proven = plan.proven and gap is not None and gap <= OPTIMAL_GAP
        kept = replace(rival, status="optimal" if proven else "feasible", bound=plan.bound, gap=gap)
        return replace(
            self, plan=kept, open_dcs=held, close_to=own if too_close(plan, rival) else None
        )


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


def challenge(
    contests: Sequence[tuple[Point, Point]], model: Model, study: Study, *, exactly: bool = False
) -> None:
    """For each (point, holder), try the holder's DCs at the point."""
    requests = [
        Request(with_open_dcs(point.network, holder.open_dcs or ()), model, start=holder.plan)
        for point, holder in contests
    ]
    rivals = study.solve_exactly(requests) if exactly else study.solve(requests)
    for (point, holder), rival in zip(contests, rivals, strict=True):
        point.tried[holder.open_dcs] = rival


def steadied(
    points: Sequence[Point], model: Model, study: Study, *, ties_too: bool = False
) -> list[Point]:
    """Going outwards from today's figures, DCs stay the best until they are clearly beaten.

    The points are in order of their change. Proven ones are challenged only with `ties_too`.
    """
    points = list(points)
    planned = [n for n, point in enumerate(points) if point.plan.found]
    home = min(planned, key=lambda n: abs(points[n].change), default=0)
    outwards = sorted((n for n in planned if n != home), key=lambda n: abs(n - home))
    while True:
        contests = []
        for n in outwards:
            holder = points[n - 1 if n > home else n + 1]
            point = points[n] = points[n].against(holder.open_dcs)
            if holder.open_dcs not in (None, *point.tried) and (ties_too or not point.plan.proven):
                contests.append((point, holder))
        if not contests:
            return points
        challenge(contests, model, study, exactly=ties_too)

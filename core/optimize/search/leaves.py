"""Work on one decided set of DCs: its routing first, then the exact model on a shortlist."""

import math
from dataclasses import dataclass, field, replace

import pyomo.environ as pyo

from ...network.tariffs.tariff import SLACK
from ..instance.arrays import Floats, Mask
from ..instance.instance import Solution
from ..mip.highs import QUICK, THOROUGH, Options
from ..mip.model import build_model
from ..mip.rules import may_open
from .problem import Problem
from .record import EXACT, Record
from .region import Region
from .routing import Router, Routing
from .shortlist import shortlist

FIRST_SHORTLIST = 30
GROWTH = 4


@dataclass(order=True)
class Node:
    """A region and a bound on its plans. A leaf has every DC decided."""

    bound: float
    region: Region = field(compare=False)
    prices: Floats = field(compare=False)
    is_leaf: bool = field(default=False, compare=False)


@dataclass
class Effort:
    """What is known of one leaf, and the size, seconds and options of its next exact solve."""

    region: Region
    bound: float
    size: int
    seconds: float
    solves: int = 0
    options: Options = field(default_factory=lambda: QUICK)


class Leaves:
    def __init__(self, problem: Problem, record: Record) -> None:
        self.problem, self.record = problem, record
        self.efforts: dict[bytes, list[Effort]] = {}
        self.solved = 0

    @property
    def cutoff(self) -> float:
        return min(self.record.value * (1 - EXACT), self.problem.ceiling)

    def is_new(self, region: Region) -> bool:
        efforts = self.efforts.get(region.opened.tobytes(), [])
        return not any(e.region.contains(region) and region.contains(e.region) for e in efforts)

    def route(self, leaf: Node) -> Routing | None:
        """Raise the leaf's bound and offer its plan. None if it can hold no better one."""
        problem, region, effort = self.problem, leaf.region, self._effort(leaf)
        too_small = region.high[region.opened].sum() < problem.must_ship - 1e-6
        if too_small or not may_open(problem.instance, region.opened):
            self._raise(leaf, math.inf)
        self._raise(leaf, effort.bound)
        if leaf.bound >= self.cutoff:
            return None
        routing = Router(problem, region).route(leaf.prices, self.record)
        bound = routing.bound if isinstance(routing, Routing) else routing
        self.record.check_bound(bound, region)
        self._raise(leaf, bound)
        if not isinstance(routing, Routing) or leaf.bound >= self.cutoff:
            return None
        self._offer(region.opened, routing)
        self.record.check_bound(bound, region)
        return routing if leaf.bound < self.cutoff else None

    def advance(self, leaf: Node, rival: float) -> None:
        """The next step on a leaf, unless a cheap one lifts its bound past `rival`."""
        self._raise(leaf, self._effort(leaf).bound)
        routing = self.route(leaf) if leaf.bound <= rival else None
        if routing and leaf.bound <= rival and not self.record.proven:
            self._solve(leaf, routing)

    def _solve(self, leaf: Node, routing: Routing) -> None:
        record, effort = self.record, self._effort(leaf)
        cutoff = min(self.cutoff, record.value * (1 - 0.95 * record.gap))
        if leaf.bound >= cutoff:
            return
        with record.building():
            problem, region = self.problem, leaf.region
            inbound, outbound, left_out = shortlist(problem, region, routing, cutoff, effort.size)
            loaded = region.opened & problem.sole_plant & (region.low > SLACK)
            model = build_model(problem.instance, inbound, outbound, supplied=loaded)
            for variable, is_open in zip(model.x.is_open.variables, region.opened, strict=True):
                variable.fix(int(is_open))
            if problem.whole_by_itself:
                model.pyomo.inbound.units.domain = pyo.NonNegativeReals
                model.pyomo.outbound.units.domain = pyo.NonNegativeReals
        # A solve that is cut short starts again from nothing, so the last one gets all the time.
        seconds = effort.seconds if effort.seconds < record.seconds_left() / 2 else math.inf
        outcome = record.solve(model, cutoff if record.best else math.inf, seconds, effort.options)
        record.check_bound(routing.bound, region)
        self.solved += not effort.solves
        effort.solves += 1
        finished = outcome.status in ("optimal", "infeasible")
        exhausted = finished and left_out >= cutoff and record.gap == EXACT
        self._raise(leaf, math.inf if exhausted else min(outcome.bound, left_out, cutoff))
        if finished or outcome.bound >= left_out:
            effort.size *= GROWTH
        else:
            effort.seconds *= GROWTH
            effort.options = THOROUGH

    def _effort(self, leaf: Node) -> Effort:
        """A new leaf carries on from those that contain it."""
        region, limit = leaf.region, self.record.request.time_limit
        efforts = self.efforts.setdefault(region.opened.tobytes(), [])
        wider = [effort for effort in efforts if effort.region.contains(region)]
        for effort in wider:
            if region.contains(effort.region):
                return effort
        first = Effort(region, 0.0, FIRST_SHORTLIST, min(max(1.0, limit / 30), 4.0))
        efforts.append(replace(max([first, *wider], key=lambda e: e.bound), region=region))
        return efforts[-1]

    def _raise(self, leaf: Node, bound: float) -> None:
        effort = self._effort(leaf)
        leaf.bound = effort.bound = max(leaf.bound, effort.bound, bound)

    def _offer(self, opened: Mask, routing: Routing) -> None:
        supplies, deliveries = routing.supplies.round(9), routing.deliveries.round(9)
        if self.problem.cost_of(opened, supplies, deliveries) < self.cutoff:
            self.record.offer(Solution(opened, supplies, deliveries))

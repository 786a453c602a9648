"""Work on one decided set of DCs: its transportation LP, then the exact model on a core."""

import math
from dataclasses import dataclass, field, replace

import pyomo.environ as pyo

from ...network.tariffs.tariff import SLACK
from ..instance.arrays import Floats
from ..instance.instance import Solution
from ..mip.highs import QUICK, THOROUGH, Options
from ..mip.model import build_model
from ..mip.rules import may_open
from .assignment import whole_customers
from .core_problem import core_pieces
from .params import PARAMS
from .problem import Problem
from .record import EXACT, Record
from .region import Region
from .transportation import Transportation, TransportationLP


@dataclass
class Node:
    """A region and a bound on its plans. A leaf has every DC decided."""

    bound: float
    region: Region
    multipliers: Floats
    is_leaf: bool = False


@dataclass
class LeafState:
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
        self.states: dict[bytes, list[LeafState]] = {}
        self.solved = 0

    @property
    def cutoff(self) -> float:
        return min(self.record.value * (1 - EXACT), self.problem.ceiling)

    def is_new(self, region: Region) -> bool:
        states = self.states.get(region.opened.tobytes(), [])
        return not any(e.region.contains(region) and region.contains(e.region) for e in states)

    def route(self, leaf: Node) -> Transportation | None:
        """Raise the leaf's bound and offer its plan. None if it can hold no better one."""
        problem, region, state = self.problem, leaf.region, self._state(leaf)
        too_small = region.high[region.opened].sum() < problem.must_ship - 1e-6
        if too_small or not may_open(problem.instance, region.opened):
            self._raise(leaf, math.inf)
        self._raise(leaf, state.bound)
        if leaf.bound >= self.cutoff:
            return None
        flows = TransportationLP(problem, region).route(leaf.multipliers, self.record)
        bound = flows.bound if isinstance(flows, Transportation) else flows
        self.record.check_bound(bound, region)
        self._raise(leaf, bound)
        if not isinstance(flows, Transportation) or leaf.bound >= self.cutoff:
            return None
        self._offer(region, flows)
        self.record.check_bound(bound, region)
        return flows if leaf.bound < self.cutoff else None

    def advance(self, leaf: Node, rival: float, most_seconds: float) -> None:
        """The next step on a leaf, unless a cheap one lifts its bound past `rival`."""
        self._raise(leaf, self._state(leaf).bound)
        flows = self.route(leaf) if leaf.bound <= rival else None
        if flows and leaf.bound <= rival and not self.record.proven:
            self._solve(leaf, flows, most_seconds)

    def _solve(self, leaf: Node, flows: Transportation, most_seconds: float) -> None:
        record, state = self.record, self._state(leaf)
        cutoff = min(self.cutoff, record.value * (1 - 0.95 * record.gap))
        if leaf.bound >= cutoff:
            return
        with record.building():
            problem, region = self.problem, leaf.region
            inbound, outbound, left_out = core_pieces(problem, region, flows, cutoff, state.size)
            loaded = region.opened & problem.sole_plant & (region.low > SLACK)
            model = build_model(problem.instance, inbound, outbound, supplied=loaded)
            if problem.whole_by_itself:
                model.pyomo.inbound.units.domain = pyo.NonNegativeReals
                model.pyomo.outbound.units.domain = pyo.NonNegativeReals
        # A solve that is cut short starts again from nothing, so the last one gets all the time.
        seconds = state.seconds if state.seconds < record.seconds_left() / 2 else math.inf
        seconds, limit = min(seconds, most_seconds), cutoff if record.best else math.inf
        outcome = record.solve(model, limit, seconds, state.options, opened=region.opened)
        record.check_bound(flows.bound, region)
        self.solved += not state.solves
        state.solves += 1
        finished = outcome.status in ("optimal", "infeasible")
        exhausted = finished and left_out >= cutoff and record.gap == EXACT
        self._raise(leaf, math.inf if exhausted else min(outcome.bound, left_out, cutoff))
        if finished or outcome.bound >= left_out:
            state.size *= PARAMS.core_growth
        else:
            state.seconds *= PARAMS.core_growth
            state.options = THOROUGH

    def _state(self, leaf: Node) -> LeafState:
        """A new leaf carries on from those that contain it."""
        region, limit = leaf.region, self.record.request.time_limit
        states = self.states.setdefault(region.opened.tobytes(), [])
        wider = [state for state in states if state.region.contains(region)]
        for state in wider:
            if region.contains(state.region):
                return state
        size = PARAMS.whole_core_size if self.problem.all_or_nothing else PARAMS.first_core_size
        first = LeafState(region, 0.0, size, min(max(1.0, limit / 30), 4.0))
        states.append(replace(max([first, *wider], key=lambda e: e.bound), region=region))
        return states[-1]

    def _raise(self, leaf: Node, bound: float) -> None:
        state = self._state(leaf)
        leaf.bound = state.bound = max(leaf.bound, state.bound, bound)

    def _offer(self, region: Region, flows: Transportation) -> None:
        problem = self.problem
        plan: Solution | None = Solution(
            region.opened, flows.supplies.round(9), flows.deliveries.round(9)
        )
        if problem.all_or_nothing:
            plan = whole_customers(problem, region, flows)
        if plan and problem.cost_of(plan.is_open, plan.supplies, plan.deliveries) < self.cutoff:
            self.record.offer(plan)

"""Branch and bound on which DCs open, always on the region with the lowest bound."""

import heapq
import math

import numpy as np

from ...network.tariffs.tariff import SLACK
from ..instance.arrays import Floats, Mask
from ..instance.instance import Solution
from ..mip import rules
from .ascent import Ascent
from .leaves import Leaves, Node
from .problem import Problem
from .record import Record
from .region import Region
from .relaxation import Relaxation
from .suggest import in_chosen_modes, suggest

ROOT_ROUNDS = (15, *[40] * 20)
NODE_STEPS = 25
LEAST_DOUBT_ON_LOAD = 0.1
POOR_GAP = 0.02
MOST_PIECES_FOR_THE_WHOLE_MODEL = 20_000
LEAVES_BEFORE_THE_WHOLE_MODEL = 50


class Tree:
    def __init__(self, problem: Problem, record: Record) -> None:
        self.problem, self.record = problem, record
        self.leaves = Leaves(problem, record)
        self.nodes: list[Node] = []
        self.hopefuls: list[Node] = []  # sets that were routed, and may hold a better plan
        self.seconds_polishing = 0.0

    def search(self) -> None:
        record, patience = self.record, 1
        self._plant_root()
        while True:
            # The best plan's own region may have been settled, and then it is not among the nodes.
            least = self._least_bound()
            record.raise_bound(record.value if least >= self.leaves.cutoff else least)
            if record.halted() or record.is_finished():
                return
            if self.hopefuls and self.seconds_polishing < self._seconds_to_polish():
                self._polish()
            elif self._is_struggling(patience):
                record.solve_whole(2 * record.elapsed)
                patience *= 8
            else:
                self._expand(heapq.heappop(self.nodes))

    def _is_struggling(self, patience: int) -> bool:
        """Where many sets cost much the same, or the bound is poor, HiGHS may do better alone."""
        record, pieces = self.record, len(self.problem.outbound) + len(self.problem.inbound)
        overdue = record.elapsed > patience * (0.3 + pieces / 2000)
        return pieces <= MOST_PIECES_FOR_THE_WHOLE_MODEL and (
            self.leaves.solved >= patience * LEAVES_BEFORE_THE_WHOLE_MODEL
            or (overdue and record.bound < (1 - POOR_GAP) * record.value)
        )

    def _seconds_to_polish(self) -> float:
        """A fifth of the time, except at first: a small search is over sooner without it."""
        return 0.2 * (self.record.elapsed - 0.3)

    def _least_bound(self) -> float:
        return self.nodes[0].bound if self.nodes else math.inf

    def _keep(self, node: Node) -> None:
        if node.bound < self.leaves.cutoff:
            heapq.heappush(self.nodes, node)

    def _plant_root(self) -> None:
        problem, instance = self.problem, self.problem.instance
        opened, closed = instance.always_open, instance.never_open
        if rules.no_rules_but(instance, *rules.KEPT_BY_OPENING_MORE, rules.emissions_cap):
            harmless = (problem.dc_co2 == 0) | (instance.max_emissions is None)
            opened = opened | ((problem.fixed == 0) & harmless & ~closed)
        region = Region.within(opened, closed, problem.capacity)
        root = Node(0.0, region, np.zeros(len(problem.demand)))
        if not closed.all():
            self._ascend_root(root)
        if not self.record.best and root.bound < self.leaves.cutoff:
            self._try(self._only(~closed), root.prices)  # dear, but the likeliest to meet the rules
        self._keep(root)

    def _ascend_root(self, root: Node) -> None:
        """In rounds, each of which suggests a set of DCs, until the bound stalls."""
        record, relaxation = self.record, Relaxation(self.problem, root.region)
        ascent = Ascent(relaxation, relaxation.first_prices())
        root.prices = ascent.best.prices
        record.raise_bound(ascent.best.bound)
        if record.start:
            self._start_from(record.start, root)
        for steps in ROOT_ROUNDS:
            before = ascent.best.bound
            promising = self._climb(root, ascent, steps)
            record.raise_bound(root.bound)
            if not promising:
                return
            self._try_suggestion(root, ascent)
            if self.hopefuls and not record.best:
                self._polish()
            to_gain = min(record.value - root.bound, 0.05 * root.bound)
            if ascent.best.bound - before <= 0.02 * to_gain or record.proven or record.halted():
                return

    def _climb(self, node: Node, ascent: Ascent, steps: int) -> bool:
        """Raise a node's bound, and say whether it may still hold a better plan."""
        point = ascent.climb(steps, self.leaves.cutoff, self.record.halted)
        self.record.check_bound(point.bound, node.region)
        node.bound, node.prices = max(node.bound, point.bound), point.prices
        return node.bound < self.leaves.cutoff

    def _try_suggestion(self, node: Node, ascent: Ascent) -> None:
        problem, relaxation, point = self.problem, ascent.relaxation, ascent.best
        if self.record.halted():
            return
        # Whole customers are hard to pack into DCs that only just hold them.
        packing = problem.all_or_nothing and not self.record.best
        opened = suggest(relaxation, point, problem.demand.max() if packing else 0.0)
        if opened is None:
            node.bound = math.inf
            return
        self._try(in_chosen_modes(relaxation, point, opened), point.prices)
        if not self.record.best:
            self._try(self._only(opened), point.prices)

    def _start_from(self, start: Solution, root: Node) -> None:
        """A neighbour's flows if they still fit, and its DCs in any case."""
        self.record.offer(start)
        opened = (start.is_open | root.region.opened) & ~root.region.closed
        self._try(self._only(opened), root.prices)

    def _expand(self, node: Node) -> None:
        if node.is_leaf or node.region.closed.all():
            self.leaves.advance(node, self._least_bound())
            self._keep(node)
            return
        relaxation = Relaxation(self.problem, node.region)
        ascent = Ascent(relaxation, [node.prices])
        if self._climb(node, ascent, NODE_STEPS):
            self._try_suggestion(node, ascent)
        if node.bound >= self.leaves.cutoff:
            return
        node.region, if_shut, if_open = relaxation.narrowed(ascent.best, self.leaves.cutoff)
        split = _most_doubtful(ascent, node.region)
        if split is None:
            node.is_leaf = True
            self._keep(node)
            return
        dc, load = split
        bounds = if_open[dc], node.bound if load else if_shut[dc]
        for region, bound in zip(node.region.split(dc, load), bounds, strict=True):
            self._keep(Node(max(node.bound, float(bound)), region, node.prices))

    def _only(self, opened: Mask) -> Region:
        return Region.within(opened, ~opened, self.problem.capacity).holding(self.problem.must_ship)

    def _try(self, region: Region, prices: Floats) -> None:
        if self.leaves.is_new(region):
            leaf = Node(0.0, region, prices, is_leaf=True)
            if self.leaves.route(leaf):
                heapq.heappush(self.hopefuls, leaf)

    def _polish(self) -> None:
        """Solve the most promising set exactly, for a better plan rather than a better bound."""
        began, leaf = self.record.elapsed, heapq.heappop(self.hopefuls)
        for _ in range(3):  # a short list of lanes may hold no plan at all
            self.leaves.advance(leaf, math.inf)
            if self.record.best or self.record.halted():
                break
        self.seconds_polishing += self.record.elapsed - began


def _most_doubtful(ascent: Ascent, region: Region) -> tuple[int, float] | None:
    """The DC and the load (0 for opening at all) on which the relaxation wavered most."""
    relaxation, rows = ascent.relaxation, ascent.relaxation.rows
    starts = relaxation.problem.modes.low[rows]
    reached = (ascent.usage[:, None, :] * (starts[:, None, :] >= starts[:, :, None])).sum(axis=2)
    used = ascent.usage.sum(axis=1, keepdims=True)
    inside = (region.low[rows, None] + SLACK < starts) & (starts <= region.high[rows, None])
    inside &= (starts < region.below[rows, None]) & ~region.closed[rows, None]
    on_load = np.minimum(reached, used - reached)
    on_load = np.where(inside & (on_load > LEAST_DOUBT_ON_LOAD), on_load / 2, 0)
    on_opening = (np.minimum(used, 1 - used) + 0.01 * used + 1e-3) * region.free[rows, None]
    doubt = np.c_[on_opening, on_load] * (region.high[rows, None] + SLACK)
    row, column = np.unravel_index(doubt.argmax(), doubt.shape)
    if doubt[row, column] <= 0:
        return None
    return int(rows[row]), float(starts[row, column - 1]) if column else 0.0

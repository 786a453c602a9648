"""Best-first branch and bound on which DCs open and on their loads, with Lagrangian bounds.

For plain capacitated location, see Görtz and Klose (2012), "A simple but usually fast
branch-and-bound algorithm for the capacitated facility location problem", INFORMS Journal on
Computing 24.
"""

import math
from dataclasses import replace

import numpy as np

from ...network.tariffs.tariff import SLACK
from ..instance.arrays import Floats, Mask
from ..instance.instance import Solution
from ..mip import rules
from .frontier import Frontier
from .heuristic import in_chosen_segments, open_set
from .leaves import Leaves, Node
from .params import PARAMS
from .problem import Problem
from .record import Record
from .region import Region
from .relaxation import Relaxation
from .volume import VolumeAlgorithm


class Tree:
    """While it `is_sharing` the time with a better method, its exact solves are kept short."""

    def __init__(self, problem: Problem, record: Record) -> None:
        self.problem, self.record, instance = problem, record, problem.instance
        self.leaves = Leaves(problem, record)
        self.nodes: Frontier[Node] = Frontier()
        self.candidates: Frontier[Node] = Frontier()  # sets that may hold a better plan
        self.seconds_improving, self.patience, self.is_sharing = 0.0, 1, False
        opened, closed = instance.always_open, instance.never_open
        if rules.no_rules_but(instance, *rules.KEPT_BY_OPENING_MORE, rules.emissions_cap):
            harmless = (instance.dc_co2 == 0) | (instance.max_emissions is None)
            opened = opened | ((problem.fixed == 0) & harmless & ~closed)
        self.root = self.propagated(Region.within(opened, closed, problem.capacity))
        self.multipliers = np.zeros(len(problem.demand))  # the root's, once it is solved

    @property
    def bound(self) -> float:
        # The best plan's own region may have been settled, and then it is not among the nodes.
        least = self.nodes.bound
        return self.record.value if least >= self.leaves.cutoff else least

    def solve_root(self) -> None:
        root = Node(0.0, self.root, self.multipliers)
        if not self.root.closed.all():
            self._bound_root(root)
        if not self.record.best and root.bound < self.leaves.cutoff:
            # Dear, but the likeliest to meet the rules.
            self._try(self._only(~self.root.closed), root.multipliers)
        self._keep(root)
        self.multipliers = root.multipliers
        self.record.raise_bound(self.bound)

    def step(self) -> bool:
        """False if there is nothing to do until another thread is done."""
        record = self.record
        if self.candidates.next_bound < record.target and self._has_time_to_improve():
            self._improve()
        elif self._is_stalling():
            self.patience *= 8
            record.solve_whole(2 * record.elapsed)
        elif self.nodes.next_bound < min(record.target, self.leaves.cutoff):
            with self.nodes.take() as node:
                if node:
                    self._expand(node)
        else:
            record.raise_bound(self.bound)
            return False
        record.raise_bound(self.bound)
        return True

    def _is_stalling(self) -> bool:
        record, pieces = self.record, len(self.problem.outbound) + len(self.problem.inbound)
        overdue = record.elapsed > self.patience * (0.3 + pieces / 2000)
        return (
            pieces <= PARAMS.most_pieces_in_whole_model
            and not self.is_sharing
            and (
                self.leaves.solved >= self.patience * PARAMS.leaves_before_whole_model
                or (overdue and self.bound < (1 - PARAMS.poor_gap) * record.value)
            )
        )

    def _has_time_to_improve(self) -> bool:
        seconds = self.record.elapsed - PARAMS.improving_after_seconds
        return self.seconds_improving < PARAMS.improving_share * seconds

    def _most_seconds(self) -> float:
        seconds = max(PARAMS.alone_seconds, PARAMS.minor_share * self.record.elapsed)
        return seconds if self.is_sharing else math.inf

    def _keep(self, node: Node) -> None:
        if node.bound < self.leaves.cutoff:
            self.nodes.push(node.bound, node)

    def propagated(self, region: Region) -> Region:
        shut = self.problem.side.shut_by(region.opened, region.closed)
        return replace(region, closed=region.closed | shut)

    def _bound_root(self, root: Node) -> None:
        """In rounds, each of which suggests a set of DCs, until the bound stalls."""
        record, relaxation = self.record, Relaxation(self.problem, root.region)
        volume = VolumeAlgorithm(relaxation, relaxation.first_multipliers())
        root.multipliers = volume.best.multipliers
        record.raise_bound(volume.best.bound)
        if record.start:
            self._start_from(record.start, root)
        for iterations in PARAMS.root_rounds:
            before = volume.best.bound
            promising = self._bound(root, volume, iterations)
            record.raise_bound(root.bound)
            if not promising:
                return
            self._run_heuristic(root, volume)
            if not record.best:
                self._improve()
            to_gain = min(record.value - root.bound, 0.05 * root.bound)
            stalled = volume.best.bound - before <= PARAMS.root_stall * to_gain
            if stalled or record.proven or record.halted():
                return

    def _bound(self, node: Node, volume: VolumeAlgorithm, iterations: int) -> bool:
        """Raise a node's bound, and say whether it may still hold a better plan."""
        point = volume.run(iterations, self.leaves.cutoff, self.record.halted)
        self.record.check_bound(point.bound, node.region)
        node.bound, node.multipliers = max(node.bound, point.bound), point.multipliers
        return node.bound < self.leaves.cutoff

    def _run_heuristic(self, node: Node, volume: VolumeAlgorithm) -> None:
        problem, relaxation, point = self.problem, volume.relaxation, volume.best
        if self.record.halted():
            return
        # Whole customers are hard to pack into DCs that only just hold them.
        packing = problem.all_or_nothing and not self.record.best
        opened = open_set(relaxation, point, problem.demand.max() if packing else 0.0)
        if opened is None:
            node.bound = math.inf
            return
        self._try(in_chosen_segments(relaxation, point, opened), point.multipliers)
        if not self.record.best:
            self._try(self._only(opened), point.multipliers)

    def _start_from(self, start: Solution, root: Node) -> None:
        """A neighbour's flows if they still fit, and its DCs in any case."""
        self.record.offer(start)
        opened = (start.is_open | root.region.opened) & ~root.region.closed
        self._try(self._only(opened), root.multipliers)

    def _expand(self, node: Node) -> None:
        if node.is_leaf or node.region.closed.all():
            self.leaves.advance(node, self.nodes.next_bound, self._most_seconds())
            self._keep(node)
        else:
            for child in self.branch(node):
                self._keep(child)

    def branch(self, node: Node) -> list[Node]:
        """Bounds a node and tries its best DCs. Returns its children, or itself as a leaf."""
        relaxation = Relaxation(self.problem, node.region)
        volume = VolumeAlgorithm(relaxation, [node.multipliers])
        if self._bound(node, volume, PARAMS.node_iterations):
            self._run_heuristic(node, volume)
        if node.bound >= self.leaves.cutoff:
            return []
        node.region, if_shut, if_open = relaxation.probed(volume.best, self.leaves.cutoff)
        if (split := _most_fractional(volume, node.region)) is None:
            return [replace(node, is_leaf=True)]
        dc, load = split
        bounds = if_open[dc], node.bound if load else if_shut[dc]
        return [
            Node(max(node.bound, float(bound)), self.propagated(region), node.multipliers)
            for region, bound in zip(node.region.split(dc, load), bounds, strict=True)
        ]

    def _only(self, opened: Mask) -> Region:
        return Region.within(opened, ~opened, self.problem.capacity).holding(self.problem.must_ship)

    def _try(self, region: Region, multipliers: Floats) -> None:
        if self.leaves.is_new(region):
            leaf = Node(0.0, region, multipliers, is_leaf=True)
            lanes = region.opened.sum() * len(self.problem.demand)
            if self.record.best and lanes > PARAMS.least_lanes_to_screen:
                volume = VolumeAlgorithm(Relaxation(self.problem, region), [multipliers])
                self._bound(leaf, volume, PARAMS.node_iterations)
            if self.leaves.route(leaf):
                self.candidates.push(leaf.bound, leaf)

    def _improve(self) -> None:
        """Solve the most promising set exactly, for a better plan rather than a better bound."""
        began = self.record.elapsed
        with self.candidates.take() as leaf:
            for _ in range(3 if leaf else 0):  # a small core may hold no plan at all
                assert leaf
                self.leaves.advance(leaf, math.inf, self._most_seconds())
                if self.record.best or self.record.halted():
                    break
        self.seconds_improving += self.record.elapsed - began


def _most_fractional(volume: VolumeAlgorithm, region: Region) -> tuple[int, float] | None:
    """The DC and the load (0 for opening at all) that the primal estimate leaves most open."""
    relaxation, rows = volume.relaxation, volume.relaxation.rows
    starts = relaxation.problem.segments.low[rows]
    reached = (volume.primal[:, None, :] * (starts[:, None, :] >= starts[:, :, None])).sum(axis=2)
    used = volume.primal.sum(axis=1, keepdims=True)
    inside = (region.low[rows, None] + SLACK < starts) & (starts <= region.high[rows, None])
    inside &= (starts < region.below[rows, None]) & ~region.closed[rows, None]
    on_load = np.minimum(reached, used - reached)
    on_load = np.where(inside & (on_load > PARAMS.least_load_fractionality), on_load / 2, 0)
    on_opening = (np.minimum(used, 1 - used) + 0.01 * used + 1e-3) * region.free[rows, None]
    fractionality = np.c_[on_opening, on_load] * (region.high[rows, None] + SLACK)
    row, column = np.unravel_index(fractionality.argmax(), fractionality.shape)
    if fractionality[row, column] <= 0:
        return None
    return int(rows[row]), float(starts[row, column - 1]) if column else 0.0

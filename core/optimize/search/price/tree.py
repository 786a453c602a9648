"""The branch-and-price tree, best bound first.

Barnhart and others (1998), "Branch-and-price: column generation for solving huge integer
programs", Operations Research 46.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ...instance.instance import Solution
from ..frontier import Frontier
from ..params import PARAMS
from ..problem import Problem
from ..record import EXACT, Record
from ..region import Region
from .branching import Branching
from .generation import ColumnGeneration, Relaxed
from .grid import Grid
from .master import Master
from .node import Branch, Node
from .supply import Supply


class BranchAndPrice:
    """A node with nothing left to branch on may still be under its plans, and sets the `floor`."""

    def __init__(self, problem: Problem, record: Record, region: Region) -> None:
        self.problem, self.record = problem, record
        self.grid, self.supply = Grid(problem), Supply(problem)
        self.idle: list[ColumnGeneration] = []
        with self.generation() as generation:
            self.branching = Branching(generation.master)
        self.frontier: Frontier[Node] = Frontier()
        self.frontier.push(0.0, Node(0.0, region.opened, region.closed))
        self.floor, self.nodes = math.inf, 0

    @property
    def bound(self) -> float:
        return min(self.frontier.bound, self.floor, self.record.value)

    @property
    def cutoff(self) -> float:
        return min(self.record.value * (1 - EXACT), self.problem.ceiling)

    @property
    def is_stuck(self) -> bool:
        return self.frontier.bound >= min(self.floor, self.cutoff)

    @property
    def tolerance(self) -> float:
        """The money by which a node's bound may fall short of its own optimum."""
        record, has_products = self.record, self.problem.instance.commodities
        gap = min(record.value - record.bound, PARAMS.poor_gap * (record.bound or self.cutoff))
        return gap * (PARAMS.tolerance_with_products if has_products else PARAMS.pricing_tolerance)

    @contextmanager
    def generation(self) -> Iterator[ColumnGeneration]:
        """A master problem that no other thread is using."""
        try:
            generation = self.idle.pop()
        except IndexError:
            typical = self.record.bound or self.cutoff or 1.0
            master = Master(self.problem, self.grid, self.supply, typical)
            generation = ColumnGeneration(master, self.record)
        yield generation
        self.idle.append(generation)

    def step(self) -> bool:
        """Follows the best node down, for as long as it stays near the best bound."""
        with self.frontier.take() as node:
            if not node:
                return False
            with self.generation() as generation:
                while node and node.bound < self.cutoff:
                    node = self._expand(generation, node)
                    if node and (self.record.halted() or not self._is_near_best(node)):
                        self.frontier.push(node.bound, node)
                        break
        if self.bound < self.problem.ceiling:  # that there is no plan is left to the exact model
            self.record.raise_bound(self.bound)
        return True

    def solve(
        self, generation: ColumnGeneration, node: Node, tolerance: float, for_bound: bool = True
    ) -> Relaxed | None:
        relaxed = generation.solve(node, self.cutoff, tolerance, for_bound)
        if relaxed and not node.limits:
            region = Region.within(node.opened, node.closed, self.problem.capacity)
            self.record.check_bound(relaxed.bound, region)
        if relaxed and node.origin:
            branch, upper, before = node.origin
            self.branching.learn(branch, upper, min(relaxed.objective, self.cutoff) - before)
        return relaxed

    def assess(
        self, generation: ColumnGeneration, relaxed: Relaxed
    ) -> tuple[Branch | None, Solution | None]:
        """Offers the answer's flows. Returns the branch to make, and the flows if refused."""
        cost, branch = self.branching.assess(generation.master, relaxed)
        if cost < self.cutoff * (1 - 10 * EXACT) or (not branch and math.isinf(cost)):
            solution = generation.solution(relaxed)
            return branch, None if self.record.offer(solution) else solution
        return branch, None

    def _is_near_best(self, node: Node) -> bool:
        """Such a child is quicker to solve than the best node, whose basis is far away."""
        best = min(self.frontier.next_bound, node.bound)
        room = min(self.cutoff - best, PARAMS.poor_gap * best)
        return self.nodes > 1 and node.bound <= best + PARAMS.plunge_share * room

    def _expand(self, generation: ColumnGeneration, node: Node) -> Node | None:
        """Keeps one child for later, and returns the likelier."""
        self.nodes += 1
        for tolerance in (self.tolerance, 0.0):
            if not (relaxed := self.solve(generation, node, tolerance)):
                break
            node = replace(node, bound=max(node.bound, relaxed.bound), origin=None)
            if node.bound >= self.cutoff:
                return None
            if branch := self.assess(generation, relaxed)[0]:
                first, second = node.children(branch, relaxed.objective)
                self.frontier.push(node.bound, second)
                return first
            if relaxed.objective <= node.bound * (1 + EXACT):
                break
        self.floor = min(self.floor, node.bound)
        return None

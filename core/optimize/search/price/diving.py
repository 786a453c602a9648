"""Plans for branch and price: dives from its best node, outside the tree."""

import math
from dataclasses import replace

from ...instance.instance import Solution
from ...mip.model import build_model
from ..params import PARAMS
from .generation import NOISE, ColumnGeneration, Relaxed
from .node import Branch, Node
from .restricted import best_supply_levels
from .tree import BranchAndPrice


class Diving:
    """`misses` counts the steps since one found a better plan."""

    def __init__(self, tree: BranchAndPrice) -> None:
        self.tree, self.record, self.misses = tree, tree.record, 0
        self.seconds_given: dict[bytes, float] = {}  # to HiGHS, for each set of DCs
        self.last: Node | None = None

    def step(self) -> bool:
        tree, record, node = self.tree, self.record, self.tree.frontier.peek()
        if not node or node is self.last:
            return False
        self.last, before = node, record.value
        with tree.generation() as generation:
            if decided := self._dive(generation, node, only_dcs=True):
                self._dive(generation, self._packed(generation, decided) or decided)
        self.misses = 0 if record.value < before else self.misses + 1
        return True

    def _packed(self, generation: ColumnGeneration, node: Node) -> Node | None:
        """The node's DCs with supply levels from HiGHS, unless it has just had its turn on them."""
        record, key = self.record, node.opened.tobytes()
        seconds = min(PARAMS.packing_share * record.elapsed, PARAMS.most_packing_seconds)
        if not self.seconds_given or seconds < PARAMS.core_growth * self.seconds_given.get(key, 0):
            self.seconds_given.setdefault(
                b"", 0.0
            )  # the first dive must not keep the owner waiting
            return None
        self.seconds_given[key], node = seconds, replace(node, limits={}, origin=None)
        if not (relaxed := self._solved(generation, node)):
            return None
        limits = best_supply_levels(generation, self.tree.cutoff - relaxed.objective, seconds)
        return replace(node, limits=limits) if limits else None

    def _solved(self, generation: ColumnGeneration, node: Node) -> Relaxed | None:
        """None unless the node may hold a better plan."""
        relaxed = self.tree.solve(generation, node, self.tree.tolerance, for_bound=False)
        return relaxed if relaxed and relaxed.objective < self.tree.cutoff else None

    def _dive(
        self, generation: ColumnGeneration, node: Node, only_dcs: bool = False
    ) -> Node | None:
        """Returns the node at which every DC is decided, if `only_dcs`."""
        relaxed = self._solved(generation, node)
        while relaxed:
            branch, refused = self.tree.assess(generation, relaxed)
            if only_dcs and not (branch and branch.lane is None):
                opened = relaxed.values[: len(node.opened)] > NOISE
                return replace(node, opened=opened, closed=~opened)
            if not branch:
                if refused:
                    self._repair(refused)
                break
            node, relaxed = self._better_child(generation, node, branch, relaxed.objective)
        return None

    def _better_child(
        self, generation: ColumnGeneration, node: Node, branch: Branch, objective: float
    ) -> tuple[Node, Relaxed | None]:
        """The likelier, unless it costs more than expected and the other costs less."""
        first, second = node.children(branch, objective)
        relaxed = self._solved(generation, first)
        cost = relaxed.objective if relaxed else math.inf
        if cost <= objective + PARAMS.surprise * branch.errors[branch.upper_first]:
            return first, relaxed
        if (other := self._solved(generation, second)) and other.objective < cost:
            return second, other
        return first, relaxed and self._solved(generation, first)

    def _repair(self, solution: Solution) -> None:
        """Flows that break a rule left out here, such as whole pieces, go to the exact model."""
        problem, record = self.tree.problem, self.record
        inbound, outbound = problem.inbound, problem.outbound
        with record.building():
            model = build_model(
                problem.instance,
                inbound[solution.is_open[inbound.dc]],
                outbound[solution.deliveries[outbound.dc, outbound.other] > 0],
            )
        seconds = max(PARAMS.least_repair_seconds, PARAMS.packing_share * record.elapsed)
        record.solve(model, record.value, seconds, opened=solution.is_open)

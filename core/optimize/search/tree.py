"""Branch and bound on which DCs open, always on the region with the lowest bound."""

import heapq
import math

import numpy as np

from ...network.tariff import SLACK
from ..invoice import price_plan, quantities
from ..matrix import Floats
from ..plan import Plan
from .leaves import Leaves, Node, S, P
from .offers import Mask
from .problem import Problem
from .record import Record
from .relaxation import Region, Relaxation
from .routing import only
import time
P.update(steps=25, pace=0.1, share=0.2)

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
        record, patience = self.record, LEAVES_BEFORE_THE_WHOLE_MODEL
        fits_whole = len(self.problem.outbound) <= MOST_PIECES_FOR_THE_WHOLE_MODEL
        self._plant_root()
        while True:
            least = self._least_bound()
            record.raise_bound(record.value if least >= self.leaves.cutoff else least)
            if record.halted() or record.is_finished():
                return
            if self.hopefuls and self.seconds_polishing < P["share"] * record.elapsed:
                self._polish()
            elif fits_whole and self.leaves.solved >= patience:
                # Many sets cost much the same, as when DCs are cheap: HiGHS may do better alone.
                record.solve_whole(record.elapsed)
                patience *= 4
            else:
                self._expand(heapq.heappop(self.nodes))

    def _least_bound(self) -> float:
        return self.nodes[0].bound if self.nodes else math.inf

    def _keep(self, node: Node) -> None:
        if node.bound < self.leaves.cutoff:
            heapq.heappush(self.nodes, node)

    def _plant_root(self) -> None:
        problem, request = self.problem, self.problem.request
        status = np.array([dc.status for dc in request.network.dcs])
        opened, closed = status == "open", status == "closed"
        if problem.most >= len(status) and not request.excluded:
            harmless = (problem.dc_co2 == 0) | (request.max_emissions is None)
            opened |= (problem.fixed == 0) & harmless & ~closed
        region = Region(opened, closed, np.zeros(len(status)), problem.capacity)
        root = Node(0.0, region, np.zeros(len(problem.demand)))
        if not closed.all():
            self._ascend_root(root)
        self._keep(root)

    def _ascend_root(self, root: Node) -> None:
        """In rounds, each of which suggests a set of DCs, until the bound stalls."""
        record, relaxation = self.record, Relaxation(self.problem, root.region)
        root.prices = relaxation.first_prices()
        if start := self.problem.request.start:
            self._start_from(start, root)
        for steps in (15, *[40] * 20):
            point, _ = relaxation.ascend(root.prices, self.leaves.cutoff, steps, record.halted, max(relaxation.pace, 0.02))
            gain = point.bound - root.bound
            root.bound, root.prices = max(0.0, point.bound), point.prices
            if root.bound >= self.leaves.cutoff:
                return
            record.raise_bound(root.bound)
            self._try(relaxation.suggestion(point), root.prices)
            if self.hopefuls and not record.best:
                self._polish()
            if P.get("v"): print("root", round(record.elapsed,3), root.bound, record.value)
            stalled = 0 < root.bound and gain < 0.02 * min(record.value - root.bound, 0.05 * root.bound)
            if stalled or gain == 0 or record.proven or record.halted():
                return

    def _start_from(self, start: Plan, root: Node) -> None:
        """A neighbour's flows if they still fit, and its DCs in any case."""
        request, network = self.problem.request, self.problem.request.network
        legs = (network.inbound, start.inbound), (network.outbound, start.outbound)
        if start.found and all(
            flow.origin in leg.origin_index and flow.destination in leg.destination_index
            for leg, flows in legs
            for flow in flows
        ):
            flows = quantities(start.inbound), quantities(start.outbound)
            self.record.offer(price_plan(network, start.open_dcs, *flows, request.lost_sale_cost))
        earlier = np.array([dc.id in start.open_dcs for dc in network.dcs])
        self._try((earlier | root.region.opened) & ~root.region.closed, root.prices)

    def _expand(self, node: Node) -> None:
        if node.is_leaf or node.region.closed.all():
            self.leaves.advance(node, self._least_bound())
            self._keep(node)
            return
        t=time.process_time()
        relaxation = Relaxation(self.problem, node.region)
        point, usage = relaxation.ascend(node.prices, self.leaves.cutoff, P["steps"], self.record.halted, P["pace"])
        S["nodes"]+=1; S["t_nodes"]+=time.process_time()-t
        node.bound, node.prices = max(node.bound, point.bound), point.prices
        if node.bound < self.leaves.cutoff:
            self._try(relaxation.suggestion(point), node.prices)
        if node.bound >= self.leaves.cutoff:
            return
        node.region, if_shut, if_open = relaxation.narrowed(point, self.leaves.cutoff)
        if not node.region.free.any():
            node.is_leaf = True
            self._keep(node)
            return
        share = np.zeros(len(if_shut))
        share[relaxation.rows] = usage
        doubt = np.minimum(share, 1 - share) + 0.01 * share + 1e-3
        dc = int(np.where(node.region.free, doubt * (self.problem.capacity + SLACK), -1).argmax())
        for is_open, bound in ((True, if_open[dc]), (False, if_shut[dc])):
            region = node.region.deciding(dc, is_open)
            self._keep(Node(max(node.bound, float(bound)), region, node.prices))

    def _try(self, opened: Mask, prices: Floats) -> None:
        if self.leaves.is_new(opened) and not self.record.halted():
            leaf = Node(0.0, only(self.problem, opened), prices, is_leaf=True)
            if self.leaves.route(leaf):
                heapq.heappush(self.hopefuls, leaf)

    def _polish(self) -> None:
        """Solve the most promising set exactly, for a better plan rather than a better bound."""
        began = self.record.elapsed
        self.leaves.advance(heapq.heappop(self.hopefuls), math.inf)
        self.seconds_polishing += self.record.elapsed - began

"""Shares the time, and the cores, between the Lagrangian tree and branch and price."""

import sys
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from ..runtime.resources import usable_cores, workers_that_fit
from .neighbourhoods import Neighbourhoods
from .params import PARAMS
from .price.diving import Diving
from .price.tree import BranchAndPrice
from .problem import Problem
from .record import Record
from .tree import Tree

Step = Callable[[], bool]  # False if it found nothing to do


class Portfolio:
    """Each method's bound holds alone, so the better of them is the search's."""

    def __init__(self, problem: Problem, record: Record) -> None:
        self.problem, self.record, self.tree = problem, record, Tree(problem, record)
        self.priced: BranchAndPrice | None = None
        self.diving: Diving | None = None
        self.nearby: Neighbourhoods | None = None
        self.may_price = _gains_from_patterns(problem)
        legs = problem.inbound, problem.outbound
        has_flat_charges = any(((leg.slope == 0) & (leg.intercept > 0)).any() for leg in legs)
        self.is_lumpy = has_flat_charges or bool(problem.instance.commodities)
        self.spent: Counter[str] = Counter()  # microseconds, over each one's share at the time
        self.lock = threading.Lock()

    def search(self) -> None:
        self.tree.solve_root()
        self._work(until=PARAMS.alone_seconds)
        if self._is_over():
            return
        lanes = self.problem.room.size
        helpers = min(usable_cores() - 1, PARAMS.most_threads - 1, workers_that_fit(lanes))
        if helpers < 1:
            self._work()
            return
        # HiGHS runs without the interpreter's lock, but needs it back for every callback.
        usual = sys.getswitchinterval()
        sys.setswitchinterval(PARAMS.switch_seconds)
        try:
            with ThreadPoolExecutor(helpers) as pool:
                others = [pool.submit(self._work_then_halt) for _ in range(helpers)]
                self._work_then_halt()
                for other in others:
                    other.result()
        finally:
            sys.setswitchinterval(usual)

    def _is_over(self) -> bool:
        return self.record.halted() or self.record.is_finished()

    def _work_then_halt(self) -> None:
        try:
            self._work()
        finally:
            self.record.halt()

    def _work(self, until: float = float("inf")) -> None:
        while self.record.elapsed < until and not self._is_over():
            with self.lock:
                methods = self._methods(alone=until < float("inf"))
                least = min(self.spent[name] for name in methods)
                for name in self.spent.keys() - methods.keys():
                    self.spent[name] = max(self.spent[name], least)  # rest earns no credit
            for name in sorted(methods, key=lambda name: self.spent[name]):
                (step, share), began = methods[name], time.perf_counter()
                if step():
                    self.spent[name] += round(1e6 * (time.perf_counter() - began) / share)
                    break
            else:
                time.sleep(PARAMS.idle_seconds)  # every node is in another thread's hands

    def _methods(self, alone: bool) -> dict[str, tuple[Step, float]]:
        """What is worth doing now, and each one's share of the time."""
        record, tree, minor = self.record, self.tree, PARAMS.minor_share
        gap = 1 - record.bound / record.value if record.value else 0.0
        is_due = self.is_lumpy or record.elapsed > PARAMS.plain_seconds
        is_open, is_wide = (
            gap > PARAMS.narrow_gap,
            self.may_price and is_due and gap > PARAMS.wide_gap,
        )
        if is_open and not (alone or self.priced) and self._can_afford_a_master(is_wide):
            with record.building():
                self.priced = BranchAndPrice(self.problem, record, tree.root)
                self.diving = Diving(self.priced)
        priced = self.priced
        is_able = not (priced and priced.is_stuck)
        leads = bool(priced and is_able and priced.bound > tree.bound)
        is_new = not priced or priced.nodes < PARAMS.trial_nodes
        tree.is_sharing = leads or (is_wide and is_able and is_new)
        methods: dict[str, tuple[Step, float]] = {"tree": (tree.step, minor if leads else 1.0)}
        dcs = int(tree.root.free.sum())
        if (
            is_open
            and record.best
            and dcs >= PARAMS.least_dcs_for_neighbourhoods
            and not (alone or leads)
        ):
            nearby = self.nearby = self.nearby or Neighbourhoods(tree)
            share = (dcs / PARAMS.dcs_for_equal_share) ** 3 / (1 + nearby.misses)
            methods["nearby"] = nearby.step, min(share, 1 / minor)
        if priced and self.diving and (leads or is_open):
            share = 1.0 if leads or (is_wide and is_able) else minor
            methods["price"] = priced.step, share
            if priced.nodes:
                share *= PARAMS.diving_share / (1 + self.diving.misses)
                methods["dive"] = self.diving.step, share
        return methods

    def _can_afford_a_master(self, is_needed: bool) -> bool:
        """Its root is one long step, which must not swamp a search that is doing well."""
        size = self.problem.room.size * len(self.problem.demand)
        seconds = max(PARAMS.root_seconds * size, PARAMS.alone_seconds)
        share = 1 / PARAMS.minor_share if is_needed else PARAMS.minor_share
        return self.may_price and seconds <= share * self.record.elapsed


def _gains_from_patterns(problem: Problem) -> bool:
    """Not where a price a unit says all about each lane, nor where the master is too big."""
    pieces, instance = (problem.inbound, problem.outbound), problem.instance
    is_linear = all(
        len(leg) == len(leg.lane_starts) and not (leg.fixed * (leg.low < leg.high)).any()
        for leg in pieces
    )
    fits = min(map(len, pieces)) > 0 and sum(map(len, pieces)) <= PARAMS.most_pieces_for_patterns
    return instance.goal == "cost" and fits and bool(instance.commodities or not is_linear)

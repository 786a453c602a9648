"""The state of one search: its clock, its incumbent and its bound."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from ..instance.arrays import Mask
from ..instance.compile import compile_request
from ..instance.decode import bill, encode
from ..instance.instance import Solution
from ..invoice import Invoice
from ..mip.highs import QUICK, Options, Outcome, run_highs
from ..mip.model import ShippingModel, build_model, check_agreement
from ..mip.rules import keeps_rules, without_idle_dcs
from ..plan import OPTIMAL_GAP, Plan
from ..request import Request
from .params import PARAMS
from .region import Region

EXACT = 1e-10  # a gap this small is rounding
ROUNDING = 1e-6  # HiGHS works to tolerances that can put a bound this far over the optimum


class Record:
    """`value` is what the best plan achieves, and `gap` the gap now being worked towards."""

    def __init__(
        self,
        request: Request,
        on_progress: Callable[[Plan], None] | None,
        should_stop: Callable[[], bool] | None,
    ) -> None:
        self.request, self._on_progress, self._should_stop = request, on_progress, should_stop
        self._began = self._reported = time.perf_counter()
        self._deadline = self._began + request.time_limit
        self.instance = compile_request(request)
        self.start = encode(self.instance, request.start) if request.start else None
        self._building = self.elapsed
        self.gap = max(EXACT, 0.99 * OPTIMAL_GAP if request.gap is None else request.gap)
        self.best: Invoice | None = None
        self.solution: Solution | None = None
        self.value, self.bound, self._bound_shown = math.inf, 0.0, 0.0
        self._shown, self._lock = math.inf, threading.RLock()

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    def seconds_left(self) -> float:
        return max(0.0, self._deadline - time.perf_counter())

    def halted(self) -> bool:
        return not self.seconds_left() or bool(self._should_stop and self._should_stop())

    def halt(self) -> None:
        """Ends the work of every thread."""
        self._deadline = 0.0

    @property
    def target(self) -> float:
        """The bound that would end the search."""
        return self.value * (1 - min(max(self.gap, 10 * EXACT), 1 - EXACT))

    @property
    def proven(self) -> bool:
        return self.bound >= self.target

    def is_finished(self) -> bool:
        """With no gap asked for, a proof of 0.01% earns a little more time to close the rest."""
        if self.proven and self.request.gap is None and self.gap > EXACT:
            extra = max(PARAMS.least_seconds_to_zero, self.elapsed / 2)
            self.gap, self._deadline = EXACT, min(self._deadline, time.perf_counter() + extra)
        return self.proven

    @contextmanager
    def building(self) -> Iterator[None]:
        began = time.perf_counter()
        yield
        self._building += time.perf_counter() - began

    def achieved(self, invoice: Invoice) -> float:
        return invoice.emissions if self.request.goal == "emissions" else invoice.costs.total

    def offer(self, solution: Solution) -> bool:
        """Keep a plan from outside the model if it is the best yet. False if it breaks a rule."""
        if not keeps_rules(self.instance, solution):
            return False
        solution = without_idle_dcs(self.instance, solution)
        if not (invoice := bill(self.request, self.instance, solution)).breaches:
            self._keep_if_best(solution, invoice)
        return not invoice.breaches

    def _keep_if_best(self, solution: Solution, invoice: Invoice) -> None:
        with self._lock:
            if self.achieved(invoice) < self.value:
                self.solution, self.best, self.value = solution, invoice, self.achieved(invoice)
                self._report(invoice)

    def check_bound(self, bound: float, region: Region) -> None:
        """A bound above a plan in its own region is false, and must not pass for a proof."""
        with self._lock:
            if self.solution and _exceeds(bound, self.value) and region.includes(self.solution):
                self.bound = max(self.bound, bound)

    def raise_bound(self, bound: float) -> None:
        with self._lock:
            self.bound = max(self.bound, float(bound))
            if self.best and self.bound > self._bound_shown and self._is_time_to_report():
                self._report(self.best)

    def solve(
        self,
        model: ShippingModel,
        cutoff: float,
        seconds: float,
        options: Options = QUICK,
        exactly: bool = False,
        opened: Mask | None = None,
    ) -> Outcome:
        """Run an exact model and keep its plan. `exactly` closes the gap unless one was asked."""
        if opened is not None:
            for variable, is_open in zip(model.x.is_open.variables, opened, strict=True):
                variable.fix(int(is_open))

        def show(_bound: float) -> None:
            """An answer on the way is not polished, so it is shown but not kept."""
            if self._is_time_to_report():
                invoice = bill(self.request, self.instance, solution := model.solution())
                allowed = not invoice.breaches and keeps_rules(self.instance, solution)
                if allowed and self.achieved(invoice) < self.value:
                    self._report(invoice)

        start = self.start
        to_zero = self.gap == EXACT or (exactly and self.request.gap is None)
        outcome = run_highs(
            model.pyomo,
            time_limit=min(seconds, self.seconds_left()),
            gap=0.0 if to_zero else 0.9 * self.gap,
            options=options,
            cutoff=cutoff,
            first_without=model.unused_by(start) if start and not self.best else (),
            should_stop=self.halted,
            on_solution=show if self._on_progress else None,
        )
        self._building += outcome.build_seconds
        if outcome.objective is not None:
            solution = without_idle_dcs(self.instance, model.solution())
            invoice = bill(self.request, self.instance, solution)
            check_agreement(invoice, self.achieved(invoice), outcome.objective)
            self._keep_if_best(solution, invoice)
        return outcome

    def solve_whole(
        self, seconds: float, model: ShippingModel | None = None, exactly: bool = False
    ) -> None:
        """The plain model, whose bound holds for every plan."""
        with self.building():
            model = model or build_model(self.instance)
        self.raise_bound(
            self.solve(model, self.value * (1 - EXACT), seconds, exactly=exactly).bound
        )

    def plan(self) -> Plan:
        if self.best:
            return self._plan_of(self.best)
        return Plan("infeasible" if math.isinf(self.bound) else "unknown", seconds=self._seconds())

    def _plan_of(self, invoice: Invoice) -> Plan:
        value = self.achieved(invoice)
        closed = self.bound >= value * (1 - 10 * EXACT) and not _exceeds(self.bound, value)
        bound = value if closed else self.bound
        return replace(invoice.to_plan(bound, value), seconds=self._seconds())

    def _seconds(self) -> dict[str, float]:
        return {"build": self._building, "solve": self.elapsed - self._building}

    def _is_time_to_report(self) -> bool:
        return time.perf_counter() - self._reported > PARAMS.seconds_between_reports

    def _report(self, invoice: Invoice) -> None:
        with self._lock:
            if self._on_progress and self.achieved(invoice) <= self._shown * (1 + 1e-7):
                self._shown, self._bound_shown = self.achieved(invoice), self.bound
                self._on_progress(self._plan_of(invoice))
            self._reported = time.perf_counter()


def _exceeds(bound: float, value: float) -> bool:
    return bound > value + ROUNDING * (1 + value)

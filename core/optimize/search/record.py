"""The state of one search: its clock, its best plan and its bound."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from ..instance.menu import Menu
from ..invoice import Invoice, price_plan
from ..mip.highs import QUICK, Options, Outcome, run_highs
from ..mip.model import build_model, check_agreement, read_invoice, unused_by
from ..plan import OPTIMAL_GAP, Plan
from ..request import Request

EXACT = 1e-10  # a gap this small is rounding
SECONDS_BETWEEN_REPORTS = 1.0
LEAST_SECONDS_TO_ZERO = 1.0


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
        self._building = 0.0
        self.gap = max(EXACT, 0.99 * OPTIMAL_GAP if request.gap is None else request.gap)
        self.best: Invoice | None = None
        self.value, self.bound = math.inf, 0.0
        self._shown = math.inf

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    def seconds_left(self) -> float:
        return max(0.0, self._deadline - time.perf_counter())

    def halted(self) -> bool:
        return not self.seconds_left() or bool(self._should_stop and self._should_stop())

    @property
    def proven(self) -> bool:
        return self.bound >= self.value * (1 - min(self.gap, 1 - EXACT))

    def is_finished(self) -> bool:
        """With no gap asked for, a proof of 0.01% earns a little more time to close the rest."""
        if self.proven and self.request.gap is None and self.gap > EXACT:
            extra = max(LEAST_SECONDS_TO_ZERO, self.elapsed / 2)
            self.gap, self._deadline = EXACT, min(self._deadline, time.perf_counter() + extra)
        return self.proven

    @contextmanager
    def building(self) -> Iterator[None]:
        began = time.perf_counter()
        yield
        self._building += time.perf_counter() - began

    def achieved(self, invoice: Invoice) -> float:
        return invoice.emissions if self.request.goal == "emissions" else invoice.costs.total

    def offer(self, invoice: Invoice) -> None:
        """Keep a plan if it is allowed and is the best so far."""
        if self._allows(invoice):
            self._keep_if_best(invoice)

    def _keep_if_best(self, invoice: Invoice) -> None:
        if self.achieved(invoice) < self.value:
            self.best = self._without_idle_dcs(invoice)
            self.value = self.achieved(self.best)
            self._report(self.best)

    def raise_bound(self, bound: float) -> None:
        if bound > self.bound:
            self.bound = float(bound)
            if self.best and self._is_time_to_report():
                self._report(self.best)

    def solve(
        self,
        model: Any,
        cutoff: float,
        seconds: float,
        options: Options = QUICK,
        exactly: bool = False,
    ) -> Outcome:
        """Run an exact model and keep its plan. `exactly` closes the gap unless one was asked."""

        def show(_bound: float) -> None:
            """An answer on the way is not polished, so it is shown but not kept."""
            if self._is_time_to_report():
                invoice = read_invoice(model, self.request)
                if self._allows(invoice) and self.achieved(invoice) < self.value:
                    self._report(invoice)

        start = self.request.start
        to_zero = self.gap == EXACT or (exactly and self.request.gap is None)
        outcome = run_highs(
            model,
            time_limit=min(seconds, self.seconds_left()),
            gap=0.0 if to_zero else 0.9 * self.gap,
            options=options,
            cutoff=cutoff,
            first_without=unused_by(model, start) if start and not self.best else (),
            should_stop=self._should_stop,
            on_solution=show if self._on_progress else None,
        )
        self._building += outcome.build_seconds
        if outcome.objective is not None:
            invoice = read_invoice(model, self.request)
            check_agreement(invoice, self.achieved(invoice), outcome.objective, -math.inf)
            self._keep_if_best(invoice)
        return outcome

    def solve_whole(self, seconds: float, menu: Menu | None = None, exactly: bool = False) -> None:
        """The plain model, whose bound holds for every plan."""
        with self.building():
            model = build_model(self.request, menu)
        outcome = self.solve(model, self.value * (1 - EXACT), seconds, exactly=exactly)
        if self.best and outcome.objective is not None:
            check_agreement(self.best, self.value, outcome.objective, outcome.bound)
        closed = outcome.status == "optimal" and outcome.bound >= self.value * (1 - 10 * EXACT)
        self.raise_bound(self.value if closed else outcome.bound)

    def plan(self) -> Plan:
        if self.best:
            return self._plan_of(self.best)
        return Plan("infeasible" if math.isinf(self.bound) else "unknown", seconds=self._seconds())

    def _plan_of(self, invoice: Invoice) -> Plan:
        value = self.achieved(invoice)
        bound = value if self.bound >= value * (1 - 10 * EXACT) else self.bound
        return replace(invoice.to_plan(bound, value), seconds=self._seconds())

    def _seconds(self) -> dict[str, float]:
        return {"build": self._building, "solve": self.elapsed - self._building}

    def _is_time_to_report(self) -> bool:
        return time.perf_counter() - self._reported > SECONDS_BETWEEN_REPORTS

    def _report(self, invoice: Invoice) -> None:
        if self._on_progress and self.achieved(invoice) <= self._shown * (1 + 1e-7):
            self._shown = self.achieved(invoice)
            self._on_progress(self._plan_of(invoice))
        self._reported = time.perf_counter()

    def _allows(self, invoice: Invoice) -> bool:
        cap = self.request.max_emissions
        return (
            not invoice.breaches
            and frozenset(invoice.open_dcs) not in self.request.excluded
            and (cap is None or invoice.emissions <= cap * (1 + 1e-9) + 1e-7)
        )

    def _without_idle_dcs(self, invoice: Invoice) -> Invoice:
        """A DC that costs nothing may be left open by a solver, and would puzzle the owner."""
        network, busy = self.request.network, {flow.origin for flow in invoice.outbound}
        idle = [id for id in invoice.open_dcs if id not in busy and network.dc(id).status != "open"]
        idle.sort(key=lambda id: -network.dc(id).investment)
        spare = len(invoice.open_dcs) - (network.settings.min_open or 0)
        if not idle[:spare]:
            return invoice
        opened = set(invoice.open_dcs).difference(idle[:spare])
        leaner = price_plan(
            network, replace(invoice.shipping, open_dcs=opened), self.request.lost_sale_cost
        )
        return leaner if self._allows(leaner) else invoice

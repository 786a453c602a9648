"""The plan for exactly today's DCs, which the saving is measured against."""

import threading
import time
from concurrent.futures import Future
from contextvars import copy_context
from dataclasses import replace

from ..network.changes import as_today
from .invoice import price_plan
from .plan import Plan
from .request import Progress, Request, Watch
from .runtime.attempt import attempt
from .runtime.cache import PLANS
from .runtime.pool import BatchExecutor
from .runtime.resources import using_cores

LEAST_SHARE_OF_TIME = 0.05  # left for today's plan if the first of the others comes very late


def today_request(request: Request) -> Request | None:
    """None where today is not known, or the question is not the owner's plain one."""
    plain = request.model == "exact" and request.goal == "cost" and not request.is_narrowed
    network = as_today(request.network) if plain else None
    return Request(network, time_limit=request.time_limit, gap=request.gap) if network else None


def against_today(request: Request, baseline: Request, plan: Plan, today: Plan) -> Plan:
    """The plan with `today` attached. Each takes the other's routes where they fit and cost less,
    so that the luck of two searches never shows as a saving or a loss.
    """
    if today.found and today.costs.total < plan.costs.total:
        plan = _or_rerouted(plan, request, today, today.open_dcs)
    in_use = [dc for dc in baseline.network.dcs if dc.today]
    idle = sum(dc.monthly_cost for dc in in_use if dc.id not in plan.open_dcs)
    ids = tuple(dc.id for dc in in_use)
    cheaper = not today.found or plan.costs.monthly + idle < today.costs.monthly
    if cheaper and set(plan.open_dcs) <= set(ids):
        today = _or_rerouted(today, baseline, plan, ids)
    return replace(plan, today=today)


def _or_rerouted(plan: Plan, request: Request, other: Plan, open_dcs: tuple[str, ...]) -> Plan:
    invoice = price_plan(request.network, replace(other.shipping, open_dcs=open_dcs))
    if invoice.breaches:
        return plan
    reasons = plan.reasons if plan.found else ()
    return replace(invoice.to_plan(plan.bound), seconds=plan.seconds, reasons=reasons)


class WithToday(Watch):
    """Follows a solve, and from its first plan on solves today's DCs beside it.

    So the first plan comes no later for it, and both end within the one time limit.
    """

    def __init__(self, request: Request, baseline: Request, watch: Watch) -> None:
        super().__init__(within=watch)
        self._request, self._baseline, self._watch = request, baseline, watch
        self._began, self._lock = time.monotonic(), threading.Lock()
        self._best: Plan | None = None
        self._today = PLANS.get(baseline)
        self._solving: Future[Plan] | None = None
        self._is_needed = not self._today and baseline.network != request.network
        self._beside = Watch(lambda progress: self._show(today=progress.best), within=self)

    def report(self, progress: Progress) -> None:
        self._begin()
        self._show(best=progress.best)

    def finish(self, plan: Plan) -> Plan:
        """Waits for today's plan, if there is a plan to set against it."""
        if not plan.found:
            return plan
        self._begin()
        if self._solving:
            self._show(best=plan)
        today = self._solving.result() if self._solving else self._today or plan
        return against_today(self._request, self._baseline, plan, today)

    def _begin(self) -> None:
        if self._is_needed and not self._solving:
            self._solving = BatchExecutor().submit(copy_context().run, self._solve)

    def _solve(self) -> Plan:
        limit = self._baseline.time_limit
        left = max(limit - (time.monotonic() - self._began), LEAST_SHARE_OF_TIME * limit)
        earlier = PLANS.get(replace(self._baseline, time_limit=0))
        with using_cores(1):
            today, complete = attempt(
                replace(self._baseline, time_limit=left, start=earlier), self._beside
            )
        if complete:
            PLANS.put(self._baseline, today)
        self._show(today=today)
        return today

    def _show(self, best: Plan | None = None, today: Plan | None = None) -> None:
        with self._lock:
            self._best, self._today = best or self._best, today or self._today
            if (shown := self._best) and not self._stop.is_set():
                if self._today:
                    shown = against_today(self._request, self._baseline, shown, self._today)
                self._watch.report(Progress(best=shown))

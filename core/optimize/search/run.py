"""The search for the best plan of one request."""

import time
from collections.abc import Callable
from dataclasses import replace

from ..highs import run_highs
from ..model import build_model, check_agreement, read_invoice
from ..plan import Plan
from ..request import Request


def search(
    request: Request,
    on_progress: Callable[[Plan], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Plan:
    """The best plan found in the time allowed, with a true bound."""
    began = time.perf_counter()
    model = build_model(request)
    built = time.perf_counter() - began
    outcome = run_highs(
        model, time_limit=request.time_limit - built, gap=request.gap or 0, should_stop=should_stop
    )
    seconds = {"build": built + outcome.build_seconds, "solve": outcome.solve_seconds}
    if outcome.objective is None:
        return Plan(outcome.status, seconds=seconds)
    invoice = read_invoice(model, request)
    achieved = invoice.emissions if request.goal == "emissions" else invoice.costs.total
    check_agreement(invoice, achieved, outcome.objective, outcome.bound)
    plan = replace(invoice.to_plan(outcome.bound, achieved), seconds=seconds)
    if on_progress:
        on_progress(plan)
    return plan

"""The single-period model with a limit on investment. Runs in a worker."""

import time
from collections.abc import Callable, Mapping

import pyomo.environ as pyo

from ...optimize.mip.highs import run_highs
from ...optimize.mip.model import build_model, check_agreement, read_invoice
from ...optimize.mip.operations import weighted
from ...optimize.plan import Plan
from ...optimize.request import Request


def best_within(
    request: Request,
    outlays: Mapping[str, float],
    budget: float,
    seconds: float,
    should_stop: Callable[[], bool] | None = None,
) -> Plan:
    """The cheapest plan whose open DCs' `outlays` add up to no more than the budget."""
    began = time.perf_counter()
    model = build_model(request)
    spent = weighted((amount, model.is_open[dc]) for dc, amount in outlays.items())
    model.within_budget = pyo.Constraint(expr=spent <= budget)
    left = 0.95 * seconds - (time.perf_counter() - began)
    outcome = run_highs(model, time_limit=left, gap=1e-9, should_stop=should_stop)
    if outcome.objective is None:
        return Plan(outcome.status)
    invoice = read_invoice(model, request)
    check_agreement(invoice, invoice.costs.total, outcome.objective, outcome.bound)
    return invoice.to_plan(outcome.bound)

"""The saving against today's DCs."""

from dataclasses import replace

import pytest

from core import solve
from core.optimize.invoice import price_plan
from core.optimize.plan import Shipping
from core.optimize.request import Request, Watch
from core.optimize.solving import cached_plan, solve_batch, solve_request
from core.optimize.today import against_today, today_request
from tests.support.networks import make_network


def rented(settings=None, old=None, new=None):
    """Running Old costs 5 + 9 * 10 a month. New costs 170 to open, and then 10 a month."""
    return make_network(
        {"horizon_months": 12, **(settings or {})},
        dcs=[
            {"id": "Old", "investment": 9999, "monthly_cost": 5, "today": "yes", **(old or {})},
            {"id": "New", "investment": 170, **(new or {})},
        ],
        customers=[{"id": "C", "demand": 10}],
        outbound=[{"dc": "Old", "customer": "C", "km": 9}, {"dc": "New", "customer": "C", "km": 1}],
    )


def test_the_saving_and_its_payback():
    watch, request = Watch(), Request(rented())
    plan = solve_request(request, watch)
    today = {"total_cost": 12 * 95, "monthly_cost": 95, "saving": 85, "payback_months": 2}
    assert (plan.open_dcs, plan.to_dict()["today"]) == (("New",), today)
    assert watch.progress.best == plan == cached_plan(request)


def test_todays_investment_is_not_charged_so_the_dc_is_kept():
    plan = solve(rented(new={"investment": 2000}))
    assert (plan.open_dcs, plan.total_cost, plan.saving) == (("Old",), 12 * 95, 0)


def test_today_ignores_the_rules_on_opening_and_may_beat_the_plan():
    plan = solve(rented(old={"status": "closed"}, new={"monthly_cost": 100}))
    assert (plan.open_dcs, plan.saving, plan.payback_months) == (("New",), -15, None)


def test_dcs_that_cannot_cope_give_no_saving():
    plan = solve(rented(old={"capacity": 4}))
    assert (plan.found, plan.today.status, plan.to_dict()["today"]) == (True, "infeasible", None)


def test_batches_and_narrowed_questions_leave_today_out():
    request = Request(rented())
    assert solve_batch([request])[0].today is None
    assert cached_plan(request) is None
    assert solve_request(request).saving == 85
    assert solve_batch([request])[0].today is None
    assert solve_request(replace(request, max_emissions=1e9)).today is None


@pytest.mark.parametrize(("found", "found_today"), [(3, 8), (8, 3)])
def test_the_luck_of_two_searches_is_neither_saving_nor_loss(found, found_today):
    request = Request(rented(new={"today": "yes"}))

    def through_old(load):
        loads = {"Old": load, "New": 10 - load}
        flows = {
            "inbound": {("F", dc): q for dc, q in loads.items()},
            "outbound": {(dc, "C"): q for dc, q in loads.items()},
        }
        return price_plan(request.network, Shipping(loads, flows)).to_plan(1.0)

    plans = through_old(found), through_old(found_today)
    plan = against_today(request, today_request(request), *plans)
    assert (plan.saving, plan.total_cost, plan.bound) == (0, through_old(3).total_cost, 1)

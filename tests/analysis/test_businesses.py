"""Every analysis on every kind of business."""

import json
import math

import pytest

from core import solve
from core.analysis.options.alternatives import alternatives
from core.analysis.options.delivery import own_or_carrier
from core.analysis.options.frontier import frontier
from core.analysis.risk.futures import Forecast, forecast_risk
from core.analysis.risk.outage import outages
from core.analysis.schedule.timetable import schedule
from core.analysis.sensitivity.choice_map import choice_map
from core.analysis.sensitivity.sweep import sweep
from core.analysis.sensitivity.tipping import tipping_points
from core.analysis.sensitivity.tornado import tornado
from core.analysis.sensitivity.variation import Variation
from core.analysis.sites.suggest import suggest_sites
from core.network.changes import Target, scaled
from core.text.language import speaking
from core.views import option_charts, sensitivity_charts
from core.views.schedule_chart import schedule_chart
from core.views.site_map import site_overlay
from tests.analysis import businesses

KINDS = ("products", "no_dc", "sizes_and_today", "unit_prices", "price_lists", "rounds")
# Each with its chart, and the total at today's figures as that analysis has it.
ANALYSES = {
    "sweep": (
        lambda n: sweep(n, Variation("demand"), 0, 20, 20),
        sensitivity_charts.sweep_chart,
        lambda r: r.points[0].plan.total_cost,
    ),
    "tornado": (tornado, sensitivity_charts.tornado_chart, lambda r: r.base.total_cost),
    "options": (
        lambda n: alternatives(n, 2),
        option_charts.alternatives_chart,
        lambda r: r.options[0].plan.total_cost,
    ),
    "risk": (
        lambda n: forecast_risk(n, Forecast(0, 0, 0, 10), count=2),
        option_charts.risk_chart,
        lambda r: r.scores[0].expected.value,
    ),
    "schedule": (lambda n: schedule(n, 1, 0, 0), schedule_chart, lambda r: r.total_cost),
    "frontier": (
        lambda n: frontier(n, 1),
        option_charts.frontier_chart,
        lambda r: r.plans[0].total_cost,
    ),
    "delivery": (
        own_or_carrier,
        option_charts.delivery_chart,
        lambda r: r.plans[r.best].total_cost,
    ),
}


@pytest.fixture(params=KINDS)
def network(request):
    return getattr(businesses, request.param)()


def assert_shows(result, chart=None):
    finding = result.finding()
    assert finding.found, str(finding.answer)
    json.dumps(result.to_dict(), allow_nan=False)
    for language in ("en", "id"):
        with speaking(language):
            words = [*map(str, finding.sheets()[0].notes), *finding.tables[0].text_rows()[0]]
            assert not {"nan", "None", "inf"} & set(" ".join(words).split())
    if chart:
        chart(result)


@pytest.mark.parametrize("name", ANALYSES)
def test_an_analysis_agrees_with_the_plan_for_todays_figures(network, name):
    analysis, chart, total = ANALYSES[name]
    result, plan = analysis(network), solve(network)
    assert_shows(result, chart)
    assert total(result) == pytest.approx(plan.total_cost)
    assert plan.proven or not result.to_dict()["proven"]


@pytest.mark.parametrize("factor", ["rent", "freight"])
def test_each_range_names_the_dcs_that_are_best_in_it(network, factor):
    result = tipping_points(network, Variation(factor), -95, 300)
    assert_shows(result)
    for stretch in result.stretches:
        middle = scaled(network, factor, (stretch.low + stretch.high) / 2)
        assert solve(middle).open_dcs == stretch.open_dcs


def test_the_map_of_choices_holds_todays_choice(network):
    result = choice_map(network, (0, 10, 10), (-1, 1))
    assert_shows(result, sensitivity_charts.choice_map_chart)
    assert result.names.reference == solve(network).open_dcs


def test_a_stopped_dc_ships_nothing_and_saves_nothing(network):
    result = outages(network)
    assert result.finding().found == bool(network.dcs)
    if network.dcs:
        assert_shows(result, option_charts.outage_chart)
    for id, plan in result.without.items():
        assert plan.loads()[id] == 0 and result.extra(plan) >= 0
        delivered = math.fsum(flow.quantity for flow in plan.deliveries)
        assert delivered + plan.shortfall == pytest.approx(network.total_demand)


def test_a_site_is_suggested(network):
    result = suggest_sites(network, 1)
    assert_shows(result, site_overlay)
    assert result.sites[0].break_even >= 0


def test_the_investment_in_a_dc_used_today_changes_nothing():
    network = businesses.sizes_and_today()
    points = sweep(network, Variation("investment", Target("dcs", "A")), -50, 50, 100).points
    assert points[0].plan.total_cost == points[1].plan.total_cost
    assert all(
        bar.variation != Variation("investment", Target("dcs", "A"))
        for bar in tornado(network).bars
    )

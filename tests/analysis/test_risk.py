import numpy as np
import pytest

from core.analysis.risk.futures import Forecast, forecast_risk
from core.analysis.risk.outage import outages
from core.analysis.risk.result import Risk
from core.analysis.risk.sampling import Sample
from core.analysis.risk.scores import Assumptions, Trial
from core.network.changes import scaled, with_demand, with_place
from core.optimize.plan import Plan
from core.text.faults import InputError
from tests.analysis.oracles import best_effort, contested
from tests.support.networks import make_network

FORECAST = Forecast(-20, 80, 30, draws=10)


def small_or_large():
    return make_network(
        dcs=[
            {"id": "small", "investment": 100, "capacity": 100},
            {"id": "large", "investment": 2000, "capacity": 200},
        ],
        customers=[{"id": "x", "demand": 100}],
        outbound=[{"dc": dc, "customer": "x", "km": 1} for dc in ("small", "large")],
    )


@pytest.mark.parametrize("rules", [{}, {"single_sourcing": "yes"}])
def test_every_future_of_every_option_matches_enumeration(rules):
    network = contested(2, **rules)
    result = forecast_risk(network, FORECAST, 500, months=1, count=2)
    futures = [
        with_demand(network, dict(zip("xyz", row, strict=True)))
        for row in FORECAST.demands(network)
    ]
    costs = {}
    for score in result.scores:
        dcs = score.trial.open_dcs
        unserved, monthly = np.array([best_effort(future, dcs) for future in futures]).T
        costs[dcs] = sum(network.dc(id).investment for id in dcs) + monthly + 500 * unserved
        assert score.costs == pytest.approx(costs[dcs])
        assert score.running_short.value == pytest.approx(100 * np.mean(unserved > 0))
    assert any(score.running_short.value for score in result.scores)
    for score in result.scores:
        regret = costs[score.trial.open_dcs] - np.min(list(costs.values()), axis=0)
        assert (score.regret.value, score.worst_regret) == pytest.approx(
            (regret.mean(), max(regret))
        )


def test_the_seed_fixes_the_futures_and_they_keep_to_the_range(cilegon):
    usual = Forecast().demands(cilegon)
    assert np.array_equal(usual[:50], Forecast(draws=50).demands(cilegon))
    assert not np.array_equal(usual, Forecast(seed=2).demands(cilegon))
    ratios = usual / [customer.demand for customer in cilegon.customers]
    assert 0.95 * 0.9 <= ratios.min() < 0.9 and 1.27 < ratios.max() <= 1.2 * 1.1


def test_the_recommendation_turns_at_the_stated_cost_of_a_lost_sale():
    def risk(price):
        return forecast_risk(small_or_large(), Forecast(0, 40, 0, draws=10), price, 12, count=1)

    cheap = risk(1)
    assert cheap.recommended.trial.open_dcs == ("small",)
    low, high = cheap.cheapest_while()
    best = [risk(high * times).scores[0].trial.open_dcs for times in (0.99, 1.01)]
    assert (low, best) == (0, [("small",), ("large",)])
    _why, today, holds = map(str, risk(high * 9).finding().details)
    assert "runs short in 100% of the futures" in today and "costs more than Rp" in holds


def test_an_assumed_lost_sale_is_declared():
    result = forecast_risk(small_or_large(), Forecast(0, 40, 0, draws=10), count=1)
    assert "A lost sale is assumed to cost Rp 10 a unit." in map(str, result.finding().details)


def test_options_too_close_to_call_are_decided_by_the_bad_case():
    nothing = np.zeros(20)
    trials = (
        Trial(("small",), np.tile([50.0, 149.0], 10), nothing),
        Trial(("large",), np.full(20, 100.0), nothing),
    )
    terms, sample = Assumptions(0, 9, 0, 1, False), Sample(np.arange(20.0), 20)
    result = Risk(small_or_large(), terms, sample, trials, True, Plan("unknown"))
    assert result.recommended.trial.open_dcs == ("large",)
    assert "too close to call against small" in str(result.finding().details[0])


@pytest.mark.parametrize(("futures", "solved"), [(200, 200), (1000, 50), (1000, 16)])
def test_margins_cover_the_truth_about_19_times_in_20(futures, solved):
    random, covered = np.random.default_rng(0), []

    def costs(count):
        totals = random.random(count)
        return totals, totals + random.normal(0, 0.15, count)

    truth = costs(1_000_000)[1]
    truths = truth.mean(), 100 * np.mean(truth > 0.8), np.quantile(truth, 0.95)
    for _ in range(300):
        totals, drawn = costs(futures)
        sample = Sample(totals, solved)
        known = drawn[sample.solved][sample.donors]
        found = sample.mean(known), sample.chance(known > 0.8), sample.quantile(known, 0.95)
        covered.append([abs(e.value - x) <= e.margin for e, x in zip(found, truths, strict=True)])
    assert (np.mean(covered, axis=0) > (0.9 if solved >= 50 else 0.8)).all(), np.mean(covered, 0)
    assert np.mean(covered) < 0.995
    assert sample.chance(np.zeros(futures, dtype=bool)).margin > 1


def test_futures_that_are_not_solved_still_run_short_by_their_own_demand():
    forecast = Forecast(-20, 40, 0, draws=300)
    result = forecast_risk(small_or_large(), forecast, 5, months=1, count=1)
    demand = forecast.demands(small_or_large())[:, 0]
    small = next(trial for trial in result.trials if trial.open_dcs == ("small",))
    assert result.to_dict()["futures_solved"] == 50
    assert small.unserved == pytest.approx((demand - 100).clip(0), abs=1e-6)
    assert small.spent.mean() == pytest.approx(100 + demand.clip(0, 100).mean(), abs=0.1)


def test_a_nonsense_forecast_lists_all_its_faults(cilegon):
    with pytest.raises(InputError) as refused:
        forecast_risk(cilegon, Forecast(20, 0, 150, draws=1), -5, months=0)
    assert len(refused.value.faults) == 5


def test_no_option_at_all_is_explained(cilegon):
    finding = forecast_risk(scaled(cilegon, "demand", 60), Forecast(0, 5, 0, 10)).finding()
    assert not finding.found and "exceed the 650" in str(finding.details[0])


def test_cilegon_cannot_cover_for_any_dc(cilegon):
    result = outages(cilegon)
    unserved = {id: plan.shortfall for id, plan in result.without.items()}
    assert unserved == pytest.approx({"P1": 183, "P2": 183, "P4": 83})
    assert str(result.finding().answer).startswith("Losing Cilegon or Taktakan hurts most")


def test_an_outage_is_never_shown_as_a_fall_in_cost(cilegon):
    result = outages(cilegon)
    assert min(map(result.change_in_spending, result.without.values())) < 0
    assert not any("-" in cell for row in result.finding().tables[0].text_rows() for cell in row)


@pytest.mark.parametrize(("seed", "dcs"), [(1, "ABC"), (2, "ABC"), (3, "AB"), (5, "BC")])
def test_outages_match_enumeration(seed, dcs):
    network = contested(seed)
    result, usual = outages(network, list(dcs)), best_effort(network, dcs)[1]
    assert len(result.without) == len(dcs)
    for id, plan in result.without.items():
        unserved, cost = best_effort(with_place(network, "dcs", id, capacity=0), dcs)
        found = plan.shortfall, result.change_in_spending(plan)
        assert found == pytest.approx((unserved, cost - usual))

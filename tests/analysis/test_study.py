from dataclasses import replace

import pytest

from core.analysis import study as study_module
from core.analysis.options.alternatives import alternatives
from core.analysis.options.frontier import frontier
from core.analysis.risk.futures import Forecast, forecast_risk
from core.analysis.risk.outage import outages
from core.analysis.schedule.timetable import schedule
from core.analysis.sensitivity.choice_map import choice_map
from core.analysis.sensitivity.sweep import sweep
from core.analysis.sensitivity.tipping import tipping_points
from core.analysis.sensitivity.tornado import tornado
from core.analysis.sensitivity.variation import Variation
from core.analysis.study import Study
from core.optimize.plan import Plan
from core.optimize.request import StoppedError, Watch
from core.text.faults import InputError
from tests.analysis.oracles import contested

ANALYSES = {
    "sweep": lambda n, study: sweep(n, Variation("demand"), -50, 0, 25, study=study),
    "lines": lambda n, study: tipping_points(n, Variation("freight"), 0, 50, study=study),
    "halving": lambda n, study: tipping_points(n, Variation("demand"), -9, -1, study=study),
    "tornado": lambda n, study: tornado(n, study=study),
    "map": lambda n, study: choice_map(n, (-50, 0, 50), study=study),
    "options": lambda n, study: alternatives(n, 2, study),
    "risk": lambda n, study: forecast_risk(n, Forecast(0, 0, 0, 10), count=2, study=study),
    "outage": lambda n, study: outages(n, study=study),
    "schedule": lambda n, study: schedule(n, 2, 0, study=study),
    "frontier": lambda n, study: frontier(n, 2, study),
}
pytestmark = pytest.mark.parametrize("analysis", ANALYSES.values(), ids=ANALYSES)


def spoil_plans(monkeypatch, spoil):
    solve = study_module.solve_batch
    monkeypatch.setattr(study_module, "solve_batch", lambda *args: list(map(spoil, solve(*args))))


def test_progress_counts_up_and_a_proven_answer_has_no_warning(analysis):
    seen = []
    finding = analysis(contested(1), Study(watch=Watch(seen.append))).finding()
    done = [progress.done for progress in seen]
    assert done == sorted(done) and done[-1] > 0
    assert all(progress.done <= progress.total for progress in seen)
    assert finding.found and not finding.warnings


def test_unproven_solves_are_declared(analysis, monkeypatch):
    def unproven(plan):
        loose = {"status": "feasible", "gap": 0.01, "bound": 0.99 * plan.costs.total}
        return replace(plan, **loose) if plan.found else plan

    spoil_plans(monkeypatch, unproven)
    result = analysis(contested(1), Study())
    assert result.to_dict()["proven"] is False
    assert any("Not every plan" in str(note) for note in result.finding().sheets()[0].notes)


def test_running_out_of_time_is_never_called_no_plan(analysis, monkeypatch):
    spoil_plans(monkeypatch, lambda plan: Plan("unknown"))
    result = analysis(contested(1), Study())
    assert str(result.finding().answer) == "No plan was found in the time allowed."
    assert result.to_dict()["proven"] is False


def test_stop_ends_the_work(analysis):
    watch = Watch()
    watch.stop()
    with pytest.raises(StoppedError):
        analysis(contested(1), Study(watch=watch))


def test_an_unfinished_network_is_told_what_it_lacks(analysis):
    with pytest.raises(InputError, match="Add a freight tariff"):
        analysis(replace(contested(1), tariffs=()), Study())

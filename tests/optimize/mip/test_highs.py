import pyomo.environ as pyo
import pytest

from benchmarks.baselines import solve_baseline
from benchmarks.businesses import business
from benchmarks.generator import generate
from core.optimize.invoice import price_plan
from core.optimize.mip.highs import run_highs
from core.optimize.mip.model import DisagreementError, check_agreement
from core.optimize.plan import Shipping
from core.optimize.request import Request
from core.optimize.search.run import search


def knapsack(needed=7):
    """Loads of 3, 4 and 5 at rupiah-sized prices: 3 and 4 are the cheapest way to 7."""
    model = pyo.ConcreteModel()
    model.take = pyo.Var([3, 4, 5], within=pyo.Binary)
    model.enough = pyo.Constraint(expr=sum(n * model.take[n] for n in (3, 4, 5)) >= needed)
    model.cost = pyo.Objective(expr=1e9 + sum(n * 1e11 * model.take[n] for n in (3, 4, 5)))
    return model


def test_the_answer_is_loaded_and_unscaled():
    model = knapsack()
    outcome = run_highs(model)
    assert (outcome.status, outcome.objective, outcome.bound) == ("optimal", 701e9, 701e9)
    assert [model.take[n].value for n in (3, 4, 5)] == [1, 1, 0]


def test_nothing_under_the_cutoff_makes_the_cutoff_the_bound():
    outcome = run_highs(knapsack(), cutoff=650e9)
    assert (outcome.status, outcome.found, outcome.bound) == ("infeasible", False, 650e9)


def test_an_impossible_model():
    assert run_highs(knapsack(needed=13)).status == "infeasible"


def test_an_invoice_that_disagrees_with_the_model_is_an_error(cilegon):
    with pytest.raises(DisagreementError, match="needs"):
        check_agreement(price_plan(cilegon, Shipping([], {})), 0, 0)


@pytest.mark.parametrize("formulation", ["convex", "choice", "vehicles"])
@pytest.mark.parametrize("kind", ["all_units", "incremental", "courier"])
def test_the_baselines_solve_the_same_problem(formulation, kind):
    network = business(4, 4, kind) if kind == "courier" else generate(3, 5, kind)
    plan = solve_baseline(formulation, network, time_limit=30)
    assert plan.status == "optimal"
    assert plan.total_cost == pytest.approx(search(Request(network)).total_cost, rel=1e-4)

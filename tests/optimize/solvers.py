"""The two ways to an answer that the tests set against each other."""

import math

from core.optimize.instance.compile import compile_request
from core.optimize.instance.decode import bill
from core.optimize.mip.highs import run_highs
from core.optimize.mip.model import build_model
from core.optimize.search.problem import Problem
from core.optimize.search.record import Record
from core.optimize.search.tree import Tree


def plain_optimum(request):
    """The plain model's least objective, checked against its invoice. None without a plan."""
    model = build_model(compile_request(request))
    outcome = run_highs(model.pyomo)
    if outcome.status == "infeasible":
        return None
    invoice = bill(request, model.instance, model.solution())
    achieved = invoice.emissions if request.goal == "emissions" else invoice.costs.total
    assert outcome.status == "optimal"
    assert not invoice.breaches
    assert math.isclose(achieved, outcome.objective, rel_tol=1e-7, abs_tol=1e-6)
    return achieved


def tree_search(request):
    """The large networks' search, on any network: its plan, and every bound that it claimed."""
    bounds = []

    class Listening(Record):
        def raise_bound(self, bound):
            bounds.append(bound)
            super().raise_bound(bound)

        def solve_whole(self, seconds):
            """The tree must manage alone."""

    record = Listening(request, None, None)
    tree = Tree(Problem(record.instance), record)
    tree.solve_root()
    while not (record.halted() or record.is_finished()):
        assert tree.step() or record.proven
    return record.plan(), bounds

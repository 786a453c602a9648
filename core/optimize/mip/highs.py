"""Runs any linear Pyomo model that minimises on HiGHS, and loads the answer into its variables.

Pyomo's own interface costs more than a small solve does and captures output process-wide, so
the model is read here and passed as one matrix. Money and large rows are scaled on the way.
"""

import math
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import highspy
import numpy as np
from numpy.typing import NDArray

from .matrix import LARGEST_COST, LARGEST_ENTRY, Matrix, read_matrix

Options = Mapping[str, bool | int | float | str]
_State = highspy.HighsModelStatus

# On small models these heuristics, restarts, cuts and strong branching cost more than they save.
QUICK: Options = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
    "mip_find_analytic_centre": False,
    "mip_detect_symmetry": False,
    "mip_pool_soft_limit": 1,
}
# For a good answer rather than a proof: QUICK, with the searches of neighbourhoods left on.
NEIGHBOURHOODS: Options = {**QUICK, "mip_heuristic_run_rins": True, "mip_heuristic_run_rens": True}
THOROUGH: Options = {}  # the defaults, which find better plans where QUICK runs out of time
MOST_GUESSING_SECONDS = 0.2
_STRICT: Options = {"mip_feasibility_tolerance": 1e-9, "primal_feasibility_tolerance": 1e-9}
_NO_PLAN = (_State.kInfeasible, _State.kUnboundedOrInfeasible, _State.kObjectiveBound)
_FAILED = (_State.kSolveError, _State.kPresolveError, _State.kPostsolveError, _State.kUnknown)


@dataclass(frozen=True)
class Outcome:
    """`optimal` means within the gap asked for. Under a cutoff, `infeasible` means none better."""

    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    objective: float | None
    bound: float
    build_seconds: float = 0.0
    solve_seconds: float = 0.0

    @property
    def found(self) -> bool:
        return self.objective is not None


def run_highs(
    model: Any,
    *,
    time_limit: float = math.inf,
    gap: float = 0.0,
    options: Options = QUICK,
    cutoff: float = math.inf,
    first_without: Iterable[Any] = (),
    from_values: bool = False,
    should_stop: Callable[[], bool] | None = None,
    on_solution: Callable[[float], None] | None = None,
) -> Outcome:
    """Minimise. Only answers up to about `cutoff` are sought, and the bound never exceeds it.

    `on_solution` gets the bound so far, while the variables hold each better answer.
    An answer with the variables in `first_without` at 0 is sought first, to prune the rest by.
    With `from_values`, the values that the variables hold are tried first, a blank being 0.
    """
    began = time.perf_counter()
    matrix = read_matrix(model)
    built = time.perf_counter()
    guess = _guess(matrix, first_without, min(time_limit / 4, MOST_GUESSING_SECONDS))
    if from_values:
        guess = highspy.HighsSolution()
        guess.col_value = [variable.value or 0.0 for variable in matrix.variables]

    past_presolve = False

    def attempt(
        extra: Options, limit: float = cutoff
    ) -> tuple[Any, NDArray[np.float64] | None, float]:
        nonlocal past_presolve
        highs = matrix.to_highs()
        left = max(0.0, time_limit - (time.perf_counter() - began))
        limits = {"time_limit": left, "mip_rel_gap": gap, "mip_abs_gap": 1e-7}
        configure(highs, {**limits, **options, **extra})
        if math.isfinite(limit):
            _add_cutoff(highs, matrix, limit)
        if guess and not extra:
            highs.setSolution(guess)
        _follow(highs, matrix, should_stop, on_solution)
        highs.run()
        past_presolve = highs.getInfo().simplex_iteration_count > 0
        return _answer(highs, matrix)

    state, values, bound = attempt({})
    if state in _NO_PLAN and values is None and (math.isinf(cutoff) or not past_presolve):
        state, values, bound = attempt({"presolve": "off"})  # presolve can be wrong about this
    if state in _FAILED:
        state, values, bound = attempt({"presolve": "off"}, math.inf)
    if (
        values is not None
        and matrix.has_integers
        and (values := _polished(matrix, values, options)) is None
    ):
        state, values, bound = attempt(_STRICT)  # the answer leant on the tolerances
        values = None if values is None else _polished(matrix, values, options)

    seconds = built - began, time.perf_counter() - built
    bound = min(bound, cutoff)
    if values is None:
        return Outcome("infeasible" if state in _NO_PLAN else "unknown", None, bound, *seconds)
    matrix.load(values)
    objective = matrix.objective(values)
    finished = state == _State.kOptimal or state in _NO_PLAN
    return Outcome(
        "optimal" if finished else "feasible", objective, min(bound, objective), *seconds
    )


def _guess(matrix: Matrix, without: Iterable[Any], seconds: float) -> Any:
    """An answer that does without these variables, or None.

    It has a solver of its own, so that its bound can never pass for the whole model's.
    """
    if not (ids := set(map(id, without))):
        return None
    barred = np.array([id(variable) in ids for variable in matrix.variables])
    highs = replace(matrix, high=np.where(barred, 0.0, matrix.high)).to_highs()
    configure(highs, {**QUICK, "time_limit": seconds})
    highs.run()
    found = highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
    return highs.getSolution() if found else None


def configure(highs: Any, options: Options) -> None:
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refuses {name} = {value}")


def _add_cutoff(highs: Any, matrix: Matrix, cutoff: float) -> None:
    """As a row, because the branching ignores the option `objective_bound`.

    It is a little slack: HiGHS fails when the best answer lies just on the row's tolerance.
    """
    columns, unit = np.flatnonzero(matrix.cost), LARGEST_COST / LARGEST_ENTRY
    most = (cutoff + 1e-6 * abs(cutoff)) / matrix.money_unit - matrix.offset
    highs.addRow(-math.inf, most / unit, len(columns), columns, matrix.cost[columns] / unit)


def _follow(
    highs: Any,
    matrix: Matrix,
    should_stop: Callable[[], bool] | None,
    on_solution: Callable[[float], None] | None,
) -> None:
    def interrupt(event: Any) -> None:
        if should_stop and should_stop():
            event.interrupt()

    def report(event: Any) -> None:
        matrix.load(np.array(event.data_out.mip_solution))
        if on_solution:
            on_solution(event.data_out.mip_dual_bound * matrix.money_unit)

    if should_stop:
        (highs.cbMipInterrupt if matrix.has_integers else highs.cbSimplexInterrupt).subscribe(
            interrupt
        )
    if on_solution:
        highs.cbMipImprovingSolution.subscribe(report)


def _answer(highs: Any, matrix: Matrix) -> tuple[Any, NDArray[np.float64] | None, float]:
    state, info = highs.getModelStatus(), highs.getInfo()
    if state == _State.kModelEmpty:
        holds = (matrix.row_low <= 1e-9).all() and (matrix.row_high >= -1e-9).all()
        if holds:
            return _State.kOptimal, np.zeros(0), matrix.offset * matrix.money_unit
        state = _State.kInfeasible
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    values = np.array(highs.getSolution().col_value) if found else None
    if state in _NO_PLAN:
        bound = math.inf
    elif matrix.has_integers and info.mip_node_count >= 0:
        bound = info.mip_dual_bound
    else:
        bound = info.objective_function_value if state == _State.kOptimal else -math.inf
    return state, values, bound * matrix.money_unit


def _polished(
    matrix: Matrix, values: NDArray[np.float64], options: Options
) -> NDArray[np.float64] | None:
    """The best vertex with the integers fixed, which is free of the branching's noise."""
    highs = matrix.to_highs(integers_at=values)
    configure(
        highs, {**_STRICT, "threads": options.get("threads", 1)}
    )  # HiGHS keeps its first count
    highs.run()
    solved = highs.getModelStatus() == _State.kOptimal
    return np.array(highs.getSolution().col_value) if solved else None

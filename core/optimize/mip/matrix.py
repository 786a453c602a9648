"""A linear Pyomo model as the scaled sparse matrix that HiGHS takes."""

import math
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray
from pyomo.repn import generate_standard_repn

from ..instance.arrays import Floats

LARGEST_COST = 2.0**17  # rupiah-sized coefficients upset the solver's tolerances
LARGEST_ENTRY = 2.0**10


@dataclass(frozen=True, eq=False)
class Matrix:
    """Rows are stored one after another. `cost` and `offset` are in units of `money_unit`."""

    variables: list[Any]
    cost: Floats
    offset: float
    money_unit: float
    low: Floats
    high: Floats
    integer: NDArray[np.bool_]
    row_low: Floats
    row_high: Floats
    starts: NDArray[np.int32]
    columns: NDArray[np.int32]
    entries: Floats

    @property
    def has_integers(self) -> bool:
        return bool(self.integer.any())

    def objective(self, values: Floats) -> float:
        return (float(self.cost @ values) + self.offset) * self.money_unit

    def load(self, values: Floats) -> None:
        tidy = np.where(self.integer, values.round(), values.clip(self.low, self.high))
        for variable, value in zip(self.variables, tidy.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)

    def to_highs(self, integers_at: Floats | None = None) -> Any:
        """A silent solver on one core, with the integers fixed if values are given."""
        low, high, integer = self.low, self.high, self.integer
        if integers_at is not None:
            low, high = (np.where(integer, integers_at.round(), edge) for edge in (low, high))
            integer = np.zeros_like(integer)
        highs = silent_highs()
        highs.passModel(
            len(self.cost),
            len(self.row_low),
            len(self.entries),
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize),
            self.offset,
            self.cost,
            low,
            high,
            self.row_low,
            self.row_high,
            self.starts,
            self.columns,
            self.entries,
            integer.astype(np.int32),
        )
        return highs


def silent_highs() -> Any:
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    return highs


def read_matrix(model: Any) -> Matrix:
    variables = [v for v in model.component_data_objects(pyo.Var) if not v.fixed]
    position = {id(variable): index for index, variable in enumerate(variables)}
    columns: list[int] = []
    starts, entries, row_low, row_high = [], [], [], []
    for constraint in model.component_data_objects(pyo.Constraint, active=True):
        lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
        row = _linear(body)
        starts.append(len(columns))
        columns += [position[id(variable)] for variable in row.linear_vars]
        entries += row.linear_coefs
        row_low.append(-math.inf if lower is None else lower - row.constant)
        row_high.append(math.inf if upper is None else upper - row.constant)

    (objective,) = model.component_data_objects(pyo.Objective, active=True)
    if not objective.is_minimizing():
        raise ValueError("The model must minimise.")
    goal = _linear(objective.expr)
    cost = np.zeros(len(variables))
    cost[[position[id(variable)] for variable in goal.linear_vars]] = goal.linear_coefs
    money_unit = float(_power_of_two(np.abs(cost).max(initial=0.0))) / LARGEST_COST

    rows = np.repeat(np.arange(len(starts)), np.diff([*starts, len(columns)]))
    largest = np.zeros(len(starts))
    np.maximum.at(largest, rows, np.abs(entries))
    size = _power_of_two(largest)
    row_unit = size / size.clip(1.0, LARGEST_ENTRY)
    edges = np.array([variable.bounds for variable in variables], dtype=float).reshape(-1, 2)
    return Matrix(
        variables,
        cost / money_unit,
        goal.constant / money_unit,
        money_unit,
        low=np.where(np.isnan(edges[:, 0]), -np.inf, edges[:, 0]),
        high=np.where(np.isnan(edges[:, 1]), np.inf, edges[:, 1]),
        integer=np.array([not variable.is_continuous() for variable in variables], dtype=bool),
        row_low=np.array(row_low) / row_unit,
        row_high=np.array(row_high) / row_unit,
        starts=np.array(starts, dtype=np.int32),
        columns=np.array(columns, dtype=np.int32),
        entries=np.array(entries) / row_unit[rows],
    )


def _linear(expression: Any) -> Any:
    terms = generate_standard_repn(expression, quadratic=False)
    if not terms.is_linear():
        raise ValueError(f"Not linear: {expression}")
    return terms


def _power_of_two(sizes: Any) -> Any:
    """Scaling by a power of two loses no digits."""
    return 2.0 ** np.ceil(np.log2(np.where(sizes > 0, sizes, 1.0)))

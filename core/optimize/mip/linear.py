"""Arrays of linear expressions in Pyomo variables, and constraints made from them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from ..instance.arrays import Floats, Indexes
from .rules import Rows

Terms = list[tuple[float, Any]]


def weighted(terms: Iterable[tuple[float, Any]]) -> Any:
    """The sum of weight * variable, built in one step. It stays an expression when empty."""
    return LinearExpression([MonomialTermExpression(term) for term in terms if term[0]] or [0])


@dataclass(frozen=True, eq=False)
class Linear:
    """Term n adds `weights[n] * variables[n]` to the element at flat position `cells[n]`.

    Only the terms are stored, so a shortlist of lanes costs little however large the shape.
    """

    shape: tuple[int, ...]
    cells: Indexes
    weights: Floats
    variables: Any

    __array_ufunc__ = None  # so that `array * linear` comes here

    @classmethod
    def of(cls, shape: tuple[int, ...], at: Any, variables: Any, weights: Any = 1.0) -> "Linear":
        """`at` holds an array of indexes for each axis, as `np.nonzero` gives them."""
        listed = np.fromiter(variables, dtype=object)
        cells = np.ravel_multi_index(tuple(np.asarray(axis, dtype=np.intp) for axis in at), shape)
        return cls(shape, cells, np.ones(len(listed)) * weights, listed)

    @classmethod
    def zeros(cls, *shape: int) -> "Linear":
        return cls.of(shape, [[]] * len(shape), [])

    def __add__(self, other: "Linear") -> "Linear":
        if self.shape != other.shape:
            raise ValueError(f"Cannot add shapes {self.shape} and {other.shape}")
        parts = ((one.cells, one.weights, one.variables) for one in (self, other))
        return Linear(self.shape, *map(np.concatenate, zip(*parts, strict=True)))

    def __sub__(self, other: "Linear") -> "Linear":
        return self + replace(other, weights=-other.weights)

    def __mul__(self, factors: Any) -> "Linear":
        """The factors may have more axes in front, along which this is repeated."""
        shape = np.broadcast_shapes(self.shape, np.shape(factors))
        copies = math.prod(shape[: len(shape) - len(self.shape)])
        cells = (np.arange(copies)[:, None] * math.prod(self.shape) + self.cells).ravel()
        weights = np.tile(self.weights, copies) * np.broadcast_to(factors, shape).flat[cells]
        return Linear(shape, cells, weights, np.tile(self.variables, copies))

    __rmul__ = __mul__

    def sum(self, axis: int | None = None) -> "Linear":
        if axis is None:
            return replace(self, shape=(), cells=np.zeros_like(self.cells))
        inner = math.prod(self.shape[axis + 1 :])
        cells = self.cells // (inner * self.shape[axis]) * inner + self.cells % inner
        return replace(self, shape=self.shape[:axis] + self.shape[axis + 1 :], cells=cells)

    def expression(self) -> Any:
        """The sum of all elements, for Pyomo."""
        return weighted(zip(self.weights.tolist(), self.variables, strict=True))

    def value(self) -> Floats:
        terms = self.weights * [variable.value for variable in self.variables]
        sums = np.bincount(self.cells, terms, math.prod(self.shape))
        return sums.astype(float).reshape(self.shape)


def add_variables(block: Any, name: str, wanted: Any, **kind: Any) -> Linear:
    """A variable wherever the mask `wanted` is set."""
    block.add_component(name, variables := pyo.Var(range(int(wanted.sum())), **kind))
    return Linear.of(wanted.shape, np.nonzero(wanted), variables.values())


def add_rows(block: Any, name: str, rows: Rows, soft: bool = False) -> Linear:
    """Returns the amount by which they are broken in all, which only `soft` ones may be."""
    left, sense, right = rows
    if isinstance(right, Linear):
        left, right = left - right, 0.0
    limits = np.broadcast_to(right, left.shape).ravel()
    wanted = limits != 0
    wanted[left.cells] = True
    wanted &= np.isfinite(limits)
    slack = Linear.zeros(1)
    if soft:
        slack = add_variables(block, f"{name}_slack", wanted, within=pyo.NonNegativeReals)
        left = left + replace(slack, shape=left.shape) * {"<=": -1, ">=": 1}[sense]
    terms: dict[int, Terms] = {cell: [] for cell in np.flatnonzero(wanted).tolist()}
    kept = wanted[left.cells]
    for cell, weight, variable in zip(
        left.cells[kept].tolist(), left.weights[kept].tolist(), left.variables[kept], strict=True
    ):
        terms[cell].append((weight, variable))

    def row(_: Any, cell: int) -> Any:
        body, limit = weighted(terms[cell]), float(limits[cell])
        return body <= limit if sense == "<=" else body >= limit if sense == ">=" else body == limit

    if terms:
        block.add_component(name, pyo.Constraint(list(terms), rule=row))
    return slack.sum()

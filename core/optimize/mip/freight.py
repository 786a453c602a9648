"""The lanes of one leg as variables, by the multiple-choice formulation. See docs/model.md."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..instance.arrays import Floats
from ..instance.pieces import Pieces
from .linear import Linear, add_rows, add_variables
from .rules import Rows


class Freight:
    """A lane uses at most one of its pieces, and none unless its DC is open.

    A used piece carries `high - (high - low) * short`, which keeps large quantities out of the
    variables. One piece that starts from nothing at no cost needs no yes-or-no, unless sources are
    counted: its `use` is a share. `flow`, `used` and `cost` (a month's) are [DC, other end].
    """

    def __init__(
        self,
        block: Any,
        pieces: Pieces,
        shape: tuple[int, ...],
        is_open: Any,
        whole_units: bool,
        counts_sources: bool,
    ) -> None:
        self.pieces, lanes = pieces, (pieces.dc, pieces.other)
        low, high = pieces.low, pieces.high
        free = np.flatnonzero((low == 0) & (pieces.intercept == 0) & (not counts_sources))
        shares = free[pieces[free].lane_starts]
        ranged = low < high
        ranged[shares] = False
        use = add_variables(block, "use", np.ones(len(pieces), dtype=bool), within=pyo.Binary)
        short = add_variables(block, "short", ranged, bounds=(0, 1))
        for variable in use.variables[shares]:
            variable.domain = pyo.UnitInterval

        def by_lane(terms: Linear) -> Linear:
            at = [end[terms.cells] for end in lanes]
            return Linear.of(shape, at, terms.variables, terms.weights)

        carried = high * use - (high - low) * short
        self.flow, self.used = by_lane(carried), by_lane(use)
        self.cost = by_lane(pieces.intercept * use + pieces.slope * carried)

        first = pieces[pieces.lane_starts]
        opened = Linear.of(shape, (first.dc, first.other), (is_open[d] for d in first.dc.tolist()))
        add_rows(block, "within_piece", Rows(short - use, "<=", np.where(ranged, 0, np.inf)))
        add_rows(block, "one_piece_if_open", Rows(self.used, "<=", opened))
        if whole_units:
            divisible = pieces.least_by_lane(low - high, shape) < 0
            units = add_variables(block, "units", divisible, within=pyo.NonNegativeIntegers)
            only = np.where(divisible, 0, np.inf)
            add_rows(block, "whole_units_only", Rows(self.flow - units, "==", only))

    def quantities(self) -> Floats:
        return tidy_quantities(self.flow.value(), self.pieces)


def tidy_quantities(flows: Floats, pieces: Pieces) -> Floats:
    """Without the solver's noise, which could drop a flow into a dearer band."""
    tidy, used = np.zeros(flows.shape), flows > 1e-8
    tidy[used] = [float(f"{round(quantity, 9):.12g}") for quantity in flows[used].tolist()]
    for edge in (pieces.high, pieces.low):
        on_it = np.abs(flows[pieces.dc, pieces.other] - edge) <= 2e-7 + 1e-11 * edge
        tidy[pieces.dc[on_it], pieces.other[on_it]] = edge[on_it]
    return tidy

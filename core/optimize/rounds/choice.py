"""Set partitioning: which rounds to drive, inside the exact model of everything else."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from ...network.tariffs.tariff import SLACK
from ..instance.arrays import Mask
from ..instance.instance import Instance, Solution
from ..instance.pieces import Pieces
from ..mip.linear import Linear, add_rows, add_variables
from ..mip.model import build_model
from ..mip.rules import Rows
from .tours import Fleet, Tour


class Column(NamedTuple):
    tour: Tour
    cost: float


@dataclass(frozen=True, eq=False)
class Answer:
    """`value` is what the model minimised, at the columns' own costs."""

    solution: Solution
    tours: tuple[Tour, ...]
    value: float


def priced(fleet: Fleet, tours: Iterable[Tour]) -> list[Column]:
    """Those that a vehicle can drive, with each set of stops in the best order met."""
    best: dict[tuple[int, frozenset[int]], Column] = {}
    for tour in tours:
        key = tour.origin, frozenset(tour.stops)
        if (price := fleet.price(tour)) and (key not in best or price.cost < best[key].cost):
            best[key] = Column(tour, price.cost)
    return list(best.values())


class Choice:
    """With `opened`, exactly those DCs are open. `divisible` columns may be taken in part."""

    def __init__(
        self,
        instance: Instance,
        columns: Sequence[Column],
        carriers: Pieces,
        opened: Mask | None = None,
        divisible: bool = False,
    ) -> None:
        self.columns, self.pyomo = columns, pyo.ConcreteModel()
        block, shape = self.pyomo, instance.outbound.km.shape
        domain = pyo.UnitInterval if divisible else pyo.Binary
        self.driven = add_variables(block, "driven", np.ones(len(columns), bool), within=domain)
        origins = np.array([column.tour.origin for column in columns], dtype=np.intp)
        sizes = np.array([len(column.tour.stops) for column in columns], dtype=np.intp)
        at = origins.repeat(sizes), [stop for column in columns for stop in column.tour.stops]
        own = visits = Linear.of(shape, at, self.driven.variables.repeat(sizes))
        called = np.zeros(shape, dtype=bool)
        called.flat[visits.cells] = True
        whole = instance.whole_units or (instance.commodities and instance.commodities.whole)
        in_part = instance.may_fall_short and not (whole or divisible)
        if in_part:
            withheld = add_variables(block, "withheld", called, bounds=(0, 1))
            add_rows(block, "withheld_on_a_call", Rows(withheld, "<=", visits))
            own = visits - withheld

        inbound = instance.inbound_pieces
        if opened is not None:
            inbound, carriers = inbound[opened[inbound.dc]], carriers[opened[carriers.dc]]
        self.model = model = build_model(instance, inbound, carriers, pyomo=block, own=own)
        is_open = model.x.is_open.variables
        if opened is not None:
            for variable, value in zip(is_open, opened.tolist(), strict=True):
                variable.setlb(int(value))
                variable.setub(int(value))
        elif divisible:
            from_open = Linear.of(origins.shape, [np.arange(len(origins))], is_open[origins])
            add_rows(block, "driven_if_open", Rows(self.driven, "<=", from_open))
        else:
            lanes = np.nonzero(called)
            from_open = Linear.of(shape, lanes, is_open[lanes[0]])
            add_rows(block, "driven_if_open", Rows(visits, "<=", from_open))
        if in_part:
            taken = (instance.demand * visits + model.outbound.flow).sum(axis=0)
            add_rows(block, "one_round_or_carriers", Rows(taken, "<=", instance.demand))
        if instance.goal == "cost":
            costs = np.array([column.cost for column in columns])
            block.objective.expr = block.objective.expr + (costs * self.driven).expression()

    @contextmanager
    def only(self, tours: Iterable[Tour], lanes: Mask) -> Iterator[None]:
        """These rounds, and carriers on these lanes. The values then serve as a start for all."""
        sets = {(tour.origin, frozenset(tour.stops)) for tour in tours}
        others = [(tour.origin, frozenset(tour.stops)) not in sets for tour, _ in self.columns]
        used = self.model.outbound.used
        barred = [
            *self.driven.variables[np.array(others, bool)],
            *used.variables[~lanes.flat[used.cells]],
        ]
        for variable in barred:
            variable.fix(0)
        yield
        for variable in barred:
            variable.unfix()

    def exclude(self, opened: Mask) -> None:
        changes: Any = (np.where(opened, -1, 1) * self.model.x.is_open).sum()
        name = f"tried_{len(self.pyomo.component_map(pyo.Constraint))}"
        add_rows(self.pyomo, name, Rows(changes, ">=", 1 - opened.sum()))

    def answer(self, value: float) -> Answer:
        solution, tours = self.model.solution(), []
        for (tour, _), share in zip(self.columns, self.driven.value().tolist(), strict=True):
            if share > 0.5:
                stops = tuple(s for s in tour.stops if solution.deliveries[tour.origin, s] > SLACK)
                tours += [Tour(tour.origin, stops)] if stops else []
        return Answer(solution, tuple(tours), value)

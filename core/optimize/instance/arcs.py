"""The lanes on one side of the DCs."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...network.tariffs.tariff import Tariff
from .arrays import Floats, Indexes, Mask


@dataclass(frozen=True, eq=False)
class Arcs:
    """Every matrix is [DC, other end], the other end being a plant or a customer."""

    km: Floats  # NaN if unknown
    shipments: Floats  # a month
    contract: Indexes  # into `contracts`
    unit_price: Floats  # money for a unit of load, in place of a contract; else NaN
    most: Floats  # load a month that a carrier would take; 0 with no carrier, or out of reach
    allowed: Mask
    drivable: Mask  # a round of own vehicles may call here, their limits apart
    most_driven: Floats  # load a month that they could bring in trips with no other stop
    co2: Floats  # kg for a unit of load
    contracts: tuple[tuple[Tariff, ...], ...]  # the carriers that a lane may choose from

    @cached_property
    def usable(self) -> Mask:
        return self.allowed & (self.most > 0)

    def map(self, change: Callable[[Any], Any]) -> "Arcs":
        """With every matrix changed alike."""
        return replace(self, **{name: change(matrix) for name, matrix in self._matrices().items()})

    def above(self, more: "Arcs") -> "Arcs":
        """With more DCs' rows added. Equal contracts share a number."""
        contracts = tuple(dict.fromkeys(self.contracts + more.contracts))
        numbers = {contract: number for number, contract in enumerate(contracts)}
        top, bottom = (
            arcs._matrices()
            | {"contract": np.array([numbers[c] for c in arcs.contracts], np.intp)[arcs.contract]}
            for arcs in (self, more)
        )
        stacked: dict[str, Any] = {name: np.vstack([top[name], bottom[name]]) for name in top}
        return Arcs(contracts=contracts, **stacked)

    def _matrices(self) -> dict[str, Any]:
        return {f.name: getattr(self, f.name) for f in fields(self) if f.name != "contracts"}

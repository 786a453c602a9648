"""The lanes on one side of the DCs."""

from collections.abc import Callable
from dataclasses import dataclass, replace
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
    most: Floats  # load a month that a carrier would take; 0 with no carrier, or out of reach
    allowed: Mask
    co2: Floats  # kg for a unit of load
    contracts: tuple[tuple[Tariff, ...], ...]  # the carriers that a lane may choose from

    @cached_property
    def usable(self) -> Mask:
        return self.allowed & (self.most > 0)

    def map(self, change: Callable[[Any], Any]) -> "Arcs":
        """With every matrix changed alike."""
        matrices = (name for name in self.__dataclass_fields__ if name != "contracts")
        return replace(self, **{name: change(np.asarray(getattr(self, name))) for name in matrices})

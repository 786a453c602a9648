"""The Instance: one question about one network, as the arrays that every solver reads.

Shapes count P plants, D DCs and C customers, each in the order of its table, and K commodities.
With direct delivery the DCs end with a gate for each plant. Quantities are load a month, and
money is in the network's currency.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from ...network.tariffs.tariff import SLACK
from .arcs import Arcs
from .arrays import Floats, Indexes, Mask
from .commodities import Catalogue, Commodities
from .pieces import Pieces, arc_pieces


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance:
    plant_ids: tuple[str, ...]
    dc_ids: tuple[str, ...]  # a gate has its plant's
    customer_ids: tuple[str, ...]

    demand: Floats  # [C] load
    plant_limit: Floats  # [P] load, or infinite
    making: Floats  # [P] money for a unit of load
    dc_limit: Floats  # [D] load, or infinite
    investment: Floats  # [D] money, once
    running: Floats  # [D] money a month
    handling: Floats  # [D] money for a unit of load
    dc_co2: Floats  # [D] kg a month
    always_open: Mask  # [D]
    never_open: Mask  # [D]
    gates: Mask  # [D]
    site: Indexes  # [D] -1 for none
    inbound: Arcs  # [D, P]
    outbound: Arcs  # [D, C]
    near: Mask  # [D, C] counts towards the service share
    catalogue: Catalogue | None  # None if demand is not given by product
    commodities: Commodities | None  # None if the load can be routed as one

    months: float  # what a monthly cost is multiplied by in the total
    fewest: int  # open DCs, gates included
    most: int
    single_sourcing: bool
    whole_units: bool  # of load
    service_share: float  # from 0 to 1

    goal: Literal["cost", "emissions"]
    lost_sale_cost: float | None  # money for a unit of load; None if all demand must be met
    max_emissions: float | None  # kg a month
    excluded: Mask  # [any number, D] sets of open DCs that the answer must differ from
    budget: tuple[Floats, float] | None  # [D] money to open each, and the most in all

    @cached_property
    def total_demand(self) -> float:
        return math.fsum(self.demand.tolist())

    @cached_property
    def origins(self) -> list[tuple[str, str]]:
        """For each DC, the leg that its deliveries belong to and its id there."""
        legs = ("direct" if gate else "outbound" for gate in self.gates)
        return list(zip(legs, self.dc_ids, strict=True))

    @property
    def may_fall_short(self) -> bool:
        return self.lost_sale_cost is not None

    @property
    def all_or_nothing(self) -> bool:
        """Whether a delivery is always the customer's whole demand."""
        return self.single_sourcing and not self.may_fall_short

    def rounded(self, limits: Floats) -> Floats:
        """As much of each limit as a plan could use: finite, and whole if loads are."""
        most: Floats = np.minimum(limits, self.total_demand)
        return np.floor(most + SLACK) if self.whole_units else most

    @cached_property
    def plant_capacity(self) -> Floats:
        return self.rounded(self.plant_limit)

    @cached_property
    def capacity(self) -> Floats:
        return self.rounded(self.dc_limit)

    @cached_property
    def usable_capacity(self) -> Floats:
        return np.where(self.never_open, 0.0, self.capacity)

    @cached_property
    def inbound_pieces(self) -> Pieces:
        limits = np.minimum.outer(self.usable_capacity, self.plant_capacity)
        return arc_pieces(self.inbound, limits, self.whole_units)

    @cached_property
    def outbound_pieces(self) -> Pieces:
        """Up to each customer's demand, even from a DC that holds less."""
        limits = np.outer(self.usable_capacity > 0, self.demand)
        pieces = arc_pieces(self.outbound, limits, self.whole_units)
        if self.all_or_nothing:
            return pieces.within(self.demand[pieces.other], self.capacity[pieces.dc])
        return pieces


@dataclass(frozen=True, eq=False)
class Solution:
    """An answer to an Instance."""

    is_open: Mask  # [D]
    supplies: Floats  # [D, P] load
    deliveries: Floats  # [D, C] load
    supplies_of: Floats | None = None  # [K, D, P] load, where there are commodities
    deliveries_of: Floats | None = None  # [K, D, C] load
    by_round: Mask | None = None  # [D, C] the deliveries that go by own vehicle

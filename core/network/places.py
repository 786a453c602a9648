"""Plants, DCs and customers. Quantities are per month; an unlimited capacity is infinite."""

import math
from dataclasses import dataclass
from typing import Literal

Status = Literal["candidate", "open", "closed"]


@dataclass(frozen=True, kw_only=True)
class Place:
    id: str
    name: str = ""
    latitude: float | None = None
    longitude: float | None = None
    stand_in: bool = False

    @property
    def label(self) -> str:
        return self.name or self.id

    @property
    def point(self) -> tuple[float, float] | None:
        if self.latitude is None or self.longitude is None:
            return None
        return self.latitude, self.longitude


@dataclass(frozen=True, kw_only=True)
class Plant(Place):
    capacity: float = math.inf
    unit_cost: float = 0.0


@dataclass(frozen=True, kw_only=True)
class DC(Place):
    investment: float
    capacity: float = math.inf
    monthly_cost: float = 0.0
    handling_cost: float = 0.0
    status: Status = "candidate"
    monthly_co2: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Customer(Place):
    demand: float

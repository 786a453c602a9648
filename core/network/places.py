"""Plants, DCs, customers and products. Quantities are a month's; no limit is infinite."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ..geo.distances import Point, great_circle_km

Status = Literal["candidate", "open", "closed"]

# How far a place typically lies from the point of the area that it is known by: the root mean
# square radius of a disc the size of such an area on Java.
SPREAD_KM = {"exact": 0, "village": 1, "district": 3, "city": 5, "regency": 13, "province": 60}


@dataclass(frozen=True, kw_only=True)
class Product:
    """One piece fills `load` units of a vehicle or a DC."""

    id: str
    name: str = ""
    load: float = 1.0

    @property
    def label(self) -> str:
        return self.name or self.id


@dataclass(frozen=True, kw_only=True)
class Supply:
    """A product that a plant makes. Both figures are in pieces."""

    product: str
    capacity: float = math.inf
    unit_cost: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Place:
    """`located` is `exact`, or the kind of area whose point stands for the place."""

    id: str
    name: str = ""
    address: str = ""
    latitude: float | None = None
    longitude: float | None = None
    located: str = "exact"
    stand_in: bool = False

    @property
    def label(self) -> str:
        return self.name or self.id

    @property
    def point(self) -> Point | None:
        if self.latitude is None or self.longitude is None:
            return None
        return self.latitude, self.longitude


@dataclass(frozen=True, kw_only=True)
class Plant(Place):
    """With no `supply`, it makes every product."""

    capacity: float = math.inf
    unit_cost: float = 0.0
    supply: tuple[Supply, ...] = ()

    def terms_for(self, product: str) -> Supply | None:
        """None if the plant does not make it."""
        if not self.supply:
            return Supply(product=product)
        return next((terms for terms in self.supply if terms.product == product), None)


@dataclass(frozen=True, kw_only=True)
class DC(Place):
    investment: float
    capacity: float = math.inf
    monthly_cost: float = 0.0
    handling_cost: float = 0.0
    status: Status = "candidate"
    monthly_co2: float = 0.0
    site: str = ""
    today: bool = False

    @property
    def outlay(self) -> float:
        """The investment still to be paid: none for a DC in use today."""
        return 0.0 if self.today else self.investment


@dataclass(frozen=True, kw_only=True)
class Customer(Place):
    """`demand` is in units of load. `orders` splits it into (product, pieces), if there are any."""

    demand: float
    orders: tuple[tuple[str, float], ...] = ()


def straight_km(origins: Sequence[Place], ends: Sequence[Place]) -> NDArray[np.float64]:
    """A row for each origin; NaN without coordinates.

    Places known only by their area are scattered in it, so two that share a point lie apart.
    """
    km = great_circle_km([place.point for place in origins], [place.point for place in ends])
    first, second = (np.array([SPREAD_KM[p.located] for p in end]) for end in (origins, ends))
    if first.any() or second.any():
        km = np.sqrt(km**2 + first[:, None] ** 2 + second**2)
    return km

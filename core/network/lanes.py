"""Lanes as [origin, destination] matrices, because a province has half a million."""

import hashlib
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .legs import LegKind
from .places import Place
from .tariffs.tariff import LaneTerms, Tariff, at_unit_price


def carrier_names(choice: str) -> list[str]:
    """The tariffs named in a cell such as "a|b"."""
    return [name.strip() for name in choice.split("|") if name.strip()]


@dataclass(frozen=True, eq=False)
class Lanes:
    """What the owner typed. A blank figure is NaN; `choice` indexes `choices`, 0 being blank."""

    km: NDArray[np.float64]
    shipments: NDArray[np.float64]
    unit_price: NDArray[np.float64]
    allowed: NDArray[np.bool_]
    choice: NDArray[np.int32]
    choices: tuple[str, ...] = ("",)

    def __post_init__(self) -> None:
        for matrix in (self.km, self.shipments, self.unit_price, self.allowed, self.choice):
            matrix.setflags(write=False)

    @cached_property
    def fingerprint(self) -> str:
        digest = hashlib.sha256(repr((self.km.shape, self.choices)).encode())
        figures = (np.nan_to_num(m, nan=-1.0) for m in (self.km, self.shipments, self.unit_price))
        for matrix in (*figures, self.allowed, self.choice):
            digest.update(matrix.tobytes())
        return digest.hexdigest()

    @cached_property
    def usual_shipments(self) -> float:
        """What most lanes have typed as their shipments: NaN if that is nothing."""
        values, lanes = np.unique(self.shipments, return_counts=True)
        return float(values[lanes.argmax()]) if values.size else math.nan

    @property
    def listed(self) -> NDArray[np.bool_]:
        """The lanes with anything typed."""
        blank = np.isnan(self.km) & np.isnan(self.shipments) & np.isnan(self.unit_price)
        return np.asarray(~blank | (self.choice != 0) | ~self.allowed)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Lanes) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)


@dataclass(frozen=True, eq=False)
class Leg:
    """One kind of lane with its blanks filled in: what the compiler and the invoice read.

    in_use: false for direct lanes while direct delivery is off.
    km: typed or estimated, and NaN where neither is possible.
    contracts[contract[i, j]]: the price lists that fit a lane; none if it has a unit price.
    permitted: in use, not forbidden, and not known to be over the longest delivery.
    by_fleet: the business's own vehicles may drive this leg.
    """

    kind: LegKind
    in_use: bool
    origins: tuple[Place, ...]
    destinations: tuple[Place, ...]
    typed: Lanes
    km: NDArray[np.float64]
    shipments: NDArray[np.float64]
    usual_tariff: str
    contract: NDArray[np.int32]
    contracts: tuple[tuple[Tariff, ...], ...]
    permitted: NDArray[np.bool_]
    by_fleet: bool
    co2_per_unit_km: float

    @cached_property
    def estimated(self) -> NDArray[np.bool_]:
        return np.isnan(self.typed.km) & ~np.isnan(self.km)

    @cached_property
    def unit_priced(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.typed.unit_price)

    @cached_property
    def exists(self) -> NDArray[np.bool_]:
        """It has a distance, or a unit price and so needs none."""
        return (~np.isnan(self.km) | self.unit_priced) & self.in_use

    @cached_property
    def largest_flow(self) -> NDArray[np.float64]:
        """The most that carriers take in a month, forbidden or not; 0 where none has a price."""
        sizes = [max((t.largest_shipment for t in c), default=0.0) for c in self.contracts]
        most = np.where(self.unit_priced, np.inf, np.array(sizes)[self.contract] * self.shipments)
        return np.where(self.exists, most, 0.0)

    @cached_property
    def usable(self) -> NDArray[np.bool_]:
        """A carrier may serve it."""
        return self.permitted & (self.largest_flow > 0)

    @cached_property
    def drivable(self) -> NDArray[np.bool_]:
        """A round from this origin may call at this customer, the vehicles' limits apart."""
        return self.permitted & ~np.isnan(self.km) & self.by_fleet

    @cached_property
    def origin_index(self) -> dict[str, int]:
        return {place.id: index for index, place in enumerate(self.origins)}

    @cached_property
    def destination_index(self) -> dict[str, int]:
        return {place.id: index for index, place in enumerate(self.destinations)}

    def position(self, origin: str, destination: str) -> tuple[int, int]:
        return self.origin_index[origin], self.destination_index[destination]

    def label(self, row: int, column: int) -> str:
        return f"{self.origins[row].label} → {self.destinations[column].label}"

    def terms(self, row: int, column: int) -> LaneTerms:
        price = self.typed.unit_price.item(row, column)
        listed = self.contracts[self.contract[row, column]]
        tariffs = listed if math.isnan(price) else (at_unit_price(price),)
        return LaneTerms(tariffs, self.km.item(row, column), self.shipments.item(row, column))

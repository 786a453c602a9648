"""Lanes as matrices with a row for each origin, because a province has half a million."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .places import Place
from .tariffs.tariff import LaneTerms, Tariff


def carrier_names(choice: str) -> list[str]:
    """The tariffs named in a cell such as "a|b"."""
    return [name.strip() for name in choice.split("|") if name.strip()]


@dataclass(frozen=True, eq=False)
class Lanes:
    """What the owner typed. `km` is NaN where blank; `choice` indexes `choices`, 0 being blank."""

    km: NDArray[np.float64]
    shipments: NDArray[np.float64]
    allowed: NDArray[np.bool_]
    choice: NDArray[np.int32]
    choices: tuple[str, ...] = ("",)

    def __post_init__(self) -> None:
        for matrix in (self.km, self.shipments, self.allowed, self.choice):
            matrix.setflags(write=False)

    @classmethod
    def from_km(cls, km: NDArray[np.float64]) -> "Lanes":
        shape = km.shape
        return cls(km, np.ones(shape), np.ones(shape, dtype=bool), np.zeros(shape, dtype=np.int32))

    @cached_property
    def fingerprint(self) -> str:
        digest = hashlib.sha256(repr((self.km.shape, self.choices)).encode())
        for matrix in (np.nan_to_num(self.km, nan=-1.0), self.shipments, self.allowed, self.choice):
            digest.update(matrix.tobytes())
        return digest.hexdigest()

    @cached_property
    def usual_shipments(self) -> float:
        """The number of shipments that most lanes have."""
        values, lanes = np.unique(self.shipments, return_counts=True)
        return float(values[lanes.argmax()]) if values.size else 1.0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Lanes) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)


@dataclass(frozen=True, eq=False)
class Leg:
    """One side of the network with blanks filled in: what models and the invoice read.

    `km` is NaN where a lane does not exist. A lane is `usable` if it exists, is allowed, has a
    tariff and is within the longest delivery. `contracts[typed.choice[i, j]]` are its tariffs.
    """

    origins: tuple[Place, ...]
    destinations: tuple[Place, ...]
    typed: Lanes
    km: NDArray[np.float64]
    usable: NDArray[np.bool_]
    contracts: tuple[tuple[Tariff, ...], ...]
    co2_per_unit_km: float

    @cached_property
    def estimated(self) -> NDArray[np.bool_]:
        return np.isnan(self.typed.km) & ~np.isnan(self.km)

    @cached_property
    def origin_index(self) -> dict[str, int]:
        return {place.id: index for index, place in enumerate(self.origins)}

    @cached_property
    def destination_index(self) -> dict[str, int]:
        return {place.id: index for index, place in enumerate(self.destinations)}

    def position(self, origin: str, destination: str) -> tuple[int, int]:
        return self.origin_index[origin], self.destination_index[destination]

    def terms(self, row: int, column: int) -> LaneTerms:
        tariffs = self.contracts[self.typed.choice[row, column]]
        km, shipments = self.km[row, column], self.typed.shipments[row, column]
        return LaneTerms(tariffs, float(km), float(shipments))

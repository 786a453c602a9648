"""The business's own vehicles, and the distances between the stops of their rounds."""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """One type, of which there are as many as are needed. The limits are for one round."""

    vehicle: str
    payload: float
    per_km: float = 0.0
    per_trip: float = 0.0
    per_stop: float = 0.0
    max_stops: int | None = None
    max_km: float = math.inf
    illustrative: bool = False

    def trip_cost(self, km: float, stops: int) -> float:
        return self.per_trip + self.per_km * km + self.per_stop * stops


@dataclass(frozen=True, eq=False)
class Between:
    """The typed km from stop to stop: an entry for each row, by position among the customers."""

    start: NDArray[np.int32] = field(default_factory=lambda: np.zeros(0, np.int32))
    end: NDArray[np.int32] = field(default_factory=lambda: np.zeros(0, np.int32))
    km: NDArray[np.float64] = field(default_factory=lambda: np.zeros(0))

    @cached_property
    def fingerprint(self) -> str:
        parts = (self.start.astype(np.int32), self.end.astype(np.int32), self.km)
        return hashlib.sha256(b"".join(part.tobytes() for part in parts)).hexdigest()

    def matrix(self, customers: int) -> NDArray[np.float64]:
        """[from, to], NaN where blank. A row holds both ways unless the reverse has its own."""
        km = np.full((customers, customers), np.nan)
        km[self.end, self.start] = self.km
        km[self.start, self.end] = self.km
        np.fill_diagonal(km, 0.0)
        return km

    def changed(self, cells: Mapping[tuple[int, int], float]) -> "Between":
        """With these (from, to) typed, or for NaN cleared."""
        pairs = zip(self.start.tolist(), self.end.tolist(), strict=True)
        rows = dict(zip(pairs, self.km.tolist(), strict=True)) | dict(cells)
        kept = [(*pair, km) for pair, km in sorted(rows.items()) if km >= 0 and pair[0] != pair[1]]
        start, end, km = np.array(kept, dtype=float).reshape(-1, 3).T
        return Between(start.astype(np.int32), end.astype(np.int32), km.copy())

    def __len__(self) -> int:
        return len(self.km)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Between) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

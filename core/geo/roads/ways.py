"""Roads as flat arrays, since a province has millions of vertices."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

PER_DEGREE = 10_000_000  # OpenStreetMap's own precision
ROAD = np.dtype(
    [("speed", "f4"), ("forward", "?"), ("backward", "?"), ("rank", "i1"), ("has_frontage", "?")]
)


@dataclass(frozen=True, eq=False)
class Ways:
    """Ways meet where they have a vertex in common."""

    vertices: NDArray[np.int32]  # [vertex, 2] latitude and longitude, way after way
    sizes: NDArray[np.int64]  # [way] how many vertices, at least two
    roads: NDArray[np.void]  # [way] of ROAD

    @cached_property
    def starts(self) -> NDArray[np.int64]:
        return np.cumsum(self.sizes) - self.sizes

    def way_of(self, vertices: NDArray[np.integer]) -> NDArray[np.intp]:
        return np.searchsorted(self.starts, vertices, side="right") - 1

    def degrees(self, vertices: NDArray[np.integer] | slice) -> NDArray[np.float64]:
        return self.vertices[vertices] / PER_DEGREE

    def only(self, kept: NDArray[np.bool_]) -> "Ways":
        return Ways(self.vertices[np.repeat(kept, self.sizes)], self.sizes[kept], self.roads[kept])

    def touching(self, low: NDArray[np.float64], high: NDArray[np.float64]) -> NDArray[np.bool_]:
        """The ways whose own box meets the box with these corners."""
        lowest = np.minimum.reduceat(self.vertices, self.starts) / PER_DEGREE
        highest = np.maximum.reduceat(self.vertices, self.starts) / PER_DEGREE
        return np.asarray(((highest >= low) & (lowest <= high)).all(axis=1))


def joined(parts: Sequence[Ways]) -> Ways:
    return Ways(
        np.concatenate([part.vertices for part in parts]),
        np.concatenate([part.sizes for part in parts]),
        np.concatenate([part.roads for part in parts]),
    )

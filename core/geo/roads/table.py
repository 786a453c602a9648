"""What is asked of a source of road distances, and what it answers."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...text.messages import Message

# Told what is being done and how much of all the work is over, 0 to 1. It may raise to stop.
Report = Callable[[Message, float], None]
OFF_THE_MAP_KM = 5  # a point further than this from every road gets no distances


@dataclass(frozen=True, eq=False)
class RoadQuery:
    points: NDArray[np.float64]  # [point, 2]
    wanted: NDArray[np.bool_]  # [origin, point]; the origins are the first points
    hubs: int  # the first origins, whose lanes are long; the rest are stops on rounds


@dataclass(frozen=True, eq=False)
class RoadTable:
    km: NDArray[np.float64]  # [origin, point] along the quickest route; NaN where there is none
    gap_km: NDArray[np.float64]  # [point] to the road where its routes begin and end
    notes: tuple[Message, ...] = ()

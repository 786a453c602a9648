"""What supplying a DC costs at least, as a few straight lines in its load."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from ..instance.arrays import Floats, Indexes
from ..instance.instance import Instance
from ..instance.pieces import Pieces, arc_pieces
from .params import PARAMS
from .part_loads import truck_rates

Line = tuple[float, float, float, float, int]  # low, high, fixed, rate, plant


@dataclass(frozen=True, eq=False)
class Segments:
    """Each is [DC, segment], padded with the segment that ships nothing."""

    low: Floats
    high: Floats
    fixed: Floats
    rate: Floats
    plant: Indexes


def supply_segments(inbound: Pieces, dcs: int, by_truck: dict[int, list[Line]]) -> Segments:
    """One plant's few pieces are exact. Otherwise lines under the cost of every split will do."""
    rows = []
    for dc in range(dcs):
        own = inbound[inbound.dc == dc]
        columns = (own.low, own.high, own.fixed, own.rate, own.other)
        lines: list[Line] = list(zip(*(column.tolist() for column in columns), strict=True))
        if len(own.lane_starts) > 1 or len(lines) > PARAMS.most_exact_segments:
            lanes = groupby(lines, key=lambda line: line[4])
            lines = by_truck.get(dc) or [
                line for _, lane in lanes for line in _at_best_average(list(lane))
            ]
        rows.append(lines)
    table = np.zeros((5, dcs, 1 + max(map(len, rows))))
    for dc, lines in enumerate(rows):
        table[:, dc, : len(lines)] = np.array(lines).reshape(-1, 5).T
    return Segments(table[0], table[1], table[2], table[3], table[4].astype(np.intp))


def truck_lines(instance: Instance, capacity: Floats) -> dict[int, list[Line]]:
    """For DCs that one truck tariff supplies: any plant's rate, and the nearest one's excess."""
    leg, months, lines = instance.inbound, instance.months, {}
    holds, rates = truck_rates(leg.map(np.transpose), capacity)
    nearest = np.where(leg.usable, leg.km, np.inf).argmin(axis=1)
    limits = np.eye(len(instance.making))[nearest] * (capacity * holds)[:, None]
    pieces = arc_pieces(leg, limits, instance.whole_units)
    for dc in np.unique(pieces.dc).tolist():
        steps = pieces[pieces.dc == dc]
        extra = rates[:, dc] - rates[nearest[dc], dc] + instance.handling[dc] + instance.making
        if len(steps) <= PARAMS.most_exact_segments:
            lines[dc] = [
                (low, high, months * price, months * float(extra[plant]), plant)
                for plant in np.flatnonzero(leg.usable[dc]).tolist()
                for low, high, price in np.c_[steps.low, steps.high, steps.intercept].tolist()
            ]
    return lines


def _at_best_average(lane: list[Line]) -> Iterator[Line]:
    """Lines that price a load at the best average of any quantity up to it.

    No split of a load between plants can beat the cheapest plant's lines.
    """
    rays: list[tuple[float, float]] = []
    for low, high, fixed, rate, plant in lane:
        best_at = low if fixed < 0 and low else high
        average = rate + fixed / best_at
        if any(start <= low and slope <= average * (1 + 1e-13) for start, slope in rays):
            continue
        rays.append((best_at, average))
        yield best_at, math.inf, 0.0, average, plant
        if best_at > low:
            yield low, high, fixed, rate, plant

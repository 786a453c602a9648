"""Every piece of every lane of one leg, as flat arrays, because a province has a million."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...network.tariffs.pieces import lane_pieces
from ...network.tariffs.tariff import SLACK, LaneTerms, Tariff
from .arcs import Arcs
from .arrays import Floats, Indexes, Mask


@dataclass(frozen=True, eq=False)
class Pieces:
    """Sorted by DC, then by the lane's other end, then by `low`. Pieces may overlap."""

    dc: Indexes
    other: Indexes  # the plant or the customer
    low: Floats  # load a month
    high: Floats
    intercept: Floats  # a month's freight is intercept + slope * load
    slope: Floats
    fixed: Floats  # the same at first; the search puts what it minimises here
    rate: Floats

    @classmethod
    def up_to(cls, limits: Floats, charge: Any = 0.0) -> "Pieces":
        """For models without prices: one piece a lane, with a flat `charge` for using it."""
        lanes = np.nonzero(limits > SLACK)
        zeros, flat = np.zeros(len(lanes[0])), (charge * np.ones(limits.shape))[lanes]
        return cls(lanes[0], lanes[1], zeros, limits[lanes], flat, zeros, flat, zeros)

    def __len__(self) -> int:
        return len(self.dc)

    def __getitem__(self, which: Any) -> "Pieces":
        return Pieces(*(getattr(self, field.name)[which] for field in fields(self)))

    def __add__(self, later: "Pieces") -> "Pieces":
        names = (field.name for field in fields(self))
        return Pieces(*(np.r_[getattr(self, name), getattr(later, name)] for name in names))

    def at(self, quantity: Floats) -> Floats:
        return self.fixed + self.rate * quantity

    def holds(self, quantity: Floats) -> Mask:
        return (self.low - SLACK <= quantity) & (quantity <= self.high + SLACK)

    def within(self, low: Floats | float, high: Floats) -> "Pieces":
        low, high = np.maximum(self.low, low), np.minimum(self.high, high)
        return replace(self, low=np.minimum(low, high), high=high)[
            (low <= high + SLACK) & (high > SLACK)
        ]

    @cached_property
    def lane_starts(self) -> Indexes:
        return np.flatnonzero(np.diff(self.dc, prepend=-1) | np.diff(self.other, prepend=-1))

    @cached_property
    def least_average(self) -> Floats:
        """The lowest cost a unit anywhere on each piece."""
        best_at: Floats = np.where(self.fixed < 0, self.low, self.high).clip(SLACK)
        return self.rate + self.fixed / best_at

    def least_by_lane(self, values: Floats, shape: tuple[int, ...]) -> Floats:
        """A matrix with a row for each DC, infinite where there is no lane."""
        least, starts = np.full(shape, np.inf), self.lane_starts
        least[self.dc[starts], self.other[starts]] = np.minimum.reduceat(values, starts)
        return least

    def cost_of(self, flows: Floats) -> float:
        used = self[flows[self.dc, self.other] > SLACK]
        quantity = flows[used.dc, used.other]
        prices = np.where(used.holds(quantity), used.at(quantity), np.inf)
        return float(np.minimum.reduceat(prices, used.lane_starts).sum())


def arc_pieces(arcs: Arcs, limits: Floats, whole_units: bool) -> Pieces:
    """The pieces up to each lane's limit."""
    parts, wanted = [np.zeros((6, 0))], arcs.usable & (limits > SLACK)
    flat = np.nonzero(wanted & ~np.isnan(arcs.unit_price))
    parts.append(np.array([*flat, 0 * flat[0], limits[flat], 0 * flat[0], arcs.unit_price[flat]]))
    for number in np.unique(arcs.contract[wanted]).tolist():
        lanes = np.nonzero(wanted & (arcs.contract == number))
        for tariff in arcs.contracts[number]:
            lane, *rest = _tariff_pieces(
                tariff, arcs.km[lanes], arcs.shipments[lanes], limits[lanes]
            )
            parts.append(np.array([lanes[0][lane], lanes[1][lane], *rest]))
    *ends, low, high, intercept, slope = np.concatenate(parts, axis=1)
    dc, other = (end.astype(np.intp) for end in ends)
    if whole_units:
        low, high = np.ceil(low - SLACK).clip(0), np.floor(high + SLACK)
    order = np.lexsort((low, dc * limits.shape[1] + other))
    pieces = Pieces(dc, other, low, high, intercept, slope, intercept, slope)
    return pieces[order[((low <= high) & (high > SLACK))[order]]]


def _tariff_pieces(tariff: Tariff, km: Floats, shipments: Floats, limits: Floats) -> list[Any]:
    """Each piece's lane, low, high, intercept and slope."""
    largest = limits / shipments
    by_km = np.argsort(km)
    parts = []
    for lanes, at_zero, per_km in _runs(replace(tariff, minimum=0.0), km, by_km, largest):
        counts = at_zero[0].searchsorted(largest[lanes] + SLACK, side="right")
        lane = np.repeat(lanes, counts)
        piece = np.arange(len(lane)) - np.repeat(counts.cumsum() - counts, counts)
        low, high, intercept, slope = at_zero[:, piece] + per_km[:, piece] * km[lane]
        times = shipments[lane]
        high = np.minimum(high * times, limits[lane])
        parts.append([lane, np.minimum(low * times, high), high, intercept * times, slope])
    table = [np.concatenate(column) for column in zip(*parts, strict=True)]
    return _with_minimum(table, tariff.minimum * shipments) if tariff.minimum else table


def _runs(
    tariff: Tariff, km: Floats, lanes: Indexes, largest: Floats
) -> Iterator[tuple[Indexes, Floats, Floats]]:
    """Runs of lanes, in order of distance, whose pieces are one straight function of km.

    A price without a minimum is concave in km, so three points in line prove it straight.
    """

    limit = float(largest[lanes].max())

    def pieces(distance: float) -> Floats:
        return np.array(lane_pieces(LaneTerms((tariff,), distance), limit)).reshape(-1, 4).T

    def alike(one: Floats, other: Floats) -> bool:
        return one.shape == other.shape and np.allclose(one, other, rtol=1e-12, atol=0)

    near, far = float(km[lanes[0]]), float(km[lanes[-1]])
    first = pieces(near)
    if near == far:
        yield lanes, first, np.zeros_like(first)
        return
    last = pieces(far)
    if alike(first[:2], last[:2]) and alike(first + last, 2 * pieces((near + far) / 2)):
        per_km = (last - first) / (far - near)
        per_km[:2] = 0
        yield lanes, first - per_km * near, per_km
    else:
        half = max(1, int(km[lanes].searchsorted((near + far) / 2)))
        yield from _runs(tariff, km, lanes[:half], largest)
        yield from _runs(tariff, km, lanes[half:], largest)


def _with_minimum(table: list[Any], minimums: Floats) -> list[Any]:
    """Each piece becomes a flat part at the minimum charge, the part above it, or both."""
    lane, low, high, intercept, slope = table
    least = minimums[lane]
    lifted = intercept + slope * low < least
    crosses = lifted & (intercept + slope * high > least)
    kink = np.where(lifted, high, low)
    kink[crosses] = (least - intercept)[crosses] / slope[crosses]
    flat = (lane, low, kink, least, np.zeros_like(slope))
    above = (lane, kink, high, intercept, slope)
    return [
        np.concatenate([a[lifted], b[crosses | ~lifted]]) for a, b in zip(flat, above, strict=True)
    ]

"""Every kind of tariff as one list of linear pieces, so that models know nothing of contracts.

Pieces are closed, in rising order, and meet. The price of a positive quantity is the least of
the pieces that hold it, which settles jumps. Nothing shipped is free and needs no piece.
"""

import heapq
import math
from bisect import bisect_right
from collections.abc import Callable
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

from .tariff import SLACK, LaneTerms, Tariff


class Piece(NamedTuple):
    low: float
    high: float
    intercept: float
    slope: float

    def at(self, quantity: float) -> float:
        return self.intercept + self.slope * quantity


def lane_pieces(terms: LaneTerms, limit: float) -> list[Piece]:
    """The monthly cost of a lane for monthly quantities up to a finite `limit`.

    The last piece is a single point where a discount starts exactly at the limit.
    """
    times = terms.shipments
    offers = [_shipment_pieces(tariff, terms.km, limit / times) for tariff in terms.tariffs]
    monthly = [
        Piece(piece.low * times, piece.high * times, piece.intercept * times, piece.slope)
        for piece in reduce(_cheaper, offers)
    ]
    kept = [p._replace(high=min(p.high, limit)) for p in monthly if p.low < limit - SLACK]
    for piece in monthly[len(kept) : len(kept) + 1]:
        starts_at_limit = bool(kept) and piece.low <= limit + SLACK
        if starts_at_limit and piece.at(limit) < kept[-1].at(limit) * (1 - 1e-12):
            kept.append(piece._replace(low=limit, high=limit))
    return kept


def _shipment_pieces(tariff: Tariff, km: float, limit: float) -> list[Piece]:
    if tariff.kind == "trucks":
        pieces = _truck_steps(tariff, km, max(limit, tariff.minimum_qty))
    else:
        times, base = tariff.multiplier(km), tariff.bands[0].base
        pieces = [
            Piece(p.low, p.high, p.intercept * times + base, p.slope * times)
            for p in _band_pieces(tariff)
        ]
    if tariff.minimum and pieces:
        pieces = _envelope(pieces, [Piece(0.0, pieces[-1].high, tariff.minimum, 0.0)], max)
    if tariff.bill_up and tariff.kind != "trucks":
        larger_loads = [[Piece(0.0, p.low, p.at(p.low), 0.0)] for p in pieces[1:]]
        pieces = reduce(_cheaper, larger_loads, pieces)
    if (least := tariff.minimum_qty) > SLACK:
        price = min(p.at(least) for p in pieces if p.low - SLACK <= least <= p.high + SLACK)
        above = [p._replace(low=max(p.low, least)) for p in pieces if p.high > least + SLACK]
        pieces = [Piece(0.0, least, price, 0.0), *above]
    return _merged(pieces)


def _band_pieces(tariff: Tariff) -> list[Piece]:
    pieces: list[Piece] = []
    for band in tariff.bands:
        intercept = band.fixed
        if pieces and tariff.kind == "incremental":
            reached = pieces[-1].high
            intercept += pieces[-1].at(reached) - band.rate * reached
        piece = Piece(band.from_qty, band.to_qty, intercept, band.rate)
        if pieces and pieces[-1].high < piece.low:  # bands typed in whole units leave a step
            low, high = pieces[-1].high, piece.low
            below, above = (p._replace(low=low, high=high) for p in (pieces[-1], piece))
            pieces += _envelope([below], [above], max)
        pieces.append(piece)
    return pieces


def _truck_steps(tariff: Tariff, km: float, limit: float) -> list[Piece]:
    """Each fleet that carries more than every cheaper fleet is one flat step."""
    vehicles = [(v.fixed * tariff.multiplier(km) + v.base, v.to_qty) for v in tariff.bands]
    fleets = [(price, -payload) for price, payload in vehicles]
    heapq.heapify(fleets)
    steps: list[Piece] = []
    reached = 0.0
    while reached < limit - SLACK:
        cost, negative_payload = heapq.heappop(fleets)
        if -negative_payload > reached + SLACK:
            steps.append(Piece(reached, -negative_payload, cost, 0.0))
            reached = -negative_payload
            for price, payload in vehicles:
                heapq.heappush(fleets, (cost + price, -(reached + payload)))
    return steps


def _cheaper(first: list[Piece], second: list[Piece]) -> list[Piece]:
    return _envelope(first, second, min)


def _envelope(first: list[Piece], second: list[Piece], pick: Callable[..., Piece]) -> list[Piece]:
    """The lower (`min`) or upper (`max`) outline of two lists of pieces."""
    sides = [(pieces, [piece.high for piece in pieces]) for pieces in (first, second)]
    edges = sorted({edge for piece in first + second for edge in (piece.low, piece.high)})
    outline = []
    for low, high in pairwise(edges):
        lines = [
            pieces[i] for pieces, highs in sides if (i := bisect_right(highs, low)) < len(highs)
        ]
        cuts = [low, high]
        if len(lines) == 2 and lines[0].slope != lines[1].slope:
            crossing = (lines[1].intercept - lines[0].intercept) / (lines[0].slope - lines[1].slope)
            if low + SLACK < crossing < high - SLACK:
                cuts.insert(1, crossing)
        for start, end in pairwise(cuts):
            inside = (start + end) / 2 if math.isfinite(end) else 2 * start + 1
            line = pick(lines, key=lambda piece, inside=inside: piece.at(inside))
            outline.append(line._replace(low=start, high=end))
    return _merged(outline)


def _merged(pieces: list[Piece]) -> list[Piece]:
    merged: list[Piece] = []
    for piece in pieces:
        if merged and (merged[-1].intercept, merged[-1].slope) == (piece.intercept, piece.slope):
            merged[-1] = merged[-1]._replace(high=piece.high)
        else:
            merged.append(piece)
    return merged

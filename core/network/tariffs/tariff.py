"""A freight contract, and the itemised price of one shipment straight from its terms."""

import math
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from typing import Literal

SLACK = 1e-7  # a quantity this close to a breakpoint is on it

TariffKind = Literal["all_units", "incremental", "trucks"]


@dataclass(frozen=True)
class Band:
    """A range of quantities. Under `trucks` it is a vehicle, and `to_qty` is its payload."""

    from_qty: float
    to_qty: float
    fixed: float = 0.0
    rate: float = 0.0
    base: float = 0.0
    vehicle: str = ""


@dataclass(frozen=True)
class Quote:
    """The price of one shipment. `band` indexes the tariff's bands; `vehicles` counts each."""

    tariff: "Tariff"
    billed_quantity: float
    carriage: float = 0.0
    base: float = 0.0
    band: int | None = None
    vehicles: tuple[int, ...] = ()

    @property
    def top_up(self) -> float:
        """What the minimum charge adds."""
        if self.billed_quantity == 0:
            return 0.0
        return max(0.0, self.tariff.minimum - self.carriage - self.base)

    @property
    def total(self) -> float:
        return self.carriage + self.base + self.top_up


@dataclass(frozen=True)
class Tariff:
    """One price list. Bands rise and share one `base`; vehicles each have their own.

    It holds from `from_area` to `to_area`, either of which may be blank for anywhere.
    """

    name: str
    kind: TariffKind
    bands: tuple[Band, ...]
    per: Literal["km", "shipment"] = "km"
    minimum: float = 0.0
    bill_up: bool = False
    minimum_qty: float = 0.0
    from_area: str = ""
    to_area: str = ""

    @property
    def largest_shipment(self) -> float:
        return math.inf if self.kind == "trucks" else self.bands[-1].to_qty

    def multiplier(self, km: float) -> float:
        return km if self.per == "km" else 1.0

    def scaled(self, factor: float) -> "Tariff":
        bands = tuple(
            replace(b, fixed=b.fixed * factor, rate=b.rate * factor, base=b.base * factor)
            for b in self.bands
        )
        return replace(self, bands=bands, minimum=self.minimum * factor)

    def quote(self, quantity: float, km: float) -> Quote | None:
        """The price of one shipment, or None if it is larger than the last band."""
        if quantity <= SLACK:
            return Quote(self, 0.0)
        if quantity > self.largest_shipment + SLACK:
            return None
        quantity = max(quantity, self.minimum_qty)
        if self.kind == "trucks":
            return self._quote_trucks(quantity, km)
        billed = [quantity]
        if self.bill_up:
            billed += [band.from_qty for band in self.bands if band.from_qty > quantity]
        return min((self._quote_bands(size, km) for size in billed), key=lambda q: q.total)

    def _quote_bands(self, quantity: float, km: float) -> Quote:
        holding = [
            (self._band_price(index, quantity), index)
            for index, band in enumerate(self.bands)
            if band.from_qty - SLACK <= quantity <= band.to_qty + SLACK
        ]
        if holding:
            price, index = min(holding)
        else:  # a fraction between bands typed in whole units, such as 0-10 and 11-20
            above = next(i for i, band in enumerate(self.bands) if band.from_qty > quantity)
            price, index = max((self._band_price(i, quantity), i) for i in (above - 1, above))
        return Quote(self, quantity, price * self.multiplier(km), self.bands[index].base, index)

    def _band_price(self, index: int, quantity: float) -> float:
        if self.kind == "all_units":
            return self.bands[index].fixed + self.bands[index].rate * quantity
        edges = [0.0, *(band.to_qty for band in self.bands[:index]), quantity]
        return sum(
            band.fixed + band.rate * (end - start)
            for band, (start, end) in zip(self.bands, pairwise(edges), strict=False)
        )

    def _quote_trucks(self, quantity: float, km: float) -> Quote:
        carriage = [vehicle.fixed * self.multiplier(km) for vehicle in self.bands]
        offers = [(v.to_qty, price + v.base) for v, price in zip(self.bands, carriage, strict=True)]
        counts = _cheapest_fleet(offers, quantity)
        return Quote(
            self,
            quantity,
            carriage=sum(count * price for count, price in zip(counts, carriage, strict=True)),
            base=sum(count * v.base for count, v in zip(counts, self.bands, strict=True)),
            vehicles=counts,
        )


def at_unit_price(price: float) -> Tariff:
    """What a lane's own `unit_price` amounts to. It has no name, since no carrier is chosen."""
    return Tariff("", "all_units", (Band(0.0, math.inf, rate=price),), "shipment")


def _cheapest_fleet(offers: list[tuple[float, float]], quantity: float) -> tuple[int, ...]:
    """How many of each (payload, price) vehicle carry the quantity for the least money."""
    order = sorted(range(len(offers)), key=lambda i: (offers[i][1] / offers[i][0], -offers[i][0]))

    @cache
    def cover(position: int, left: float) -> tuple[float, tuple[int, ...]]:
        payload, price = offers[order[position]]
        enough = max(0, math.ceil((left - SLACK) / payload))
        best = (enough * price, (enough,) + (0,) * (len(order) - position - 1))
        if position + 1 < len(order):
            next_payload, next_price = offers[order[position + 1]]
            for count in range(enough - 1, -1, -1):
                rest = left - count * payload
                # Later vehicles cost at least this much a unit, so fewer of this one cannot win.
                if count * price + (rest - SLACK) * next_price / next_payload >= best[0]:
                    break
                cost, counts = cover(position + 1, round(rest, 9))
                if count * price + cost < best[0]:
                    best = (count * price + cost, (count, *counts))
        return best

    chosen = dict(zip(order, cover(0, quantity)[1], strict=True))
    return tuple(chosen[index] for index in range(len(offers)))


@dataclass(frozen=True)
class LaneTerms:
    """All that sets the price on one lane."""

    tariffs: tuple[Tariff, ...]
    km: float
    shipments: float = 1.0

    def quote(self, monthly_quantity: float) -> Quote | None:
        """The cheapest carrier's price for one of the month's equal shipments."""
        quotes = (t.quote(monthly_quantity / self.shipments, self.km) for t in self.tariffs)
        return min((q for q in quotes if q), key=lambda q: q.total, default=None)

    def monthly_cost(self, monthly_quantity: float) -> float:
        quote = self.quote(monthly_quantity)
        return quote.total * self.shipments if quote else math.inf

    @property
    def largest_flow(self) -> float:
        return self.shipments * max((t.largest_shipment for t in self.tariffs), default=0.0)

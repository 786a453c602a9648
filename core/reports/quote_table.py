"""The price of one shipment, item by item."""

from ..network.network import Network
from ..network.tariffs.tariff import Quote
from ..text.messages import as_text, msg
from ..text.table import Cell, Heading, Table
from .lane_details import band_name, priced_as


def quote_table(network: Network, quote: Quote, units: float, km: float) -> Table:
    lines = [*_carriage(network, quote, km)]
    if quote.base:
        lines.append((msg("Base fee"), quote.base))
    if quote.top_up:
        lines.append((msg("Up to the minimum charge"), quote.top_up))
    return Table(
        msg("Price one shipment"),
        (Heading(msg("Item")), Heading(msg("Amount"), "money")),
        (*lines, (msg("Total"), quote.total)),
        network.settings.currency,
        (msg("Priced as: {terms}.", terms=priced_as(quote, units)),) if quote.total else (),
    )


def _carriage(network: Network, quote: Quote, km: float) -> list[tuple[Cell, float]]:
    tariff, money = quote.tariff, network.money
    parts: list[tuple[object, float, float]] = []  # what, how many, the price of each
    if quote.band is None:
        for vehicle, count in zip(tariff.bands, quote.vehicles, strict=False):
            name = vehicle.vehicle or msg("{units} units", units=vehicle.to_qty)
            parts.append((name, count, vehicle.fixed))
    else:
        first = 0 if tariff.kind == "incremental" else quote.band
        start = 0.0
        for index, band in enumerate(tariff.bands[first : quote.band + 1], first):
            end = quote.billed_quantity if index == quote.band else band.to_qty
            parts += [
                (msg("Fixed charge"), 1, band.fixed),
                (band_name(band), end - start, band.rate),
            ]
            start = end
    distance = f" × {as_text(km)} km" if tariff.per == "km" else ""
    return [
        (
            msg(
                "{item}: {count} × {price}{km}", item=what, count=n, price=money(each), km=distance
            ),
            n * each * tariff.multiplier(km),
        )
        for what, n, each in parts
        if n and each
    ]

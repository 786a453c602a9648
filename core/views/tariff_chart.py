"""The price curve of a tariff, with a plan's shipments on it."""

import math
from collections.abc import Sequence

import plotly.graph_objects as go

from ..network.network import Network
from ..network.tariffs.pieces import lane_pieces
from ..network.tariffs.tariff import LaneTerms, Tariff
from ..reports.lane_details import LaneDetail, dc_of, price_list_name
from ..text.messages import _
from .chart_style import chart_text, money_unit, new_figure
from .palette import NEUTRAL, dc_colours, flow_colour

MOST_TRUCKS_DRAWN = 60


def _widest(tariff: Tariff, shipments: Sequence[float]) -> float:
    edges = [q for band in tariff.bands for q in (band.from_qty, band.to_qty) if math.isfinite(q)]
    if tariff.kind == "trucks":
        wanted = max([2 * max(edges), *(1.1 * size for size in shipments)])
        return min(wanted, MOST_TRUCKS_DRAWN * max(edges))
    wanted = max([1.4 * max(edges), *(1.1 * size for size in shipments)]) or 100.0
    return min(wanted, tariff.largest_shipment)


def tariff_chart(
    network: Network, tariff: Tariff, km: float, lanes: Sequence[LaneDetail] = ()
) -> go.Figure:
    """Each shipment sits where its size would be priced over `km`, whatever its own distance."""
    terms = LaneTerms((tariff,), km)
    used = [x for x in lanes if price_list_name(x.quote.tariff) == price_list_name(tariff)]
    colours = dc_colours(network, {dc for lane in lanes if (dc := dc_of(lane.flow))})
    pieces = lane_pieces(terms, _widest(tariff, [lane.shipment for lane in used]))
    divisor, unit = money_unit(max(p.at(p.high) for p in pieces), network.settings.currency)
    price = _("Price for {km} km", km=km) if tariff.per == "km" else _("Price of one shipment")
    figure = new_figure(
        340,
        xaxis_title=chart_text(_("Units in one shipment")),
        yaxis_title=f"{chart_text(price)} ({unit})",
        yaxis_rangemode="tozero",
        showlegend=True,
    )
    # A gap between pieces shows a jump as a jump.
    figure.add_scatter(
        x=[x for p in pieces for x in (p.low, p.high, None)],
        y=[y for p in pieces for y in (p.at(p.low) / divisor, p.at(p.high) / divisor, None)],
        mode="lines",
        line={"color": NEUTRAL, "width": 3},
        name=chart_text(_("Price by the contract")),
        hoverinfo="skip",
    )
    if used:
        figure.add_scatter(
            x=[lane.shipment for lane in used],
            y=[terms.monthly_cost(lane.shipment) / divisor for lane in used],
            mode="markers",
            marker={"size": 11, "color": [flow_colour(lane.flow, colours) for lane in used]},
            name=chart_text(_("Shipments in the plan")),
            hovertext=[
                f"{chart_text(lane.name)}<br>{chart_text(_('{units} units', units=lane.shipment))}"
                for lane in used
            ],
            hoverinfo="text",
        )
    return figure

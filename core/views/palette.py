"""Colours that colour-blind readers can tell apart, on light and dark backgrounds."""

import colorsys
from collections.abc import Collection
from itertools import count

from ..network.network import Network
from ..optimize.plan import Flow, Plan
from ..reports.lane_details import dc_of

# Okabe and Ito's set without black and yellow, then four of Paul Tol's.
SERIES = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#D55E00",
    "#999933",
    "#AA4499",
    "#44AA99",
    "#CC6677",
)
ACCENT = "#2A855D"
DIRECT = "#8A74D6"  # deliveries straight from a plant
NEUTRAL = "#7D8783"
WARNING = "#D55E00"


def series_colour(position: int) -> str:
    """Past the fixed set, hues step round by the golden angle, so that none comes twice."""
    if position < len(SERIES):
        return SERIES[position]
    hue, lightness = position * 0.381966 % 1, (0.36, 0.62, 0.48)[position % 3]
    return "#" + bytes(round(255 * x) for x in colorsys.hls_to_rgb(hue, lightness, 0.6)).hex()


def dc_colours(network: Network, open_dcs: Collection[str]) -> dict[str, str]:
    """No two alike. The first DCs of the table keep their colours whichever others open."""
    rows = {id: network.outbound.origin_index[id] for id in open_dcs}
    kept = {row for row in rows.values() if row < len(SERIES)}
    free = (position for position in count() if position not in kept)
    in_order = sorted(rows, key=rows.__getitem__)
    return {id: series_colour(rows[id] if rows[id] in kept else next(free)) for id in in_order}


def dc_colour(network: Network, dc_id: str, open_dcs: Collection[str] = ()) -> str:
    """As on the map of a plan that opens `open_dcs`, or else by its row in the table."""
    if dc_id in open_dcs:
        return dc_colours(network, open_dcs)[dc_id]
    return series_colour(network.outbound.origin_index[dc_id])


def flow_colour(flow: Flow, colours: dict[str, str]) -> str:
    """That of its DC, among `colours`."""
    return colours.get(dc, NEUTRAL) if (dc := dc_of(flow)) else DIRECT


def round_colours(network: Network, plan: Plan) -> list[str]:
    """That of each round's DC. A few rounds that all leave one place each have their own."""
    origins = {(flow.leg, flow.origin) for flow in plan.deliveries}
    if len(origins) == 1 and len(plan.rounds) <= len(SERIES):
        return list(SERIES[: len(plan.rounds)])
    colours = dc_colours(network, plan.open_dcs)
    return [colours[trip.origin] if trip.leg == "outbound" else DIRECT for trip in plan.rounds]


def ink_on(colour: str) -> str:
    """Black or white, whichever reads better on it."""
    red, green, blue = bytes.fromhex(colour[1:])
    return "#000000" if 0.3 * red + 0.59 * green + 0.11 * blue > 105 else "#FFFFFF"


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"

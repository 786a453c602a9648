"""Colours that colour-blind readers can tell apart, on light and dark backgrounds."""

from ..network.network import Network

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
NEUTRAL = "#7D8783"
WARNING = "#D55E00"


def series_colour(position: int) -> str:
    return SERIES[position % len(SERIES)]


def dc_colour(network: Network, dc_id: str) -> str:
    """By its row in the table, so a DC keeps its colour whichever others open."""
    return series_colour(network.outbound.origin_index[dc_id])


def ink_on(colour: str) -> str:
    """Black or white, whichever reads better on it."""
    red, green, blue = bytes.fromhex(colour[1:])
    return "#000000" if 0.3 * red + 0.59 * green + 0.11 * blue > 105 else "#FFFFFF"


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"

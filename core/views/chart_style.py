"""What all Plotly charts share: safe labels, number formats and a layout that fits a phone."""

import html
import textwrap
from typing import Any

import plotly.graph_objects as go

from ..text.numbers import currency_symbol, decimal_mark, large_unit


def chart_text(text: object, width: int | None = None) -> str:
    """Text that Plotly shows literally, wrapped at `width` characters."""
    lines = textwrap.wrap(str(text), width) if width else [str(text)]
    # "$...$" would be typeset as TeX, and "%{...}" filled in as a template.
    entities = str.maketrans({"$": "&#36;", "%": "&#37;"})
    return "<br>".join(html.escape(line, quote=False).translate(entities) for line in lines)


def money_unit(largest: float, currency: str) -> tuple[float, str]:
    """What to divide an axis by, and the unit for its title, such as "Rp juta"."""
    divisor, word = large_unit(largest)
    return divisor, chart_text(f"{currency_symbol(currency)} {word}".strip())


def new_figure(height: int = 380, **layout: Any) -> go.Figure:
    """Axes do not zoom, so that a finger on the chart scrolls the page."""
    axis = {"automargin": True, "fixedrange": True, "exponentformat": "none", "tickformat": ",~f"}
    figure = go.Figure(
        layout={
            "height": height,
            "margin": {"l": 8, "r": 8, "t": 16, "b": 8},
            "separators": ",." if decimal_mark() == "," else ".,",
            "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
            "hoverlabel": {"align": "left"},
            "dragmode": False,
            "xaxis": axis,
            "yaxis": axis,
        }
    )
    return figure.update_layout(**layout) if layout else figure

"""The timetable as a timeline."""

import math

import plotly.graph_objects as go

from ..analysis.schedule.result import Schedule
from ..text.messages import _
from .chart_style import chart_text, new_figure
from .palette import NEUTRAL, dc_colours, ink_on, translucent


def schedule_chart(result: Schedule) -> go.Figure | None:
    """A bar for each DC, over the years in which it is open."""
    network, span = result.network, result.years
    runs: dict[str, list[int]] = {}
    for year, plan in enumerate(result.plans):
        for id in plan.open_dcs:
            runs.setdefault(id, []).append(year)
    if not runs:
        return None
    rows, years = list(range(len(runs))), list(range(1, span.count + 1))
    names = [chart_text(network.dc(id).label, 16) for id in runs]
    colours = [dc_colours(network, runs)[id] for id in runs]
    costs = [
        _("In use today") if dc.today else network.money(dc.outlay, short=True)
        for dc in map(network.dc, runs)
    ]
    return new_figure(
        100 + 46 * len(runs),
        xaxis={
            "title": chart_text(_("Year")),
            "tickvals": years[:: math.ceil(span.count / 12)],
            "range": [0.5, span.count + 0.5],
            "showgrid": False,
        },
        yaxis={"tickvals": rows, "ticktext": names, "autorange": "reversed", "showgrid": False},
        shapes=[
            {
                "type": "line",
                "x0": year + 0.5,
                "x1": year + 0.5,
                "yref": "paper",
                "y0": 0,
                "y1": 1,
                "layer": "below",
                "line": {"color": translucent(NEUTRAL, 0.35), "width": 1},
            }
            for year in range(span.count + 1)
        ],
    ).add_bar(
        base=[run[0] + 0.5 for run in runs.values()],
        x=list(map(len, runs.values())),
        y=rows,
        width=0.66,
        orientation="h",
        marker_color=colours,
        text=list(map(chart_text, costs)),
        textposition="inside",
        insidetextanchor="start",
        insidetextfont_color=list(map(ink_on, colours)),
        textangle=0,
        hoverinfo="skip",
    )

"""Charts of how the answer follows a figure: the sweep, the tornado and the map of choices."""

from itertools import groupby
from typing import Any

import plotly.graph_objects as go

from ..analysis.sensitivity.choice_map import ChoiceMap
from ..analysis.sensitivity.sweep import Sweep
from ..analysis.sensitivity.tornado import Tornado
from ..analysis.sensitivity.variation import change
from ..text.messages import _, msg
from .chart_style import chart_text, money_unit, new_figure
from .palette import NEUTRAL, WARNING, translucent
from .set_styles import SetStyles

DOWN, UP = "#5C7FBF", "#B8862D"
MOST_LABELLED_TIPS = 10


def _change_axis(figure: object) -> dict[str, Any]:
    title = chart_text(msg("Change in {figure}", figure=figure), 44)
    return {"title": title, "ticksuffix": "%", "tickformat": "+,~f", "labelalias": {"+0%": "0%"}}


def _legend_room(entries: int) -> int:
    """On a phone each entry takes a line of its own."""
    return 20 * min(entries, 8)


def sweep_so_far_chart(result: Sweep) -> go.Figure | None:
    """Costs only: which DCs are best is not settled until the neighbours' have been tried."""
    if not (points := result.planned):
        return None
    network, costs = result.network, [point.plan.costs.total for point in points]
    divisor, unit = money_unit(max(costs), network.settings.currency)
    steps = [*result.awaited, *(point.change for point in result.points)]
    pad = 0.05 * (max(steps) - min(steps)) or 1
    whole = {"zeroline": False, "range": [min(steps) - pad, max(steps) + pad]}
    return new_figure(
        350,
        xaxis=_change_axis(result.variation.phrase(network)) | whole,
        yaxis_title=f"{chart_text(_('Total cost'))} ({unit})",
    ).add_scatter(
        x=[point.change for point in points],
        y=[cost / divisor for cost in costs],
        mode="lines+markers",
        marker={"color": NEUTRAL, "size": 11},
        hovertext=[chart_text(network.money(cost)) for cost in costs],
        hoverinfo="text",
    )


def sweep_chart(result: Sweep) -> go.Figure:
    network, points = result.network, result.points
    stretches = result.tipping.stretches if result.tipping else ()
    marked = [point for point in points if point.plan.status != "unknown"]
    sets = list(dict.fromkeys([*(s.open_dcs for s in stretches), *(p.open_dcs for p in marked)]))
    styles = SetStyles(result.names, sets)
    costs = [point.plan.costs.total for point in result.planned]
    divisor, unit = money_unit(max(costs), network.settings.currency)
    span = (max(costs) - min(costs)) or 0.02 * max(costs) or 1.0
    floor, top = (min(costs) - 0.1 * span) / divisor, (max(costs) + 0.32 * span) / divisor
    figure = new_figure(
        350 + _legend_room(len(sets)),
        xaxis={**_change_axis(result.variation.phrase(network)), "zeroline": False},
        yaxis={"title": f"{chart_text(_('Total cost'))} ({unit})", "range": [floor, top]},
        showlegend=True,
    )
    for ids in sets:
        x: list[float | None] = []
        y: list[float | None] = []
        tips = []
        # The line breaks wherever other DCs take over, since the cost jumps there.
        for _key, run in (r for r in groupby(marked, lambda p: p.open_dcs) if r[0] == ids):
            for point in run:
                cost = point.plan.total_cost
                x.append(point.change)
                y.append((floor + top) / 2 if cost is None else cost / divisor)
                said = [change(point.change), *([] if cost is None else [network.money(cost)])]
                tips.append("<br>".join([*map(chart_text, said), styles.name(ids)]))
            x, y, tips = [*x, None], [*y, None], [*tips, ""]
        figure.add_scatter(
            x=x or [None],
            y=y or [None],
            mode="markers" if ids is None else "lines+markers",
            name=styles.name(ids),
            marker={**styles.marker(ids), "size": 11 if len(points) <= 40 else 6},
            line_color=styles.colour(ids),
            hovertext=tips,
            hoverinfo="text",
        )
    shapes: list[dict[str, Any]] = []
    labels: list[dict[str, Any]] = []
    for number, stretch in enumerate(stretches):
        tall = {"yref": "paper", "y0": 0, "y1": 1, "layer": "below", "x0": stretch.low}
        fill = translucent(styles.colour(stretch.open_dcs), 0.14)
        shapes.append({**tall, "type": "rect", "x1": stretch.high, "fillcolor": fill})
        shapes[-1]["line"] = {"width": 0}
        if number:
            line = {"color": NEUTRAL, "width": 1.5, "dash": "dot"}
            shapes.append({**tall, "type": "line", "x1": stretch.low, "line": line})
        if number and len(stretches) <= MOST_LABELLED_TIPS:
            place = {
                "x": stretch.low,
                "y": 1,
                "yref": "paper",
                "yshift": -17 * ((number - 1) % 3),
            }
            at = stretch.low if result.proven else round(stretch.low, 1)
            text = f"<b>{chart_text(change(at))}</b>"
            labels.append(
                {**place, "text": text, "showarrow": False, "xanchor": "left", "yanchor": "top"}
            )
    return figure.update_layout(shapes=shapes, annotations=labels)


def tornado_chart(result: Tornado) -> go.Figure:
    network, bars = result.network, result.bars
    extras = [extra or 0.0 for bar in bars for extra in bar.extras]
    divisor, unit = money_unit(max(map(abs, extras)), network.settings.currency)
    rows = list(range(len(bars)))
    figure = new_figure(
        140 + 38 * len(bars),
        barmode="overlay",
        xaxis={"title": chart_text(_("Change in total cost")) + f" ({unit})", "showgrid": True},
        yaxis={
            "tickvals": rows,
            "ticktext": [chart_text(bar.variation.label(network), 16) for bar in bars],
            "range": [len(bars) - 0.5, -0.5],
            "showgrid": False,
            "zeroline": False,
        },
    )
    switches, dead_ends = [], []
    for percent, colour, offset, plans in (
        (-result.swing, DOWN, -0.19, [bar.down for bar in bars]),
        (result.swing, UP, 0.19, [bar.up for bar in bars]),
    ):
        lengths = [(bar.extras[percent > 0] or 0.0) / divisor for bar in bars]
        tips = []
        for row, plan, length in zip(rows, plans, lengths, strict=True):
            cost = [network.money(length * divisor, signed=True)] if plan.found else []
            said = [change(percent), *cost, result.outcome(plan)]
            tips.append("<br>".join(chart_text(part, 36) for part in said))
            if plan.status == "infeasible":
                dead_ends.append((length, row + offset, tips[-1]))
            elif result.changes_dcs(plan):
                switches.append((length, row + offset, tips[-1]))
        figure.add_bar(
            x=lengths,
            y=[row + offset for row in rows],
            width=0.38,
            orientation="h",
            name=chart_text(change(percent)),
            marker_color=colour,
            hovertext=tips,
            hoverinfo="text",
        )
    for name, symbol, marks in (
        (_("Other DCs are best"), "diamond", switches),
        (_("No plan"), "x", dead_ends),
    ):
        if marks:
            x, y, texts = zip(*marks, strict=True)
            marker = {"symbol": symbol, "size": 11, "color": WARNING}
            figure.add_scatter(
                x=x,
                y=y,
                mode="markers",
                name=chart_text(name),
                marker={**marker, "line": {"color": "#FFFFFF", "width": 1}},
                hovertext=texts,
                hoverinfo="text",
            )
    return figure


def choice_map_chart(result: ChoiceMap) -> go.Figure:
    sets, cells = list(result.shares()), result.cells
    styles = SetStyles(result.names, sets)
    low, high = min(s.low for _x, s in cells), max(s.high for _x, s in cells)
    upright = _change_axis(result.investment.phrase(result.network))
    figure = new_figure(
        370 + _legend_room(len(sets)),
        barmode="overlay",
        xaxis=_change_axis(msg("demand")),
        yaxis={**upright, "range": [low, high], "showgrid": False, "zeroline": False},
        showlegend=True,
    )
    for ids in sets:
        own = [(x, stretch) for x, stretch in cells if stretch.open_dcs == ids]
        tips = [
            chart_text(f"{_('Demand')} {change(x)}")
            + "<br>"
            + chart_text(f"{_('Investment')} {change(s.low)} … {change(s.high)}")
            + f"<br>{styles.name(ids)}"
            for x, s in own
        ]
        colour = styles.colour(ids)
        figure.add_bar(
            x=[x for x, _s in own],
            base=[s.low for _x, s in own],
            y=[s.high - s.low for _x, s in own],
            width=0.94 * result.step,
            name=styles.name(ids),
            marker={"color": translucent(colour, 0.3) if ids is None else colour, "line_width": 0},
            hovertext=tips,
            hoverinfo="text",
        )
    if low <= 0 <= high and min(result.columns) <= 0 <= max(result.columns):
        star = {"symbol": "star", "size": 14, "color": "#FFFFFF"}
        figure.add_scatter(
            x=[0],
            y=[0],
            mode="markers",
            name=chart_text(_("Today's figures")),
            marker={**star, "line": {"color": "#1C2420", "width": 1.5}},
            hoverinfo="skip",
        )
    return figure

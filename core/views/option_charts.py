"""Charts that weigh options: their cost, risk, outages, way of delivering and emissions."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..analysis.options.alternatives import Alternatives
from ..analysis.options.delivery import WAYS, Delivery, delivery_cost
from ..analysis.options.frontier import Frontier
from ..analysis.risk.outage import Outages
from ..analysis.risk.result import Risk
from ..analysis.risk.scores import BAD_CASE
from ..text.messages import _
from ..text.numbers import Percent
from .chart_style import chart_text, money_unit, new_figure
from .palette import NEUTRAL, SERIES, dc_colours, translucent
from .set_styles import SetStyles

CAPTION_WIDTH = 46


def _captioned_rows(captions: Sequence[Sequence[object]], **layout: Any) -> go.Figure:
    """Rows counted from the top, each under its own words: a phone has no room beside them."""
    texts = [
        "<br>".join(
            [f"<b>{chart_text(name, CAPTION_WIDTH)}</b>", *(chart_text(line) for line in lines)]
        )
        for name, *lines in captions
    ]
    row = 36 + 18 * max(text.count("<br>") + 1 for text in texts)
    place: dict[str, Any] = {
        "xref": "paper",
        "x": 0,
        "xanchor": "left",
        "yanchor": "bottom",
        "yshift": 11,
    }
    place |= {"align": "left", "showarrow": False, "font": {"size": 13}}
    return new_figure(
        90 + row * len(texts),
        yaxis={"visible": False, "range": [len(texts) - 0.7, -0.8]},
        annotations=[{**place, "y": number, "text": text} for number, text in enumerate(texts)],
    ).update_layout(**layout)


def alternatives_chart(result: Alternatives) -> go.Figure:
    network, options = result.network, result.options
    styles = SetStyles(result.names, [option.plan.open_dcs for option in options])
    divisor, unit = money_unit(options[-1].plan.costs.total, network.settings.currency)
    captions = []
    for number, option in enumerate(options, 1):
        extra = network.money(result.extra(option), short=True, signed=True)
        cost = str(extra) if number > 1 else _("Cheapest")
        if result.is_close(option):
            cost = _("Too close to call")
        room = _("room to grow: {room}", room=option.room.figure)
        captions.append([f"{number}. {result.label(option)}", f"{cost} · {room}"])
    figure = _captioned_rows(captions, xaxis_title=f"{chart_text(_('Total cost'))} ({unit})")
    return figure.add_bar(
        x=[option.plan.costs.total / divisor for option in options],
        y=list(range(len(options))),
        width=0.28,
        orientation="h",
        marker_color=[styles.colour(option.plan.open_dcs) for option in options],
        hovertext=[chart_text(network.money(option.plan.costs.total)) for option in options],
        hoverinfo="text",
    )


def risk_chart(result: Risk) -> go.Figure:
    network, scores = result.network, result.scores
    styles = SetStyles(result.names, [score.trial.open_dcs for score in scores])
    divisor, unit = money_unit(max(s.bad_case.value for s in scores), network.settings.currency)
    captions = [
        [
            f"{'★ ' if score is result.recommended else ''}{result.names(score.trial.open_dcs)}",
            _("Runs short: {chance}", chance=Percent(score.running_short.value, 1)),
        ]
        for score in scores
    ]
    title = f"{chart_text(_('Total cost with lost sales'))} ({unit})"
    figure = _captioned_rows(captions, xaxis_title=title)
    rows, colours = list(range(len(scores))), [styles.colour(s.trial.open_dcs) for s in scores]
    lows = [float(np.quantile(score.costs, 1 - BAD_CASE)) for score in scores]
    tips = [
        chart_text(f"{_('Average cost')}: {network.money(score.expected.value)}")
        + "<br>"
        + chart_text(f"{_('Cost if it goes badly')}: {network.money(score.bad_case.value)}")
        for score in scores
    ]
    shared = {"y": rows, "hovertext": tips, "hoverinfo": "text", "showlegend": False}
    figure.add_bar(
        base=[low / divisor for low in lows],
        x=[(s.bad_case.value - low) / divisor for s, low in zip(scores, lows, strict=True)],
        width=0.24,
        orientation="h",
        marker_color=[translucent(colour, 0.45) for colour in colours],
        **shared,
    )
    dot = {"size": 15, "line": {"color": "#FFFFFF", "width": 1.5}}
    expected = [score.expected.value / divisor for score in scores]
    figure.add_scatter(x=expected, mode="markers", marker={**dot, "color": colours}, **shared)
    for name, marker in (
        (_("Average cost"), {**dot, "color": NEUTRAL}),
        (
            _("9 in 10 futures"),
            {"size": 13, "symbol": "square", "color": translucent(NEUTRAL, 0.5)},
        ),
    ):
        figure.add_scatter(x=[None], y=[None], mode="markers", name=chart_text(name), marker=marker)
    least, most = min(*lows, *(x * divisor for x in expected)), max(expected) * divisor
    most = max(most, *(score.bad_case.value for score in scores))
    pad = 0.04 * (most - least) or 0.01 * most or 1.0
    return figure.update_layout(
        xaxis_range=[(least - pad) / divisor, (most + pad) / divisor],
        height=figure.layout.height + 30,
    )


def outage_chart(result: Outages) -> go.Figure | None:
    """Unserved demand, or where there is none the extra cost."""
    network, pairs = result.network, result.worst_first
    if not pairs:
        return None
    if pairs[0][1].shortfall:
        values = [plan.shortfall for _id, plan in pairs]
        texts = [str(Percent(result.share_unserved(plan), 1)) for _id, plan in pairs]
        title = chart_text(_("Not served (units a month)"))
    else:
        extras = [result.extra(plan) for _id, plan in pairs]
        divisor, unit = money_unit(max(extras), network.settings.currency)
        values = [extra / divisor for extra in extras]
        texts = [str(network.money(extra, short=True, signed=True)) for extra in extras]
        title = f"{chart_text(_('Extra delivery cost a month'))} ({unit})"
    rows = list(range(len(pairs)))
    names = [chart_text(_("Without {name}", name=network.dc(id).label), 16) for id, _plan in pairs]
    return new_figure(
        90 + 46 * len(pairs),
        xaxis={"title": title, "range": [0, 1.45 * max(values) or 1]},
        yaxis={"tickvals": rows, "ticktext": names, "autorange": "reversed", "showgrid": False},
    ).add_bar(
        x=values,
        y=rows,
        orientation="h",
        marker_color=[dc_colours(network, result.base.open_dcs)[id] for id, _plan in pairs],
        text=list(map(chart_text, texts)),
        textposition="outside",
        hoverinfo="skip",
    )


def delivery_chart(result: Delivery) -> go.Figure | None:
    network, plans = result.network, result.found
    if len(plans) < 2:
        return None
    dearest = max(plan.costs.monthly for plan in plans.values())
    divisor, unit = money_unit(dearest, network.settings.currency)
    captions = [
        [
            f"{'★ ' if way == result.best and not result.is_close else ''}{WAYS[way]}",
            _("{cost} a month", cost=network.money(plan.costs.monthly, short=True)),
        ]
        for way, plan in plans.items()
    ]
    title = f"{chart_text(_('Cost a month'))} ({unit})"
    figure = _captioned_rows(
        captions, xaxis_title=title, barmode="stack", legend_traceorder="normal"
    )
    parts = [
        (p.costs.rounds, delivery_cost(p) - p.costs.rounds, p.costs.monthly - delivery_cost(p))
        for p in plans.values()
    ]
    names = (_("Own vehicles"), _("Cargo firm"), _("DCs and the rest"))
    for name, colour, costs in zip(
        names, (*SERIES[:2], NEUTRAL), zip(*parts, strict=True), strict=True
    ):
        figure.add_bar(
            x=[cost / divisor for cost in costs],
            y=list(range(len(plans))),
            width=0.28,
            orientation="h",
            name=chart_text(name),
            marker_color=colour,
            hovertext=[chart_text(f"{name}: {network.money(cost)}") for cost in costs],
            hoverinfo="text",
        )
    return figure.update_layout(height=figure.layout.height + 30)


def frontier_chart(result: Frontier) -> go.Figure:
    network, plans = result.network, result.plans
    sets = list(dict.fromkeys(plan.open_dcs for plan in plans))
    styles = SetStyles(result.names, sets)
    divisor, unit = money_unit(plans[-1].costs.total, network.settings.currency)
    figure = new_figure(
        350 + 20 * min(len(sets), 8),
        xaxis_title=chart_text(_("Emissions (kg CO₂e a month)")),
        yaxis_title=f"{chart_text(_('Total cost'))} ({unit})",
        showlegend=True,
    )
    figure.add_scatter(
        x=[plan.emissions for plan in plans],
        y=[plan.costs.total / divisor for plan in plans],
        mode="lines",
        line={"color": NEUTRAL, "width": 1.5, "dash": "dot", "shape": "vh"},
        showlegend=False,
        hoverinfo="skip",
    )
    for ids in sets:
        own = [plan for plan in plans if plan.open_dcs == ids]
        tips = [
            chart_text(network.money(plan.costs.total))
            + "<br>"
            + chart_text(f"{_('Cut')}: {Percent(result.cut(plan))}")
            for plan in own
        ]
        figure.add_scatter(
            x=[plan.emissions for plan in own],
            y=[plan.costs.total / divisor for plan in own],
            mode="markers",
            name=styles.name(ids),
            marker=styles.marker(ids),
            hovertext=tips,
            hoverinfo="text",
        )
    return figure

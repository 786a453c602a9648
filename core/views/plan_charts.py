"""Charts of one plan: where the goods go, and where the money goes."""

from collections import Counter, defaultdict

import plotly.graph_objects as go

from ..network.legs import LEGS
from ..network.network import Network
from ..optimize.plan import Plan
from ..reports.plan_tables import monthly_parts
from ..text.messages import _, as_text
from .chart_style import chart_text, new_figure
from .palette import ACCENT, NEUTRAL, dc_colours, flow_colour, translucent

MOST_NAMED_CUSTOMERS = 20


def sankey(network: Network, plan: Plan) -> go.Figure:
    """With many customers, those of each origin are grouped into one."""
    colours = dc_colours(network, plan.open_dcs)
    nodes = {("dc", id): (network.dc(id).label, colour) for id, colour in colours.items()}
    links: dict[tuple[tuple[str, str], tuple[str, str], str], float] = defaultdict(float)
    served: Counter[tuple[str, str]] = Counter()
    for name, kind in LEGS.items():
        for flow in plan.flows[name]:
            start, end = (kind.origin, flow.origin), (kind.destination, flow.destination)
            if kind.origin == "plant":
                nodes[start] = (network.plant(flow.origin).label, NEUTRAL)
            if kind.delivers and len(network.customers) > MOST_NAMED_CUSTOMERS:
                served[start] += 1
                end = (kind.destination, f"{name}:{flow.origin}")
                nodes[end] = (_("Customers: {count}", count=served[start]), NEUTRAL)
            elif kind.delivers:
                nodes[end] = (network.customer(flow.destination).label, NEUTRAL)
            links[start, end, flow_colour(flow, colours)] += flow.quantity

    number = {key: position for position, key in enumerate(nodes)}
    hover = "%{value:,.2~f} " + chart_text(_("units a month")) + "<extra></extra>"
    diagram = go.Sankey(
        arrangement="fixed",
        node={
            "label": [chart_text(label) for label, _colour in nodes.values()],
            "color": [colour for _label, colour in nodes.values()],
            "pad": 14,
            "thickness": 14,
            "line": {"width": 0},
            "hovertemplate": "%{label}<br>" + hover,
        },
        link={
            "source": [number[start] for start, _end, _colour in links],
            "target": [number[end] for _start, end, _colour in links],
            "value": list(links.values()),
            "color": [translucent(colour, 0.4) for _start, _end, colour in links],
            "hovertemplate": "%{source.label} → %{target.label}<br>" + hover,
        },
        textfont={"size": 13, "shadow": "none"},
    )
    ends = sum(kind == "customer" for kind, _id in nodes)
    return new_figure(min(360, 120 * ends + 40) if ends < 12 else 30 * ends).add_trace(diagram)


def cost_bars(network: Network, plan: Plan) -> go.Figure:
    costs = plan.costs
    parts = [(_("Investment"), costs.investment)] if costs.investment else []
    parts += [(as_text(label), cost * costs.months_factor) for label, cost in monthly_parts(costs)]
    bars = go.Bar(
        y=[chart_text(label, 18) for label, _amount in parts],
        x=[amount for _label, amount in parts],
        text=[chart_text(network.money(amount, short=True)) for _label, amount in parts],
        orientation="h",
        marker_color=ACCENT,
        textposition="auto",
        hoverinfo="skip",
    )
    return new_figure(
        40 + 56 * len(parts), xaxis_visible=False, yaxis_autorange="reversed"
    ).add_trace(bars)

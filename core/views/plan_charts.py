"""Charts of one plan: where the goods go, and where the money goes."""

from collections import defaultdict

import plotly.graph_objects as go

from ..network.network import Network
from ..optimize.plan import Plan
from ..reports.plan_tables import monthly_parts
from ..text.messages import _, as_text
from .chart_style import chart_text, new_figure
from .palette import ACCENT, NEUTRAL, dc_colour, translucent

MOST_NAMED_CUSTOMERS = 20


def sankey(network: Network, plan: Plan) -> go.Figure:
    """With many customers, each DC's are grouped into one."""
    nodes: dict[tuple[str, str], tuple[str, str]] = {}
    links: dict[tuple[tuple[str, str], tuple[str, str], str], float] = defaultdict(float)
    for flow in plan.inbound:
        nodes["plant", flow.origin] = (network.plant(flow.origin).label, NEUTRAL)
        links[("plant", flow.origin), ("dc", flow.destination), flow.destination] += flow.quantity
    for id in plan.open_dcs:
        nodes["dc", id] = (network.dc(id).label, dc_colour(network, id))
    served: dict[str, int] = defaultdict(int)
    for flow in plan.outbound:
        if len(network.customers) > MOST_NAMED_CUSTOMERS:
            served[flow.origin] += 1
            end, label = flow.origin, _("Customers: {count}", count=served[flow.origin])
        else:
            end, label = flow.destination, network.customer(flow.destination).label
        nodes["end", end] = (label, NEUTRAL)
        links[("dc", flow.origin), ("end", end), flow.origin] += flow.quantity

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
            "source": [number[start] for start, _end, _dc in links],
            "target": [number[end] for _start, end, _dc in links],
            "value": list(links.values()),
            "color": [translucent(dc_colour(network, dc), 0.4) for _start, _end, dc in links],
            "hovertemplate": "%{source.label} → %{target.label}<br>" + hover,
        },
        textfont={"size": 13, "shadow": "none"},
    )
    ends = sum(kind == "end" for kind, _id in nodes)
    return new_figure(max(360, 30 * ends)).add_trace(diagram)


def cost_bars(network: Network, plan: Plan) -> go.Figure:
    costs = plan.costs
    parts = [(_("Investment"), costs.investment)]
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

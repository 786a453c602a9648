"""The plan in detail: where the goods go, and where the money goes."""

from functools import partial

import streamlit as st

from core.network.network import Network
from core.optimize.plan import Plan
from core.reports.cost_to_serve import cost_to_serve_table
from core.reports.plan_tables import (
    MOST_DCS_IN_A_MATRIX,
    cost_table,
    dc_table,
    delivery_matrix,
    flow_table,
    plan_tables,
)
from core.reports.plan_words import certainty, data_caveats, emissions_estimate, headline
from core.text.messages import _, msg
from core.views.plan_charts import cost_bars, sankey
from pages.widgets.answer import current_plan
from pages.widgets.display import choose_section, show_chart, show_table
from pages.widgets.export import export_button
from pages.widgets.frame import link, page
from pages.widgets.text import lead, note, plain, say


def show_flows(network: Network, plan: Plan) -> None:
    note(_("From plant to DC to customer. The wider the band, the more units a month."))
    show_chart(sankey(network, plan))
    if len(plan.open_dcs) <= MOST_DCS_IN_A_MATRIX:
        show_table(delivery_matrix(network, plan), titled=True)
    show_table(flow_table(network, plan), titled=True)


def show_costs(network: Network, plan: Plan) -> None:
    show_chart(cost_bars(network, plan))
    show_table(cost_table(network, plan))
    show_table(dc_table(network, plan), titled=True)
    st.header(plain(_("Emissions")), anchor=False)
    say(emissions_estimate(network, plan))
    link("pages/data.py", _("Change the factors"), "rules", ":material/arrow_forward:")


def show_customers(network: Network, plan: Plan) -> None:
    show_table(cost_to_serve_table(network, plan))


SECTIONS = {
    "flows": (msg("Flows"), show_flows),
    "costs": (msg("Costs"), show_costs),
    "customers": (msg("Cost for each customer"), show_customers),
}

with page(msg("Details")) as scenario:
    if best := current_plan(scenario):
        lead(headline(scenario.network, best))
        view = choose_section({name: str(title) for name, (title, _show) in SECTIONS.items()})
        SECTIONS[view][1](scenario.network, best)
        note(certainty(scenario.network, best), *data_caveats(scenario.network, best))
        export_button(scenario.network, partial(plan_tables, scenario.network, best))

"""The plan in detail: where the goods go, and where the money goes."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from core.network.network import Network
from core.optimize.plan import Plan
from core.reports.caveats import data_caveats
from core.reports.cost_to_serve import cost_to_serve_table, product_cost_table
from core.reports.decision import saving_table
from core.reports.flow_tables import delivery_matrix, flow_table, matrix_helps
from core.reports.plan_tables import cost_table, dc_table, plan_tables
from core.reports.plan_words import certainty, emissions_estimate, has_emissions, headline
from core.text.messages import _, msg
from core.views.plan_charts import cost_bars, sankey
from pages.widgets.answer import current_plan
from pages.widgets.display import choose_section, show_chart, show_table
from pages.widgets.export import export_button
from pages.widgets.frame import link, page
from pages.widgets.sections.rounds import show_rounds
from pages.widgets.text import lead, note, plain, say


def show_flows(network: Network, plan: Plan) -> None:
    note(_("From plant to customer. The wider the band, the more units a month."))
    show_chart(sankey(network, plan))
    if matrix_helps(plan):
        show_table(delivery_matrix(network, plan), titled=True)
    if (flows := flow_table(network, plan)).rows:
        show_table(flows, titled=True)


def show_costs(network: Network, plan: Plan) -> None:
    show_chart(cost_bars(network, plan))
    show_table(cost_table(network, plan))
    for table in (saving_table(network, plan), dc_table(network, plan)):
        if table and table.rows:
            show_table(table, titled=True)
    if has_emissions(plan):
        st.header(plain(_("Emissions")), anchor=False)
        say(emissions_estimate(network, plan))
        link("pages/data.py", _("Change the factors"), "rules", ":material/arrow_forward:")


def show_customers(network: Network, plan: Plan) -> None:
    show_table(cost_to_serve_table(network, plan))


def show_products(network: Network, plan: Plan) -> None:
    show_table(product_cost_table(network, plan))


def sections(
    network: Network, plan: Plan
) -> dict[str, tuple[str, Callable[[Network, Plan], None]]]:
    return {
        **({"rounds": (_("Rounds"), show_rounds)} if plan.rounds else {}),
        "flows": (_("Flows"), show_flows),
        "costs": (_("Costs"), show_costs),
        "customers": (_("Cost for each customer"), show_customers),
        **({"products": (_("Cost for each product"), show_products)} if network.by_product else {}),
    }


with page(msg("Details")) as scenario:
    if best := current_plan(scenario):
        lead(headline(scenario.network, best))
        offered = sections(scenario.network, best)
        view = choose_section({name: title for name, (title, _show) in offered.items()})
        offered[view][1](scenario.network, best)
        note(certainty(scenario.network, best), *data_caveats(scenario.network, best))
        export_button(scenario.network, partial(plan_tables, scenario.network, best))

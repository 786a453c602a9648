"""The parts of the first screen that put a plan into words."""

from functools import partial

import streamlit as st

from core.analysis.options.room import room_warning
from core.analysis.options.why_not import why_not, why_not_table
from core.analysis.sensitivity.sweep import paper_sweeps
from core.network.changes import with_settings
from core.network.network import Network
from core.optimize.plan import Plan
from core.reports.plan_tables import plan_tables
from core.reports.plan_words import certainty, headline, total_explained
from core.store.scenarios import Scenario
from core.text.messages import _, counted
from core.text.table import Table

from .. import session
from ..answer import change_since_last, search_longer_button
from ..display import show_table
from ..frame import link
from ..jobs import run_job
from ..text import note, plain

OFFERED_YEARS = (1, 5)
MOST_LANES_FOR_EXTRA_SOLVES = 100


def show_answer(scenario: Scenario, plan: Plan) -> None:
    network, costs = scenario.network, plan.costs
    st.title(plain(headline(network, plan)), anchor=False)
    note(total_explained(network), certainty(network, plan))
    if not plan.proven:
        search_longer_button(network)
    if change := change_since_last(scenario):
        st.info(plain(change), icon=":material/swap_horiz:")
    figures = [
        (_("Investment, paid once"), costs.investment),
        (_("Freight a month"), costs.freight),
    ]
    if costs.monthly != costs.freight:
        figures.append((_("Other costs a month"), costs.monthly - costs.freight))
    with st.container(horizontal=True, gap="medium"):
        for label, amount in figures:
            st.metric(plain(label), plain(network.money(amount)), width="content")


def warn_of_little_room(network: Network, plan: Plan) -> None:
    if warning := room_warning(network, plan):
        st.warning(plain(warning), icon=":material/warning:")
        link("pages/what_if.py", _("See when the answer changes"), icon=":material/arrow_forward:")


def offer_longer_horizon(network: Network) -> None:
    if network.settings.horizon_months > 1:
        return
    reason = _(
        "You invest once but pay freight every month. Over a longer time, a dearer DC with "
        "cheaper freight can be the better choice."
    )
    with st.container(border=True):
        st.markdown(f"**{plain(_('Only one month is counted'))}.** {plain(reason)}")
        with st.container(horizontal=True):
            for years in OFFERED_YEARS:
                label = counted("Count {count} year", "Count {count} years", years)
                st.button(plain(label), on_click=_count_months, args=(12 * years,))


@session.callback
def _count_months(months: int) -> None:
    session.save(with_settings(session.shown().network, horizon_months=months))


def all_results(network: Network, plan: Plan) -> list[Table]:
    """For the workbook: the plan, and the paper's sensitivity charts where they are quick."""
    sweeps = paper_sweeps(network, "exact") if _is_tiny(network) else []
    return plan_tables(network, plan) + [t for sweep in sweeps for t in sweep.finding().sheets()]


def _is_tiny(network: Network) -> bool:
    """Small enough for a handful of solves that nobody asked for."""
    return len(network.dcs) * len(network.customers) <= MOST_LANES_FOR_EXTRA_SOLVES


def show_why_not(network: Network, plan: Plan) -> None:
    st.header(plain(_("Why these DCs")), anchor=False)
    ids = [dc.id for dc in sorted(network.dcs, key=lambda dc: dc.id in plan.open_dcs)]
    quick = _is_tiny(network)
    if not quick:
        names = {id: f"{network.dc(id).label} ({id})" for id in ids}
        ids = [st.selectbox(_("DC"), ids, format_func=names.__getitem__, width=320)]
    inputs = (network.fingerprint, plan.costs.total, *ids)
    if reversals := run_job("why not", inputs, partial(why_not, network, plan, ids), unasked=quick):
        show_table(why_not_table(network, plan, reversals))

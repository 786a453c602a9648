"""The parts of the first screen that put a plan into words."""

from functools import partial

import streamlit as st

from core.analysis.options.room import room_warning
from core.analysis.options.why_not import why_not, why_not_table
from core.analysis.sensitivity.sweep import paper_sweeps
from core.network.changes import with_settings
from core.network.network import Network
from core.optimize.plan import Plan
from core.reports.caveats import empty_vehicles
from core.reports.decision import baseline, decision, today_explained
from core.reports.naming import distinct_labels
from core.reports.plan_tables import plan_tables
from core.reports.plan_words import certainty, headline, total_explained, ways_of_serving
from core.reports.rounds import rounds_in_words
from core.store.scenarios import Scenario
from core.text.messages import _, counted
from core.text.numbers import Money
from core.text.table import Table
from core.views.saving_bars import saving_bars

from .. import session
from ..answer import change_since_last
from ..display import show_table
from ..frame import link
from ..jobs import is_small, run_job
from ..text import escaped, note, plain, say

MOST_DCS_ASKED_AT_ONCE = 6
OFFERED_YEARS = (1, 5)
MOST_LANES_FOR_EXTRA_SOLVES = 100


def show_answer(scenario: Scenario, plan: Plan) -> None:
    network = scenario.network
    st.title(plain(headline(network, plan)), anchor=False)
    basis = [] if decision(network, plan) else [total_explained(network)]
    note(*today_explained(network, plan), *basis, certainty(network, plan))
    if ways := ways_of_serving(network, plan):
        say(*ways)
    if warning := empty_vehicles(network, plan):
        st.warning(plain(warning), icon=":material/local_shipping:")
        link("pages/data.py", _("Add your own vehicles"), "fleet", ":material/arrow_forward:")
    if change := change_since_last(scenario):
        st.info(plain(change), icon=":material/swap_horiz:")
    if bars := saving_bars(network, plan):
        figures, chart = st.columns([5, 4], gap="medium")
        with figures:
            _show_figures(_against_today(network, plan), "against-today")
        chart.html(f'<p class="chart-title">{escaped(_("A month, against today"))}</p>{bars}')
    else:
        _show_figures(_costs(network, plan), "costs")


def _show_figures(figures: list[tuple[object, Money]], key: str) -> None:
    with st.container(horizontal=True, gap="medium", key=key):
        for label, amount in figures:
            st.metric(plain(label), plain(amount), width="content")


def _costs(network: Network, plan: Plan) -> list[tuple[object, Money]]:
    costs = plan.costs
    figures: list[tuple[object, float]] = [
        (_("Investment, paid once"), costs.investment),
        (_("Freight a month"), costs.freight),
        (_("Rent a month"), costs.running),
        (_("Other costs a month"), costs.production + costs.handling),
    ]
    if today := baseline(plan):
        figures += [(_("Cost a month today"), today.costs.monthly)]
    if (months := network.settings.horizon_months) > 1 and decision(network, plan):
        total = counted("Total over {count} month", "Total over {count} months", months)
        figures += [(total, costs.total)]
    return [(label, network.money(amount)) for label, amount in figures if amount]


def _against_today(network: Network, plan: Plan) -> list[tuple[object, Money]]:
    assert plan.today
    months, gain = network.settings.horizon_months, plan.today.costs.total - plan.costs.total
    figures: list[tuple[object, float]] = [
        (_("Cost a month today"), plan.today.costs.monthly),
        (_("Cost a month with this plan"), plan.costs.monthly),
    ]
    if plan.costs.investment:
        figures.append((_("Investment, paid once"), plan.costs.investment))
    if months > 1 or plan.costs.investment:
        label = (
            counted("Net saving over {count} month", "Net saving over {count} months", months)
            if gain >= 0
            else counted("Extra cost over {count} month", "Extra cost over {count} months", months)
        )
        figures.append((label, abs(gain)))
    return [(label, network.money(amount)) for label, amount in figures]


def show_rounds_briefly(network: Network, plan: Plan) -> None:
    if plan.rounds:
        say(*rounds_in_words(network, plan))
        link("pages/details.py", _("See each round"), "rounds", ":material/arrow_forward:")


def warn_of_little_room(network: Network, plan: Plan) -> None:
    if warning := room_warning(network, plan):
        st.warning(plain(warning), icon=":material/warning:")
        link("pages/what_if.py", _("See when the answer changes"), icon=":material/arrow_forward:")


def offer_longer_horizon(network: Network) -> None:
    if network.settings.horizon_months > 1 or not any(dc.outlay for dc in network.dcs):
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
    lanes = len(network.dcs) * len(network.customers)
    return 0 < lanes <= MOST_LANES_FOR_EXTRA_SOLVES and not network.fleet


def show_why_not(network: Network, plan: Plan) -> None:
    st.header(plain(_("Why these DCs")), anchor=False)
    ids = [dc.id for dc in sorted(network.dcs, key=lambda dc: dc.id in plan.open_dcs)]
    quick = _is_tiny(network)
    if not quick:
        note(_("See what it would cost to decide otherwise about a DC."))
    if not quick and (len(ids) > MOST_DCS_ASKED_AT_ONCE or not is_small(network)):
        names = distinct_labels(network.dcs)
        ids = [st.selectbox(_("DC"), ids, format_func=names.__getitem__, width=320)]
    inputs = (network.fingerprint, plan.costs.total, *ids)
    if reversals := run_job("why not", inputs, partial(why_not, network, plan, ids), unasked=quick):
        show_table(why_not_table(network, plan, reversals))

"""The parts of the first screen that put a plan into words."""

from functools import partial

import streamlit as st

from core.analysis.plan_words import certainty, headline, total_explained
from core.analysis.room import room_warning
from core.analysis.why_not import why_not, why_not_table
from core.files.store import Scenario
from core.network.changes import with_settings
from core.network.network import Network
from core.optimize.plan import Plan
from core.text.messages import _, counted

from . import session
from .answer import change_since_last, search_longer_button
from .display import show_table
from .frame import link
from .jobs import is_small, run_job
from .text import note, plain, say

OFFERED_YEARS = (1, 5)
MOST_DCS_ASKED_AT_ONCE = 8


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


def show_cautions(network: Network, plan: Plan) -> None:
    cautions = [partial(_little_room, w)] if (w := room_warning(network, plan)) else []
    if network.settings.horizon_months == 1:
        cautions.append(_one_month_only)
    for column, draw in zip(st.columns(len(cautions)) if cautions else (), cautions, strict=True):
        with column, st.container(border=True, height="stretch"):
            draw()


def _little_room(warning: object) -> None:
    st.markdown(f":material/warning: **{plain(_('Little room to grow'))}**")
    say(warning)
    link("pages/what_if.py", _("See when the answer changes"), icon=":material/arrow_forward:")


def _one_month_only() -> None:
    st.markdown(f":material/calendar_month: **{plain(_('Only one month is counted'))}**")
    say(
        _(
            "You invest once but pay freight every month. Over a longer time, a dearer DC with "
            "cheaper freight can be the better choice."
        )
    )
    with st.container(horizontal=True):
        for years in OFFERED_YEARS:
            label = counted("Count {count} year", "Count {count} years", years)
            st.button(plain(label), on_click=_count_months, args=(12 * years,))


@session.callback
def _count_months(months: int) -> None:
    session.save(with_settings(session.shown().network, horizon_months=months))


def show_why_not(network: Network, plan: Plan) -> None:
    st.header(plain(_("Why these DCs")), anchor=False)
    ids = [dc.id for dc in sorted(network.dcs, key=lambda dc: dc.id in plan.open_dcs)]
    quick = is_small(network) and len(ids) <= MOST_DCS_ASKED_AT_ONCE
    if not quick:
        names = {id: f"{network.dc(id).label} ({id})" for id in ids}
        ids = [st.selectbox(_("DC"), ids, format_func=names.__getitem__, width=320)]
    inputs = (network.fingerprint, plan.costs.total, *ids)
    if reversals := run_job("why not", inputs, partial(why_not, network, plan, ids), unasked=quick):
        show_table(why_not_table(network, plan, reversals))

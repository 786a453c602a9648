"""Each DC on the first screen: how full it is, and whether it is forced open or closed."""

import math
from functools import partial

import streamlit as st

from core.network.changes import with_place
from core.network.columns import TABLES
from core.network.network import Network
from core.network.places import DC
from core.optimize.plan import Plan
from core.reports.decision import dc_decision, todays_dcs
from core.reports.naming import distinct_labels
from core.text.messages import _
from core.text.numbers import Percent
from core.views.palette import DIRECT, dc_colours

from ..fields import choice
from ..text import escaped

DCS_A_PAGE = 8


def dc_list(network: Network, plan: Plan | None) -> None:
    loads, names = plan.loads() if plan else {}, distinct_labels(network.dcs)
    colours, dcs = dc_colours(network, loads), list(network.dcs)
    if len(dcs) > DCS_A_PAGE:
        dcs.sort(key=lambda dc: (dc.id not in loads, not dc.today))
        pages = math.ceil(len(dcs) / DCS_A_PAGE)
        first = (st.pagination(pages, key=f"dc page:{pages}") - 1) * DCS_A_PAGE
        dcs = dcs[first : first + DCS_A_PAGE]
    with st.container(gap="xsmall"):
        for dc in dcs:
            share, words = _fill(network, dc, loads[dc.id]) if dc.id in loads else (0.0, "")
            if plan and dc.id not in loads and not dc.today:
                words = _("Not opened")
            tag = _tag(network, dc, plan)
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.html(_bar(names[dc.id], words, share, colours.get(dc.id, ""), tag))
                choice(
                    st.selectbox,
                    _("Status of {name}", name=names[dc.id]),
                    f"status:{dc.id}",
                    TABLES["dcs"]["status"].choices or {},
                    dc.status,
                    partial(_with_status, dc.id),
                    label_visibility="collapsed",
                    filter_mode=None,
                    width=150,
                )
        if plan and plan.direct:
            st.html(f'<div class="no-choice">{_straight_from_plants(network, plan)}</div>')


def _with_status(id: str, network: Network, status: str) -> Network:
    return with_place(network, "dcs", id, status=status)


def _fill(network: Network, dc: DC, load: float) -> tuple[float, str]:
    if not math.isfinite(dc.capacity):
        return load and load / network.total_demand, _("{load} units, no limit", load=load)
    share = load and load / dc.capacity
    full = Percent(100 * share if share > 0.9999 else min(100 * share, 99), 0)
    return share, _(
        "{load} of {capacity} units ({full})", load=load, capacity=dc.capacity, full=full
    )


def _tag(network: Network, dc: DC, plan: Plan | None) -> str:
    """What becomes of it, where that is news against today."""
    if not plan or not todays_dcs(network) or not (dc.today or dc.id in plan.open_dcs):
        return ""
    kind = "new" if not dc.today else "kept" if dc.id in plan.open_dcs else "shut"
    word = _("New") if kind == "new" else dc_decision(network, dc, plan)
    return f' <span class="tag {kind}">{escaped(word)}</span>'


def _straight_from_plants(network: Network, plan: Plan) -> str:
    load = math.fsum(flow.quantity for flow in plan.direct)
    share = load / network.total_demand
    words = _("{load} units, {share} of all goods", load=load, share=Percent(100 * share, 0))
    return _bar(_("Straight from the plant"), words, share, DIRECT)


def _bar(name: str, words: str, share: float, colour: str, tag: str = "") -> str:
    return (
        '<div class="dc-fill"><div class="words">'
        f"<span><strong>{escaped(name)}</strong>{tag}</span>"
        f'<span class="load">{escaped(words)}</span></div><div class="track">'
        f'<div style="width:{100 * share:.1f}%;background:{colour}"></div></div></div>'
    )

"""Each DC on the first screen: how full it is, and whether it is forced open or closed."""

import math
from functools import partial

import streamlit as st

from core.network.changes import with_place
from core.network.columns import TABLES
from core.network.network import Network
from core.network.places import DC
from core.optimize.plan import Plan
from core.text.messages import _
from core.text.numbers import Percent
from core.views.palette import NEUTRAL, dc_colours

from ..fields import choice
from ..text import escaped

DCS_A_PAGE = 6


def dc_list(network: Network, plan: Plan | None) -> None:
    loads = plan.loads() if plan else {}
    colours = dc_colours(network, loads)
    dcs = list(network.dcs)
    if len(dcs) > DCS_A_PAGE:
        dcs.sort(key=lambda dc: dc.id not in loads)
        pages = math.ceil(len(dcs) / DCS_A_PAGE)
        first = (st.pagination(pages, key=f"dc page:{pages}") - 1) * DCS_A_PAGE
        dcs = dcs[first : first + DCS_A_PAGE]
    for dc in dcs:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.html(
                _fill(
                    network,
                    dc,
                    loads.get(dc.id),
                    colours.get(dc.id, NEUTRAL),
                    decided=plan is not None,
                )
            )
            choice(
                st.selectbox,
                _("Status of {name}", name=dc.label),
                f"status:{dc.id}",
                TABLES["dcs"]["status"].choices or {},
                dc.status,
                partial(_with_status, dc.id),
                label_visibility="collapsed",
                filter_mode=None,
                width=165,
            )


def _with_status(id: str, network: Network, status: str) -> Network:
    return with_place(network, "dcs", id, status=status)


def _fill(network: Network, dc: DC, load: float | None, colour: str, *, decided: bool) -> str:
    limited = math.isfinite(dc.capacity)
    share = 0.0 if not load else load / dc.capacity if limited else load / network.total_demand
    if load is None:
        words = _("Not opened") if decided else ""
    elif limited:
        full = Percent(100 * share, 0)
        words = _("{load} of {capacity} units ({full})", load=load, capacity=dc.capacity, full=full)
    else:
        words = _("{load} units, no limit", load=load)
    bar = f"width:{100 * share:.1f}%;background:{colour}"
    return (
        f'<div class="dc-fill"><div class="words"><strong>{escaped(dc.label)}</strong>'
        f'<span class="load">{escaped(words)}</span></div>'
        f'<div class="track"><div style="{bar}"></div></div></div>'
    )

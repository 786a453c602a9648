"""The few questions that an owner asks first, and the rest one step further in."""

from collections.abc import Callable, Mapping

import streamlit as st

from core.network.network import Network
from core.text.messages import Message, _, msg

from . import options, sites, what_if

MORE = "more"
Questions = dict[str, tuple[Message, Callable[[Network], None]]]

FIRST: Questions = {
    "change": (msg("What if sales or costs change?"), what_if.when_it_changes),
    "sites": (msg("Where should I look for a warehouse?"), sites.where_to_look),
    "delivery": (msg("Should I deliver myself or use a cargo firm?"), options.own_or_cargo_firm),
    "others": (msg("What are my other options?"), options.other_sets),
}
FURTHER: Questions = {
    "schedule": (msg("When should I build?"), options.when_to_build),
    "risk": (msg("What if the forecast is wrong?"), what_if.wrong_forecast),
    "outage": (msg("What if a DC stops?"), what_if.one_dc_stops),
    "matters": (msg("What matters most?"), what_if.what_matters),
    "map": (msg("What if sales and investment both change?"), what_if.demand_and_investment),
    "green": (msg("What would a greener plan cost?"), options.greener),
}


def ask(network: Network, usual: str) -> None:
    """The question in the address (`?view=`), or else the `usual` one, and its answer."""
    questions, asked = FIRST | FURTHER, st.query_params.get("view", "")
    view = asked if asked in questions or asked == MORE else usual
    first = {name: str(label) for name, (label, _show) in FIRST.items()}
    _pills(
        "questions",
        _("Question"),
        first | {MORE: _("More questions")},
        view if view in FIRST else MORE,
    )
    if view not in FIRST:
        further = {name: str(label) for name, (label, _show) in FURTHER.items()}
        with st.container(border=True):
            _pills("more questions", _("More questions"), further, None if view == MORE else view)
    if view in questions:
        questions[view][1](network)


def _pills(key: str, label: str, labels: Mapping[str, str], chosen: str | None) -> None:
    def remember() -> None:
        st.query_params["view"] = st.session_state[key] or MORE

    st.session_state[key] = chosen
    st.pills(
        label,
        list(labels),
        format_func=labels.__getitem__,
        key=key,
        required=True,
        on_change=remember,
        label_visibility="collapsed",
        wrap=True,
    )

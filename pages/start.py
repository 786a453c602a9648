"""The guided start: a new business from nothing, one table at a time."""

from functools import partial

import streamlit as st

from core.network.build import build_network
from core.network.changes import with_settings
from core.network.checks.readiness import missing_parts
from core.network.network import Network
from core.text.messages import _, msg
from pages.widgets import session
from pages.widgets.editors.lanes import edit_distances
from pages.widgets.editors.locations import add_place_form, beside_map, warn_of_misplaced
from pages.widgets.editors.places import edit_places
from pages.widgets.editors.rules import edit_setting
from pages.widgets.editors.tariffs import edit_tariffs
from pages.widgets.frame import link, page
from pages.widgets.text import bullets, lead, note, plain

STEPS = {
    "plants": msg("Where do your goods start?"),
    "dcs": msg("Where could you open a DC, and what would it cost?"),
    "customers": msg("Who are your customers, and how much do they buy each month?"),
    "tariffs": msg("What does your freight contract say?"),
    "distances": msg("Are these distances right?"),
    "months": msg("For how many months will you use these DCs?"),
}


@session.callback
def begin() -> None:
    name = st.session_state["business"].strip()
    session.create_scenario(name, with_settings(build_network({}), name=name))
    go_to("plants")


def go_to(step: str) -> None:
    st.query_params["view"] = step


def ask_name() -> None:
    lead(_("Six short steps lead to an answer. You need no file."))
    note(_("This makes a new scenario. Your other scenarios stay as they are."))
    with st.form("begin", width=420):
        st.text_input(_("Name of the business"), key="business")
        st.form_submit_button(_("Begin"), type="primary", on_click=begin)


def show_step(network: Network, step: str, missing: list[tuple[str, object]]) -> None:
    order = list(STEPS)
    number = order.index(step)
    lead(_("Step {number} of {steps}.", number=number + 1, steps=len(order)), STEPS[step])
    with st.container():
        if step == "tariffs":
            edit_tariffs(network)
        elif step == "distances":
            edit_distances(network)
        elif step == "months":
            note(_('You invest once but pay freight every month. Type, say, 60 or "5 years".'))
            with st.container(width=320):
                edit_setting(network, "horizon_months")
        else:
            beside_map(network, partial(add_place_form, step))
            if getattr(network, step):
                edit_places(step)
    warn_of_misplaced(network)
    with st.container(horizontal=True, vertical_alignment="center"):
        if number:
            st.button(_("Back"), on_click=go_to, args=(order[number - 1],))
        if number + 1 < len(order):
            st.button(_("Next"), type="primary", on_click=go_to, args=(order[number + 1],))
        elif not missing:
            link("app.py", _("See the recommendation"), icon=":material/arrow_forward:")
    if missing:
        st.info(f"**{plain(_('Still missing'))}**\n\n{bullets(need for _t, need in missing)}")


with page(msg("Guided start")) as scenario:
    lacking: list[tuple[str, object]] = [*missing_parts(scenario.network)]
    view = st.query_params.get("view", "")
    if view not in (*STEPS, "new") and lacking:
        view = lacking[0][0] if lacking[0][0] in STEPS else "distances"
        go_to(view)
    if view in STEPS:
        show_step(scenario.network, view, lacking)
    else:
        ask_name()

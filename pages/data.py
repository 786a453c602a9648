"""Every input, with the answer that follows from it."""

from collections.abc import Callable

import streamlit as st

from core.network.network import Network
from core.reports.plan_words import certainty, headline
from core.text.messages import Message, _, msg
from pages.widgets import session
from pages.widgets.answer import change_since_last, current_plan
from pages.widgets.display import choose_section
from pages.widgets.doubts import warn_of_doubts
from pages.widgets.editors.lanes import edit_distances, edit_lane_terms
from pages.widgets.editors.locations import edit_locations
from pages.widgets.editors.places import edit_places
from pages.widgets.editors.rules import edit_rules
from pages.widgets.editors.tariffs import edit_tariffs
from pages.widgets.frame import page
from pages.widgets.text import lead, note

SECTIONS: dict[str, tuple[Message, Callable[[Network], bool]]] = {
    "dcs": (msg("DCs"), lambda _network: edit_places("dcs")),
    "customers": (msg("Customers"), lambda _network: edit_places("customers")),
    "plants": (msg("Plants"), lambda _network: edit_places("plants")),
    "locations": (msg("Locations"), edit_locations),
    "distances": (msg("Distances"), edit_distances),
    "tariffs": (msg("Tariffs"), edit_tariffs),
    "lanes": (msg("Lane terms"), edit_lane_terms),
    "rules": (msg("Rules and money"), edit_rules),
}

with page(msg("Your data")) as scenario:
    network = scenario.network
    # The answer comes first, so that the tariff chart has the plan's shipments to draw.
    answer = st.container(border=True, key="answer").empty()
    with answer.container(gap="xsmall"):
        if plan := current_plan(scenario):
            lead(headline(network, plan))
            change = change_since_last(scenario) or _("Each change is saved and answered at once.")
            note(change, *([] if plan.proven else [certainty(network, plan)]))
    view = choose_section({name: str(title) for name, (title, _edit) in SECTIONS.items()})
    with st.container():
        sound = SECTIONS[view][1](network)
    if not sound:
        with answer.container(gap="xsmall"):
            lead(_("No answer for these figures yet"))
            note(_("Correct what is listed below, and the answer comes back."))
    session.show_leaps()
    warn_of_doubts(network, editing=view)

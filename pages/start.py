"""The guided start: from the owner's own list of customers to an answer."""

import streamlit as st

from core.text.messages import _, msg
from pages.widgets.editors.locations import warn_of_misplaced
from pages.widgets.frame import page, to_the_top
from pages.widgets.start.customers import ask_customers, ask_weights, begin
from pages.widgets.start.delivery import ask_delivery, ask_distances, ask_tariff
from pages.widgets.start.sites import ask_candidates, ask_sources
from pages.widgets.start.steps import OTHER_NAMES, QUESTIONS, first_open_step, steps_for
from pages.widgets.text import note, plain

STEPS = {
    "customers": ask_customers,
    "weights": ask_weights,
    "plants": ask_sources,
    "delivery": ask_delivery,
    "tariffs": ask_tariff,
    "dcs": ask_candidates,
    "distances": ask_distances,
}

with page(msg("Guided start"), titled=False) as scenario:
    network, asked = scenario.network, st.query_params.get("view", "")
    step = OTHER_NAMES.get(asked, asked)
    if step not in (*STEPS, "new"):
        step = st.query_params["view"] = first_open_step(network) or "new"
    if step == "new":
        st.title(plain(_("Use your own data")), anchor=False)
        begin()
    else:
        order = steps_for(network, step)
        st.title(plain(QUESTIONS[step]), anchor=False)
        note(_("Step {number} of {steps}.", number=order.index(step) + 1, steps=len(order)))
        STEPS[step](network)
        warn_of_misplaced(network)
        st.html(to_the_top(step), unsafe_allow_javascript=True)

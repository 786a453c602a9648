"""The first screen: the recommendation and its map."""

from functools import partial

import streamlit as st

from core.analysis.plan_tables import plan_tables
from core.analysis.plan_words import data_caveats
from core.text.messages import _, msg
from core.views.network_map import has_coordinates
from pages.widgets.answer import current_plan
from pages.widgets.dc_list import dc_list
from pages.widgets.export import export_button
from pages.widgets.frame import page
from pages.widgets.map_view import show_map
from pages.widgets.recommendation import show_answer, show_cautions, show_why_not
from pages.widgets.text import note, plain

with page(msg("Recommendation"), titled=False) as scenario:
    network = scenario.network
    with st.container():
        heading = st.empty()
        plan = current_plan(scenario)
        if plan:
            show_answer(scenario, plan)
        else:
            heading.title(plain(_("Recommendation")), anchor=False)

    mapped = has_coordinates(network)
    map_side, dc_side = st.columns([5, 4], gap="medium") if mapped else (st, st.container())
    if mapped:
        with map_side:
            show_map(network, plan, "map", height=420)
    with dc_side:
        dc_list(network, plan)
        if plan:
            with st.container(horizontal=True):
                export_button(network, partial(plan_tables, network, plan))
            note(*data_caveats(network, plan))

    if plan:
        show_cautions(network, plan)
        show_why_not(network, plan)

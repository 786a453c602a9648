"""The first screen: the recommendation and its map."""

from functools import partial

import streamlit as st

from core.reports.caveats import data_caveats
from core.text.messages import _, msg
from core.views.network_map import has_coordinates
from core.views.plan_charts import sankey
from pages.widgets.answer import current_plan, search_longer_button, still_searching
from pages.widgets.display import show_chart
from pages.widgets.doubts import warn_of_doubts
from pages.widgets.export import export_button
from pages.widgets.frame import page
from pages.widgets.map_view import show_map
from pages.widgets.sections.brief_button import brief_button
from pages.widgets.sections.dc_list import dc_list
from pages.widgets.sections.example import example_banner
from pages.widgets.sections.recommendation import (
    all_results,
    offer_longer_horizon,
    show_answer,
    show_rounds_briefly,
    show_why_not,
    warn_of_little_room,
)
from pages.widgets.text import note, plain

with page(msg("Recommendation"), titled=False) as scenario:
    network = scenario.network
    with st.container():
        example_banner(network)
        answer = st.container()
        plan = current_plan(scenario)
        with answer:
            if plan:
                show_answer(scenario, plan)
            else:
                st.title(plain(_("Recommendation")), anchor=False)
        warn_of_doubts(network)
    settled = not still_searching(network)  # side questions would slow the search down

    dc_side = st.container()
    if (mapped := has_coordinates(network)) or plan:
        picture, dc_side = dc_side.columns([5, 4], gap="medium")
        with picture:
            if mapped:
                show_map(network, plan, "map", height=440)
            elif plan:
                show_chart(sankey(network, plan))
    with dc_side:
        dc_list(network, plan)
        if plan:
            show_rounds_briefly(network, plan)
        if plan and settled:
            warn_of_little_room(network, plan)

    if plan:
        with st.container(horizontal=True, vertical_alignment="center"):
            export_button(network, partial(all_results, network, plan))
            brief_button(scenario, plan)
            if settled and not plan.proven:
                search_longer_button(network)
        note(*data_caveats(network, plan))
        offer_longer_horizon(network)
        if settled and network.dcs:
            show_why_not(network, plan)

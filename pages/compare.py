"""This plan beside other scenarios, today's flows, or the paper's model."""

import streamlit as st

from core.reports.examples import is_paper_case
from core.text.messages import msg
from pages.widgets.display import choose_section
from pages.widgets.frame import page
from pages.widgets.sections.models import compare_models
from pages.widgets.sections.own_flows import compare_own_flows
from pages.widgets.sections.scenarios import compare_scenarios

SECTIONS = {
    "scenarios": (msg("Scenarios"), compare_scenarios),
    "today": (msg("Your flows today"), compare_own_flows),
    "paper": (msg("The paper's model"), compare_models),
}

with page(msg("Compare")) as scenario:
    titles = {name: str(title) for name, (title, _show) in SECTIONS.items()}
    if not is_paper_case(scenario.network) and st.query_params.get("view") != "paper":
        del titles["paper"]
    SECTIONS[choose_section(titles)][1](scenario)

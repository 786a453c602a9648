"""This plan beside other scenarios, today's flows, or the paper's model."""

from core.text.messages import msg
from pages.widgets.compare_models import compare_models
from pages.widgets.compare_own_flows import compare_own_flows
from pages.widgets.compare_scenarios import compare_scenarios
from pages.widgets.display import choose_section
from pages.widgets.frame import page

SECTIONS = {
    "scenarios": (msg("Scenarios"), compare_scenarios),
    "today": (msg("Your flows today"), compare_own_flows),
    "paper": (msg("The paper's model"), compare_models),
}

with page(msg("Compare")) as scenario:
    view = choose_section({name: str(title) for name, (title, _show) in SECTIONS.items()})
    SECTIONS[view][1](scenario)

"""What if the figures are wrong?"""

from core.text.messages import _, msg
from pages.widgets.display import choose_section
from pages.widgets.frame import page
from pages.widgets.sections import what_if as questions

with page(msg("What if")) as scenario:
    sections = {
        "change": (_("When does the answer change?"), questions.when_it_changes),
        "matters": (_("What matters most?"), questions.what_matters),
        "map": (_("Demand and investment"), questions.demand_and_investment),
        "risk": (_("What if the forecast is wrong?"), questions.wrong_forecast),
        "outage": (_("What if a DC stops?"), questions.one_dc_stops),
    }
    chosen = choose_section({view: label for view, (label, _show) in sections.items()})
    sections[chosen][1](scenario.network)

"""The button that downloads the one-page decision brief."""

from core.analysis.brief import decision_brief
from core.analysis.study import USUAL_BUDGET, Study
from core.export.brief_page import brief_html
from core.optimize.plan import Plan
from core.store.scenarios import Scenario
from core.text.messages import _

from ..export import download_button, file_name

MOST_SECONDS = 8.0  # for each of its two solves, while the browser waits for the file


def brief_button(scenario: Scenario, plan: Plan) -> None:
    """`plan` must be one that was found."""

    def make() -> str:
        brief = decision_brief(scenario.network, plan, Study(MOST_SECONDS, budget=USUAL_BUDGET))
        return brief_html(brief, scenario.name)

    name = file_name(scenario.name, _("Decision brief"), extension="html")
    download_button(_("One-page brief"), make, name, "text/html", "brief")

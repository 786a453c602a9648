"""The published model beside the exact one."""

from functools import partial

from core.optimize.request import Request
from core.optimize.solving import solve_request
from core.reports.comparison import Side, cost_comparison, flow_comparison
from core.reports.model_difference import difference_table, difference_verdict
from core.reports.own_plan import paper_flows, paper_table
from core.reports.plan_words import certainty, headline
from core.store.scenarios import Scenario
from core.text.messages import _, msg

from ..answer import current_plan
from ..display import show_table
from ..export import export_button
from ..jobs import is_small, run_job
from ..text import lead, note, say


def compare_models(scenario: Scenario) -> None:
    network = scenario.network
    note(
        _(
            "The Cilegon case comes from a paper by Kurniawan and others (2021). Its model only "
            "approximates the freight bill, so decide by Lumbung's exact model."
        )
    )
    if not (exact := current_plan(scenario)):
        return
    solve = partial(solve_request, Request(network, "published"))
    if not (published := run_job("paper", network.fingerprint, solve, unasked=is_small(network))):
        return
    if not published.found:
        lead(headline(network, published))
        say(*published.reasons)
        return
    lead(difference_verdict(network, published, exact))
    if not published.proven:
        note(certainty(network, published))
    sides = [
        Side(msg("The paper's model"), network, published),
        Side(msg("Lumbung's exact model"), network, exact),
    ]
    tables = [difference_table(network, published, exact), cost_comparison(sides)]
    tables.append(flow_comparison(sides))
    if paper_flows(network) and len(network.plants) == 1:
        tables.append(paper_table(network))
    for table in tables:
        show_table(table, titled=True)
    export_button(network, lambda: tables, _("The paper's model"))

"""What it would cost to decide otherwise about a DC."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...network.changes import with_place
from ...network.network import Network
from ...optimize.plan import Plan
from ...optimize.request import Request, Watch
from ...optimize.solving import full_reasons
from ...reports.decision import or_today
from ...reports.noise import too_close
from ...reports.plan_words import dc_change, horizon_note
from ...text.messages import msg
from ...text.table import Cell, Heading, Table
from ..study import USUAL_BUDGET, Study

SECONDS_FOR_EACH = 30.0


@dataclass(frozen=True)
class Reversal:
    """The best plan with one DC's decision turned round."""

    dc_id: str
    plan: Plan


def why_not(
    network: Network, plan: Plan, dc_ids: Sequence[str], watch: Watch | None = None
) -> list[Reversal]:
    requests = [
        Request(
            with_place(network, "dcs", id, status="closed" if id in plan.open_dcs else "open"),
            time_limit=SECONDS_FOR_EACH,
            start=plan,
        )
        for id in dc_ids
    ]
    study = Study(SECONDS_FOR_EACH, watch, USUAL_BUDGET)
    plans = zip(requests, study.solve(requests), strict=True)
    reversals = []
    for id, (request, other) in zip(dc_ids, plans, strict=True):
        known = or_today(request.network, other, plan.today)
        reversals.append(Reversal(id, full_reasons(request, known, watch)))
    return reversals


def why_not_table(network: Network, plan: Plan, reversals: Sequence[Reversal]) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for reversal in reversals:
        dc, other = network.dc(reversal.dc_id), reversal.plan
        question = {
            (True, True): msg("Why not close {name}?", name=dc.label),
            (True, False): msg("Why not do without {name}?", name=dc.label),
            (False, True): msg("Why not keep {name}?", name=dc.label),
            (False, False): msg("Why not open {name}?", name=dc.label),
        }[dc.id in plan.open_dcs, dc.today]
        if other.found:
            extra: Cell = network.money(other.costs.total - plan.costs.total, signed=True)
            if too_close(plan, other):
                extra = msg("Too close to call")
            rows.append((question, extra, dc_change(network, plan, network, other)))
        else:
            rows.append((question, msg("No plan"), other.reasons[0] if other.reasons else None))
    notes = horizon_note(network)
    if not (plan.proven and all(reversal.plan.proven for reversal in reversals)):
        notes += (msg("Not all of these plans are proven the best, so the extra costs are rough."),)
    headings = (
        Heading(msg("Question")),
        Heading(msg("Extra cost"), "money"),
        Heading(msg("What happens")),
    )
    return Table(msg("Why these DCs"), headings, tuple(rows), network.settings.currency, notes)

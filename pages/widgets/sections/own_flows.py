"""The flows that the owner runs today, priced and set beside the best plan."""

import math
from dataclasses import replace
from functools import partial

import streamlit as st

from core.network.columns import TABLE_TITLES, TABLES, Column
from core.network.lanes import Leg
from core.network.legs import LEGS
from core.network.network import Network
from core.optimize.plan import Plan
from core.optimize.request import Request
from core.optimize.solving import solve_request
from core.reading.cells.typed_cell import cell_text
from core.reports.comparison import Side, cost_comparison, flow_comparison
from core.reports.decision import baseline, today_explained
from core.reports.own_plan import (
    OwnFlows,
    legs_to_type,
    on_own_lanes,
    own_plan_verdict,
    paper_flows,
    price_own_plan,
)
from core.reports.plan_words import headline
from core.store.scenarios import Scenario, open_store
from core.text.messages import Message, _, msg, some_of

from .. import session
from ..answer import current_plan
from ..display import show_table
from ..editors.matrix import Cells, edit_matrix
from ..export import export_button
from ..jobs import is_small, run_job
from ..text import bullets, lead, note, plain
from .scenarios import show_maps

Flows = dict[tuple[str, str], float]
UNITS = Column("units", "number", msg("Units a month"))


def compare_own_flows(scenario: Scenario) -> None:
    """Today's DCs at their cheapest, until the owner types how the goods really go."""
    network = scenario.network
    if not (best := current_plan(scenario)):
        return
    today = baseline(best)
    with st.expander(_("Type how your goods really go")) if today else st.container():
        flows = _edit_flows(network, best)
    with st.container():
        if flows is None:
            return
        if any(flows[name] for name, kind in LEGS.items() if kind.delivers):
            _show_own(network, flows, best)
        elif today:
            lead(headline(network, best))
            note(*today_explained(network, best))
            _show_beside(network, msg("Today"), today, best)


def _edit_flows(network: Network, best: Plan) -> OwnFlows | None:
    """None while a cell is faulty."""
    note(_("Type how many units a month each customer gets today, and from where."))
    sound, names = True, legs_to_type(network)
    for name in names:
        leg = network.legs[name]
        if len(names) > 1:
            st.header(plain(TABLE_TITLES[name]), anchor=False)
        source, side = (network, _saved(network, name)), TABLES[name][leg.kind.destination].label
        text, store = partial(_text, leg), partial(_store, name, leg)
        sound &= edit_matrix(f"flows:{name}", leg, side, UNITS, source, text, store)
    starts: list[tuple[str, OwnFlows]] = [(_("Start from the recommendation"), best.shipping.flows)]
    if today := baseline(best):
        starts.insert(0, (_("Start from today's DCs"), today.shipping.flows))
    if len(network.plants) == 1 and (paper := paper_flows(network)):
        starts.append((_("Fill in the paper's Table 4"), {"outbound": paper}))
    with st.container(horizontal=True):
        for label, flows in (*starts, (_("Clear"), {})):
            st.button(plain(label), on_click=_fill, args=(flows,))
    return (
        {name: _saved(network, name) if name in names else {} for name in LEGS} if sound else None
    )


def _show_own(network: Network, flows: OwnFlows, best: Plan) -> None:
    if network.fleet:
        note(_("Lumbung keeps who delivers to whom, and works out the loads and the rounds."))
        fixed = on_own_lanes(network, flows)
        search = partial(solve_request, Request(fixed))
        if not (own := run_job("own", fixed.fingerprint, search, unasked=is_small(network))):
            return
    else:
        invoice = price_own_plan(network, **flows)
        own = replace(invoice.to_plan(None), reasons=invoice.breaches)
    lead(own_plan_verdict(network, own, best))
    if own.reasons:
        st.warning(bullets(some_of(own.reasons, 10)))
    if own.found:
        _show_beside(network, msg("Your flows today"), own, best)


def _show_beside(network: Network, name: Message, plan: Plan, best: Plan) -> None:
    sides = [Side(name, network, plan), Side(msg("Recommendation"), network, best)]
    tables = [cost_comparison(sides, with_bounds=False), flow_comparison(sides)]
    show_table(tables[0])
    show_maps(sides)
    show_table(tables[1], titled=True)
    export_button(network, lambda: tables, name)


def _saved(network: Network, name: str) -> Flows:
    """Flows of places that have since been removed are left out."""
    leg = network.legs[name]
    return {
        (origin, end): units
        for origin, end, units in open_store().side_value(session.shown().id, f"own {name}", [])
        if origin in leg.origin_index and end in leg.destination_index
    }


def _keep(name: str, flows: Flows) -> None:
    rows = [[*lane, units] for lane, units in flows.items()]
    open_store().set_side_value(session.shown().id, f"own {name}", rows)


@session.callback
def _fill(flows: OwnFlows) -> None:
    for name in LEGS:
        _keep(name, dict(flows.get(name, {})))


def _text(leg: Leg, source: tuple[Network, Flows], origin: int, end: int) -> str:
    lane = leg.origins[origin].id, leg.destinations[end].id
    return cell_text(source[1].get(lane, math.nan), UNITS)


def _store(
    name: str, leg: Leg, start: tuple[Network, Flows], cells: Cells
) -> tuple[Network, Flows]:
    typed = {(leg.origins[o].id, leg.destinations[d].id): units for (o, d), units in cells.items()}
    flows = {lane: units for lane, units in (start[1] | typed).items() if units > 0}
    _keep(name, flows)
    return start[0], flows

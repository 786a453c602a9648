"""The flows that the owner runs today, priced and set beside the best plan."""

import math
from functools import partial

import streamlit as st

from core.network.columns import TABLE_TITLES, Column
from core.network.lanes import Leg
from core.network.network import Network
from core.optimize.plan import quantities
from core.reading.cells.typed_cell import cell_text
from core.reports.comparison import Side, cost_comparison, flow_comparison
from core.reports.own_plan import own_plan_verdict, paper_flows, price_own_plan
from core.store.scenarios import Scenario, open_store
from core.text.messages import _, msg, some_of

from .. import session
from ..answer import current_plan
from ..display import show_table
from ..editors.lanes import LEGS
from ..editors.matrix import Cells, edit_matrix
from ..export import export_button
from ..text import bullets, lead, note, plain
from .scenarios import show_maps

Flows = dict[tuple[str, str], float]
UNITS = Column("units", "number", msg("Units a month"))


def compare_own_flows(scenario: Scenario) -> None:
    network = scenario.network
    if not (best := current_plan(scenario)):
        return
    note(_("Type how many units a month each DC sends to each customer today."))
    sound = True
    for name in LEGS if len(network.plants) > 1 else ["outbound"]:
        leg: Leg = getattr(network, name)
        if len(network.plants) > 1:
            st.header(plain(TABLE_TITLES[name]), anchor=False)
        source = (network, _saved(network, name))
        text, store = partial(_text, leg), partial(_store, name, leg)
        sound &= edit_matrix(f"flows:{name}", leg, LEGS[name], UNITS, source, text, store)
    with st.container(horizontal=True):
        starts = [(_("Start from the recommendation"), best.inbound, quantities(best.outbound))]
        if len(network.plants) == 1 and (paper := paper_flows(network)):
            starts.append((_("Fill in the paper's Table 4"), (), paper))
        for label, inbound, outbound in (*starts, (_("Clear"), (), {})):
            st.button(plain(label), on_click=_fill, args=(quantities(inbound), outbound))
    if not (sound and (deliveries := _saved(network, "outbound"))):
        return

    own = price_own_plan(network, deliveries, _saved(network, "inbound"))
    lead(own_plan_verdict(network, own, best))
    if own.breaches:
        st.warning(bullets(some_of(own.breaches, 10)))
    sides = [
        Side(msg("Your flows today"), network, own.to_plan(0.0)),
        Side(msg("Recommendation"), network, best),
    ]
    tables = [cost_comparison(sides, with_bounds=False), flow_comparison(sides)]
    show_table(tables[0])
    show_maps(sides)
    show_table(tables[1], titled=True)
    export_button(network, lambda: tables, _("Your flows today"))


def _saved(network: Network, name: str) -> Flows:
    """Flows of places that have since been removed are left out."""
    leg: Leg = getattr(network, name)
    return {
        (origin, end): units
        for origin, end, units in open_store().side_value(session.shown().id, f"own {name}", [])
        if origin in leg.origin_index and end in leg.destination_index
    }


def _keep(name: str, flows: Flows) -> None:
    rows = [[*lane, units] for lane, units in flows.items()]
    open_store().set_side_value(session.shown().id, f"own {name}", rows)


@session.callback
def _fill(inbound: Flows, outbound: Flows) -> None:
    _keep("inbound", inbound)
    _keep("outbound", outbound)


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

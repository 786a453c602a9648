"""The rounds of the owner's vehicles: all on one map, or one stop by stop."""

import streamlit as st

from core.network.network import Network
from core.optimize.plan import Plan
from core.reports.rounds import (
    driver_sheet,
    origin_of,
    round_name,
    rounds_in_words,
    rounds_table,
    vehicle_table,
)
from core.text.messages import _, counted
from core.views.map_features import one_round, round_numbers
from core.views.network_map import has_coordinates

from ..display import show_table
from ..map_view import show_map
from ..text import say


def show_rounds(network: Network, plan: Plan) -> None:
    say(*rounds_in_words(network, plan))
    names = [_("All rounds")]
    for position, trip in enumerate(plan.rounds, 1):
        stops = counted("{count} stop", "{count} stops", len(trip.stops))
        names.append(f"{round_name(position)} · {origin_of(network, trip).label} · {stops}")
    number = st.selectbox(
        _("See a round stop by stop"), range(len(names)), format_func=names.__getitem__, width=380
    )
    shown, overlay = (
        one_round(network, plan, number) if number else (plan, round_numbers(network, plan))
    )
    if has_coordinates(network):
        show_map(network, shown, "rounds", height=460, overlay=overlay)
    if number:
        show_table(driver_sheet(network, plan, number))
    else:
        show_table(rounds_table(network, plan, naming_stops=True))
    show_table(vehicle_table(network, plan), titled=True)

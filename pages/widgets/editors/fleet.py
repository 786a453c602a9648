"""The business's own vehicles."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from core.network.columns import TABLES
from core.network.edits import with_tables
from core.network.network import Network
from core.network.tables import to_table
from core.network.vehicles import PRESETS, preset_vehicle, with_fleet
from core.text.messages import _

from .. import session
from ..frame import link
from ..text import note, plain, say
from .grid import Row
from .rules import edit_setting
from .table import edit_table


def edit_fleet(network: Network) -> bool:
    say(_("Your own vehicles call at several customers in one trip. List each kind once."))
    columns = [column for column in TABLES["fleet"].values() if column.name != "illustrative"]
    sound = edit_table("fleet", "fleet", columns, partial(to_table, name="fleet"), _built)
    if any(vehicle.illustrative for vehicle in network.fleet):
        label = _("These figures are right for my vehicles")
        st.button(label, icon=":material/check:", on_click=_confirm, key="confirm vehicles")
    note(_("Add an example to start from:"))
    with st.container(horizontal=True):
        for kind, preset in PRESETS.items():
            label = plain(preset.label)
            st.button(
                label, key=f"vehicle:{kind}", icon=":material/add:", on_click=_add, args=(kind,)
            )
    with st.container(width=320):
        sound &= edit_setting(network, "deliveries_per_month")
    if network.fleet and not network.outbound.usable.any():
        link("pages/data.py", _("Add a cargo firm to compare with"), "tariffs", ":material/add:")
    return sound


def _built(start: Network, frame: pd.DataFrame, _rows: Sequence[Row]) -> Network:
    return with_fleet(start, with_tables(start, fleet=frame).fleet)


@session.callback
def _add(kind: str) -> None:
    network = session.shown().network
    session.save(with_tables(with_fleet(network, (*network.fleet, preset_vehicle(network, kind)))))


@session.callback
def _confirm() -> None:
    network = session.shown().network
    session.save(with_fleet(network, tuple(replace(v, illustrative=False) for v in network.fleet)))

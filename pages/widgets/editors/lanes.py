"""Distances as matrices, and the lanes that have terms of their own."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from core.network.cells import check_number
from core.network.columns import TABLE_TITLES, TABLES
from core.network.edits import lane_rules, with_lane_rules
from core.network.lanes import Leg
from core.network.network import Network
from core.network.places import Place
from core.reading.cells.typed_cell import cell_text
from core.text.messages import _, msg
from core.text.numbers import format_number

from .. import session
from ..fields import cell_field
from ..text import note, plain
from .grid import Row
from .matrix import ESTIMATE, Cells, edit_matrix
from .table import edit_table

LEGS = {"outbound": msg("Customer"), "inbound": msg("DC")}
USUAL_SHIPMENTS = replace(TABLES["outbound"]["shipments"], label=msg("Usual shipments a month"))


def edit_distances(network: Network) -> bool:
    note(
        _(
            "Road distances in km. ≈ marks an estimate from the coordinates: type over it if you "
            "know better, or clear a cell to have it estimated. An empty cell is no lane."
        )
    )
    sound = True
    for name, side_title in LEGS.items():
        leg: Leg = getattr(network, name)
        if leg.km.size:
            st.header(plain(TABLE_TITLES[name]), anchor=False)
            text, store = partial(_km_text, name), partial(_store_km, name)
            column = TABLES[name]["km"]
            sound &= edit_matrix(f"km:{name}", leg, side_title, column, network, text, store)
    return sound


def _km_text(name: str, network: Network, origin: int, end: int) -> str:
    leg: Leg = getattr(network, name)
    km = float(leg.km[origin, end])
    if leg.estimated[origin, end]:
        return f"{ESTIMATE} {format_number(km, 1)}"
    return cell_text(km, TABLES[name]["km"])


def _store_km(name: str, start: Network, cells: Cells) -> Network | None:
    km = np.array(getattr(start, name).typed.km)
    for position, value in cells.items():
        km[position] = value
    network = start.with_lanes(name, km=km)
    cleared = any(map(math.isnan, cells.values()))  # redrawn, to show the estimate in its place
    return network if session.save(network) and not cleared else None


def edit_lane_terms(network: Network) -> bool:
    note(
        _(
            "Add a row for each lane that is forbidden, has its own tariff, or is shipped more "
            "or less often than the others."
        )
    )
    sound = True
    for name in LEGS:
        leg: Leg = getattr(network, name)
        if not leg.km.size:
            continue
        st.header(plain(TABLE_TITLES[name]), anchor=False)
        with st.container(width=320):
            usual = leg.typed.usual_shipments
            change = partial(_with_usual_shipments, name)
            sound &= cell_field(USUAL_SHIPMENTS, f"shipments:{name}", usual, change)
        origin, destination = list(TABLES[name])[:2]
        sound &= edit_table(
            f"terms:{name}",
            name,
            [column for column in TABLES[name].values() if column.name not in ("km", "unit_price")],
            partial(lane_rules, leg=name),
            partial(_with_terms, name),
            {origin: place_labels(leg.origins), destination: place_labels(leg.destinations)},
        )
    return sound


def place_labels(places: Sequence[Place]) -> dict[str, str]:
    """With the code, since two places may share a name."""
    return {p.id: f"{p.name} ({p.id})" if p.name else p.id for p in places}


def _with_terms(name: str, start: Network, frame: pd.DataFrame, _rows: Sequence[Row]) -> Network:
    return with_lane_rules(start, name, frame)


def _with_usual_shipments(name: str, network: Network, typed: float) -> Network:
    check_number(typed, USUAL_SHIPMENTS)
    lanes = getattr(network, name).typed
    as_usual = np.isclose(lanes.shipments, lanes.usual_shipments, equal_nan=True)
    shipments = np.where(as_usual, typed, lanes.shipments)
    return network.with_lanes(name, shipments=shipments)

"""Distances as matrices: of each leg, and between the stops of rounds."""

import math
from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from core.network.columns import TABLE_TITLES, TABLES
from core.network.network import Network
from core.network.places import Place
from core.reading.cells.typed_cell import cell_text
from core.text.messages import _
from core.text.numbers import format_number

from .. import session
from ..geography.roads import offer_road_distances, offer_road_factor
from ..text import note, plain
from .lanes import legs_to_edit, store_cells
from .matrix import ESTIMATE, Cells, edit_matrix

KM = TABLES["outbound"]["km"]


@dataclass(frozen=True)
class _Stops:
    origins: tuple[Place, ...]
    destinations: tuple[Place, ...]


def edit_distances(network: Network) -> bool:
    note(
        _(
            "Road distances in km. ≈ marks an estimate from the coordinates: type over it if you "
            "know better, or clear a cell to have it estimated. An empty cell is no lane."
        )
    )
    offer_road_distances(network)
    offer_road_factor(network)
    sound = True
    for leg in legs_to_edit(network):
        name = leg.kind.name
        st.header(plain(TABLE_TITLES[name]), anchor=False)
        side = TABLES[name][leg.kind.destination].label
        text, store = partial(_lane_text, name), partial(_store_lanes, name)
        sound &= edit_matrix(f"km:{name}", leg, side, KM, network, text, store)
    if network.fleet and st.toggle(_("Show the distances between customers"), key="between"):
        stops, side = _Stops(network.customers, network.customers), TABLES["between"]["to"].label
        sound &= edit_matrix("km:between", stops, side, KM, network, _stop_text, _store_stops)
    return sound


def _km_text(km: float, typed: float) -> str:
    if math.isnan(typed) and not math.isnan(km):
        return f"{ESTIMATE} {format_number(km, 1)}"
    return cell_text(km, KM)


def _lane_text(name: str, network: Network, origin: int, end: int) -> str:
    leg = network.legs[name]
    return _km_text(leg.km.item(origin, end), leg.typed.km.item(origin, end))


def _store_lanes(name: str, start: Network, cells: Cells) -> Network | None:
    network = store_cells(name, "km", start, cells)
    cleared = any(map(math.isnan, cells.values()))  # redrawn, to show the estimate in its place
    return None if cleared else network


def _stop_text(network: Network, origin: int, end: int) -> str:
    typed = network.typed_between_km.item(origin, end)
    return "" if origin == end else _km_text(network.between_km.item(origin, end), typed)


def _store_stops(start: Network, cells: Cells) -> None:
    """Always redrawn, since a distance also fills in the way back."""
    session.save(replace(start, between=start.between.changed(cells)))

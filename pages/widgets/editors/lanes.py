"""The lanes that have terms or prices of their own."""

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
from core.network.places import Place, Product
from core.reading.cells.typed_cell import cell_text
from core.text.messages import _, msg

from .. import session
from ..fields import cell_field
from ..text import note, plain
from .grid import Row
from .matrix import Cells, edit_matrix
from .table import edit_table

USUAL_SHIPMENTS = replace(TABLES["outbound"]["shipments"], label=msg("Usual shipments a month"))


def legs_to_edit(network: Network) -> list[Leg]:
    """Deliveries first, since they are what the owner knows best."""
    legs = (leg for leg in network.legs.values() if leg.in_use and leg.km.size)
    return sorted(legs, key=lambda leg: not leg.kind.delivers)


def place_labels(places: Sequence[Place | Product]) -> dict[str, str]:
    """With the code, since two places may share a name."""
    return {p.id: f"{p.name} ({p.id})" if p.name else p.id for p in places}


def edit_lane_terms(network: Network) -> bool:
    note(
        _(
            "Add a row for each lane that is forbidden, has its own tariff, or is shipped more "
            "or less often than the others."
        )
    )
    sound = True
    for leg in legs_to_edit(network):
        name, (origin, destination) = leg.kind.name, leg.kind.ends
        st.header(plain(TABLE_TITLES[name]), anchor=False)
        with st.container(width=320):
            usual, change = leg.typed.usual_shipments, partial(_with_usual_shipments, name)
            if np.isnan(usual):
                usual = network.settings.deliveries_per_month if leg.kind.delivers else 1.0
            sound &= cell_field(USUAL_SHIPMENTS, f"shipments:{name}", usual, change)
        sound &= edit_table(
            f"terms:{name}",
            name,
            [column for column in TABLES[name].values() if column.name not in ("km", "unit_price")],
            partial(lane_rules, leg=name),
            partial(_with_terms, name),
            {origin: place_labels(leg.origins), destination: place_labels(leg.destinations)},
        )
    return sound


def _with_terms(name: str, start: Network, frame: pd.DataFrame, _rows: Sequence[Row]) -> Network:
    return with_lane_rules(start, name, frame)


def _with_usual_shipments(name: str, network: Network, typed: float) -> Network:
    check_number(typed, USUAL_SHIPMENTS)
    lanes = network.lanes(name)
    as_usual = np.isclose(lanes.shipments, lanes.usual_shipments, equal_nan=True)
    return network.with_lanes(name, shipments=np.where(as_usual, typed, lanes.shipments))


def edit_lane_prices(network: Network) -> bool:
    note(
        _("The freight for each unit on a lane. A price here takes the place of the lane's tariff.")
    )
    sound = True
    for leg in legs_to_edit(network):
        name = leg.kind.name
        st.header(plain(TABLE_TITLES[name]), anchor=False)
        side, column = TABLES[name][leg.kind.destination].label, TABLES[name]["unit_price"]
        text, store = partial(_price_text, name), partial(store_cells, name, "unit_price")
        sound &= edit_matrix(f"prices:{name}", leg, side, column, network, text, store)
    return sound


def _price_text(name: str, network: Network, origin: int, end: int) -> str:
    return cell_text(network.lanes(name).unit_price.item(origin, end), TABLES[name]["unit_price"])


def store_cells(name: str, field: str, start: Network, cells: Cells) -> Network | None:
    matrix = np.array(getattr(start.lanes(name), field))
    for position, value in cells.items():
        matrix[position] = value
    network = start.with_lanes(name, **{field: matrix})
    return network if session.save(network) else None

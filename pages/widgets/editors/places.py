"""The grids of plants, DCs and customers."""

import math
from collections.abc import Sequence
from functools import partial

import pandas as pd

from core.network.addresses import with_addresses_found
from core.network.edits import free_ids, with_places
from core.network.network import Network
from core.network.tables import to_table
from core.text.messages import _, msg

from .. import session
from ..text import note
from .addresses import review_unplaced
from .grid import Row
from .orders import order_columns, with_order_cells, with_typed_orders
from .table import columns_in_sight, edit_table, more_columns

FIGURES = {
    "plants": ("capacity",),
    "dcs": ("investment", "capacity", "monthly_cost", "today", "status"),
    "customers": ("demand",),
}
MORE = {
    "plants": msg("The cost of making, and how exact the point is."),
    "dcs": msg("Handling, emissions, and the site that several sizes of one building share."),
    "customers": msg("Coordinates, and how exact they are."),
}
POINT = ("latitude", "longitude")


def edit_places(table: str) -> bool:
    network = session.shown().network
    by_product = table == "customers" and network.by_product
    frame = to_table(network, table).drop(columns=["demand"] * by_product)
    figures = () if by_product else FIGURES[table]
    hidden: tuple[str, ...]
    if all(place.address for place in getattr(network, table)):
        usual, hidden = ("id", "name", "address", *figures), (*POINT, "located")
    else:
        usual, hidden = ("id", "name", *figures, *POINT, "address"), ("located",)
    columns = columns_in_sight(table, table, frame, usual, hidden)
    if by_product:
        after = 2 + (usual[2] == "address")
        columns[after:after] = order_columns(network).values()
    derived = [name for name in POINT if any(column.name == name for column in columns)]
    values, build = partial(_values, table), partial(_built, table)
    sound = edit_table(table, table, columns, values, build, derived=derived)
    how_to_edit()
    more_columns(table, MORE[table])
    review_unplaced(network, table)
    return sound


def how_to_edit() -> None:
    note(
        _(
            "Double-click a cell to change it; 200 jt is understood. To add a row, click "
            "under the last one. To remove one, tick it on the left and press the bin above."
        )
    )


def with_rows(table: str, start: Network, frame: pd.DataFrame, rows: Sequence[Row]) -> Network:
    """For a table with ids. A new row that has none gets the next free one."""
    old = [place.id for place in getattr(start, table)]
    typed = frame["id"].fillna("")
    spare = iter(free_ids(table, [*old, *typed]))
    ids = [
        id or (next(spare) if row.origin is None else "")
        for id, row in zip(typed, rows, strict=True)
    ]
    kept = {old[r.origin]: id for r, id in zip(rows, ids, strict=True) if r.origin is not None}
    return with_places(start, table, frame.assign(id=ids), kept)


def _values(table: str, network: Network) -> pd.DataFrame:
    frame = to_table(network, table)
    return (
        with_order_cells(network, frame) if table == "customers" and network.by_product else frame
    )


def _built(table: str, start: Network, frame: pd.DataFrame, rows: Sequence[Row]) -> Network:
    frame, moved = frame.copy(), False
    for row in rows:
        if not row.typed.keys().isdisjoint(POINT):
            if "located" not in row.typed:
                frame.at[row.number, "located"] = "exact"
        elif row.typed.get("address"):
            moved = True
            if frame.at[row.number, "located"] != "exact":  # an exact point outranks any address
                frame.loc[row.number, [*POINT, "located"]] = [math.nan, math.nan, ""]
    network = with_rows(table, start, frame, rows)
    if table == "customers" and start.by_product:
        network = with_typed_orders(network, frame)
    return with_addresses_found(network) if moved else network

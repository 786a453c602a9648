"""The grids of plants, DCs and customers."""

from collections.abc import Sequence

import pandas as pd

from core.network.columns import TABLES
from core.network.edits import free_ids, with_places
from core.network.network import Network
from core.network.tables import to_table
from core.text.messages import _

from ..text import note
from .grid import Row
from .table import edit_table


def edit_places(table: str) -> bool:
    def build(start: Network, frame: pd.DataFrame, rows: Sequence[Row]) -> Network:
        old = [place.id for place in getattr(start, table)]
        typed = frame["id"].fillna("")
        spare = iter(free_ids(table, [*old, *typed]))
        ids = [
            id or (next(spare) if row.origin is None else "")
            for id, row in zip(typed, rows, strict=True)
        ]
        kept = {old[r.origin]: id for r, id in zip(rows, ids, strict=True) if r.origin is not None}
        return with_places(start, table, frame.assign(id=ids), kept)

    columns = list(TABLES[table].values())
    sound = edit_table(table, table, columns, lambda network: to_table(network, table), build)
    note(
        _(
            "Double-click a cell to change it; 200 jt is understood. To add a row, click "
            "under the last one. To remove one, tick it on the left and press the bin above."
        )
    )
    return sound

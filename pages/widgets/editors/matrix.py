"""A grid with a cell for each lane: destinations down the side, origins across the top."""

import math
from collections.abc import Callable
from typing import Protocol, TypeVar

import pandas as pd
import streamlit as st

from core.network.columns import Column
from core.network.places import Place
from core.text.faults import Fault, InputError
from core.text.messages import _, msg

from ..fields import checked_number
from .grid import Row, edit_grid

Source = TypeVar("Source")
Cells = dict[tuple[int, int], float]
MOST_CELLS_AT_ONCE = 20_000
ESTIMATE = "≈"


class Ends(Protocol):
    @property
    def origins(self) -> tuple[Place, ...]: ...

    @property
    def destinations(self) -> tuple[Place, ...]: ...


def edit_matrix(
    name: str,
    leg: Ends,
    side_title: object,
    column: Column,
    source: Source,
    text: Callable[[Source, int, int], str],
    store: Callable[[Source, Cells], Source | None],
) -> bool:
    """`text` and `store` address a cell as (origin, destination). A cleared cell is NaN."""
    across = _origins_in_sight(name, leg)

    def show(start: Source) -> pd.DataFrame:
        down = range(len(leg.destinations))
        cells = {str(origin): [text(start, origin, end) for end in down] for origin in across}
        return pd.DataFrame({"to": [p.label for p in leg.destinations], **cells}, dtype="string")

    def apply(start: Source, rows: list[Row]) -> Source | None:
        cells: Cells = {}
        faults = []
        for row in rows:
            for heading, typed in row.typed.items():
                origin, end = int(heading), row.number - 1
                if typed == text(start, origin, end):
                    continue
                try:
                    cells[origin, end] = checked_number(typed.lstrip(ESTIMATE), column)
                except InputError as error:
                    lane = f"{leg.origins[origin].label} → {leg.destinations[end].label}"
                    problem = error.faults[0].problem
                    faults.append(Fault(msg("{lane}: {problem}", lane=lane, problem=problem)))
        if faults:
            raise InputError(faults)
        return store(start, cells)

    config = {
        "to": st.column_config.TextColumn(str(side_title), disabled=True, pinned=True),
        **{
            str(origin): st.column_config.TextColumn(leg.origins[origin].label, alignment="right")
            for origin in across
        },
    }
    key = f"{name}:{across.start}"
    return edit_grid(key, source, show, apply, config, label=column.label, growing=False)


def _origins_in_sight(name: str, leg: Ends) -> range:
    """A province's matrix is shown some columns at a time."""
    width = max(4, MOST_CELLS_AT_ONCE // max(1, len(leg.destinations)))
    blocks = [
        range(n * width, min((n + 1) * width, len(leg.origins)))
        for n in range(math.ceil(len(leg.origins) / width))
    ]
    if len(blocks) < 2:
        return range(len(leg.origins))
    names = [f"{leg.origins[b[0]].label} … {leg.origins[b[-1]].label}" for b in blocks]
    chosen = st.selectbox(
        _("Columns shown"), range(len(blocks)), format_func=names.__getitem__, key=name, width=360
    )
    return blocks[chosen]

"""Keeps a tariff's bands meeting while one of them is edited."""

import math
from collections.abc import Collection, Mapping
from itertools import pairwise
from typing import Any

import pandas as pd

from ...text.faults import Fault, InputError
from ...text.messages import msg


def with_bands_meeting(
    rows: pd.DataFrame, typed: Mapping[Any, Collection[str]], step: float = 0.0
) -> pd.DataFrame:
    """Where one side of a breakpoint was typed, or a band removed, the other side follows.

    `typed` gives the columns typed in each row. `step` is 1 for bands such as 0-10, 11-20.
    """
    rows = rows.copy()
    areas = [rows[column].fillna("") for column in ("from_area", "to_area")]
    for _, bands in rows.groupby(areas, sort=False):
        first = bands.index[0]
        if math.isnan(rows.at[first, "from_qty"]):
            rows.at[first, "from_qty"] = 0.0
        for lower, upper in pairwise(bands.index):
            end: Any = rows.at[lower, "to_qty"]
            start: Any = rows.at[upper, "from_qty"]
            end_typed = "to_qty" in typed[lower] and not math.isnan(end)
            start_typed = "from_qty" in typed[upper] and not math.isnan(start)
            if start - end in (0, 1) and not (end_typed or start_typed):
                continue
            if not start_typed and (end_typed or math.isnan(start)):
                _refuse_past(end, bands.at[upper, "to_qty"], lower)
                rows.at[upper, "from_qty"] = end + step * float(end).is_integer()
            elif not end_typed and start > bands.at[lower, "from_qty"]:
                rows.at[lower, "to_qty"] = start - step * float(start).is_integer()
    return rows


def _refuse_past(edge: float, next_edge: Any, row: Any) -> None:
    if edge >= next_edge:
        problem = msg(
            "The next band ends at {end}, so {edge} leaves it no room. "
            "Move that end first, or remove that band.",
            end=next_edge,
            edge=edge,
        )
        raise InputError([Fault(problem, "tariffs", row, "to_qty")])

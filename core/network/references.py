"""Follows the ids in one table's rows to the rows of another."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..text.messages import Message, msg
from .cells import FaultLog, report_repeats, unknown_word
from .columns import REFERENCES

MOST_SUGGESTIONS = 20  # looking for a near miss is slow in a long table

Ids = Mapping[str, list[str]]


def resolved(
    table: str, frame: pd.DataFrame, ids: Ids, log: FaultLog
) -> tuple[pd.DataFrame, NDArray[np.intp], NDArray[np.intp]]:
    """The rows whose two ids are both known, and the position of each. The rest are faults."""
    report_repeats(table, frame, list(REFERENCES[table]), log)
    first, second = (
        _positions(table, frame[column], target, ids[target], log)
        for column, target in REFERENCES[table].items()
    )
    known = (first >= 0) & (second >= 0)
    return frame if known.all() else frame[known], first[known], second[known]


def _positions(
    table: str, cells: "pd.Series[Any]", target: str, ids: list[str], log: FaultLog
) -> Any:
    positions = pd.Index(ids, dtype=object).get_indexer(pd.Index(cells))
    problems: dict[str, Message] = {}
    for row, id in cells[(positions < 0) & (cells != "")].items():
        if id not in problems:
            near = get_close_matches(id, ids, 1, 0.7) if len(problems) < MOST_SUGGESTIONS else []
            problems[id] = unknown_word(id, near) if near else _unknown(id, target)
        log.add(problems[id], table, row, str(cells.name))
    return positions


def _unknown(id: str, target: str) -> Message:
    if target == "products":
        return msg('"{id}" is not a known product. Add that product or correct the code.', id=id)
    return msg('"{id}" is not a known code. Add that place or correct the code.', id=id)

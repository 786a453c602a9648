"""From the rows of the tariffs table to Tariffs."""

import math
from collections import defaultdict
from collections.abc import Hashable
from itertools import pairwise
from typing import Any

import pandas as pd

from ...text.messages import Message, msg
from ..cells import FaultLog
from ..price_lists import is_known_area
from .tariff import Band, Tariff

Cells = dict[Hashable, Any]
Rows = list[tuple[Hashable, Cells]]  # each with its number


def build_tariffs(frame: pd.DataFrame, log: FaultLog) -> tuple[Tariff, ...]:
    """Plain rows rather than frames, since a cargo firm has a list for each of its districts."""
    lists: dict[tuple[str, str, str], Rows] = defaultdict(list)
    for row, cells in zip(frame.index, frame.to_dict("records"), strict=True):
        if cells["tariff"]:
            lists[cells["tariff"], cells["from_area"], cells["to_area"]].append((row, cells))
    return tuple(_tariff(*key, rows, log) for key, rows in lists.items())


def check_areas(frame: pd.DataFrame, ids: set[str], log: FaultLog) -> None:
    for column in ("from_area", "to_area"):
        for row, area in frame[column].drop_duplicates().items():
            if not is_known_area(area, ids):
                problem = msg(
                    '"{area}" fits no place. Type a place\'s code, or a district, regency, city '
                    "or province, or leave it blank for anywhere.",
                    area=area,
                )
                log.add(problem, "tariffs", row, column)


def _tariff(name: str, from_area: str, to_area: str, rows: Rows, log: FaultLog) -> Tariff:
    def given(column: str) -> list[tuple[Hashable, Any]]:
        values = ((row, cells[column]) for row, cells in rows)
        return [(row, value) for row, value in values if value != "" and value == value]

    def shared(column: str, default: Any) -> Any:
        filled = given(column)
        first = filled[0][1] if filled else default
        for row, value in (entry for entry in filled if entry[1] != first):
            problem = msg(
                'Tariff "{name}" has both {first} and {value} here. Keep one value for all rows.',
                name=name,
                first=first,
                value=value,
            )
            log.add(problem, "tariffs", row, column)
        return first

    if "|" in name:
        problem = msg('A tariff\'s name cannot hold "|". Rename it.')
        log.add(problem, "tariffs", rows[0][0], "tariff")
    kind = shared("kind", "all_units")
    if kind == "trucks":
        bands = [_vehicle(row, cells, log) for row, cells in rows]
    else:
        bands = _bands(rows, float(shared("base", 0.0)), log)
    minimum, bill_up = float(shared("minimum", 0.0)), shared("bill_up", "no") == "yes"
    least, per = float(shared("minimum_qty", 0.0)), shared("per", "km")
    tariff = Tariff(name, kind, tuple(bands), per, minimum, bill_up, least, from_area, to_area)
    if least > tariff.largest_shipment:
        problem = msg(
            "The smallest load billed is above the last band, which ends at {end}. Lower it.",
            end=tariff.largest_shipment,
        )
        _report(problem, given("minimum_qty")[0][0], "minimum_qty", log)
    return tariff


def _number(cell: float, blank: float = 0.0) -> float:
    return blank if math.isnan(cell) else float(cell)


def _report(problem: Message, row: Hashable, column: str, log: FaultLog) -> None:
    if not log.has("tariffs", row, column):
        log.add(problem, "tariffs", row, column)


def _vehicle(row: Hashable, cells: Cells, log: FaultLog) -> Band:
    if not cells["to_qty"] > 0:
        _report(msg("A vehicle needs a payload above 0. Fill it in."), row, "to_qty", log)
    if math.isnan(cells["fixed"]):
        _report(msg("This cell is empty. Fill it in."), row, "fixed", log)
    for column in ("from_qty", "rate"):
        if cells[column] > 0:
            _report(msg("This does not apply to a whole truck. Leave it blank."), row, column, log)
    payload, price, base = (_number(cells[column]) for column in ("to_qty", "fixed", "base"))
    return Band(0.0, payload, price, 0.0, base, cells["vehicle"])


def _bands(rows: Rows, base: float, log: FaultLog) -> list[Band]:
    numbered = []
    for row, cells in rows:
        for column in ("from_qty", "rate"):
            # A band may have a fixed charge alone, but a band with no price at all is a slip.
            if math.isnan(cells[column]) and (column == "from_qty" or not cells["fixed"] > 0):
                _report(msg("This cell is empty. Fill it in."), row, column, log)
        start, end = _number(cells["from_qty"]), _number(cells["to_qty"], math.inf)
        if end <= start:
            problem = msg("The band must end above {start}, where it starts.", start=start)
            _report(problem, row, "to_qty", log)
        prices = _number(cells["fixed"]), _number(cells["rate"])
        numbered.append((row, Band(start, end, *prices, base, cells["vehicle"])))
    numbered.sort(key=lambda pair: pair[1].from_qty)
    if not any(log.has("tariffs", row, "from_qty", "to_qty") for row, _ in numbered):
        _check_bands_meet(numbered, log)
    return [band for _, band in numbered]


def _check_bands_meet(numbered: list[tuple[Hashable, Band]], log: FaultLog) -> None:
    first_row, first = numbered[0]
    if first.from_qty != 0:
        problem = msg("The first band starts at {start}. Start it at 0.", start=first.from_qty)
        _report(problem, first_row, "from_qty", log)
    for (row_before, before), (row, band) in pairwise(numbered):
        end, start = before.to_qty, band.from_qty
        if math.isinf(end):
            problem = msg(
                "This band has no end, so it overlaps the next. End it at {start}.", start=start
            )
            _report(problem, row_before, "to_qty", log)
        elif start < end:
            problem = msg(
                "This band starts at {start} and overlaps the one before. Start it at {end}.",
                start=start,
                end=end,
            )
            _report(problem, row, "from_qty", log)
        elif start > end and not (end.is_integer() and start == end + 1):
            problem = msg(
                "There is a hole: no band prices {end} to {start} units. Start this one at {end}.",
                start=start,
                end=end,
            )
            _report(problem, row, "from_qty", log)

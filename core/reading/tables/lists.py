"""A table whose rows each join two others, such as lanes or what plants make, written as a list."""

import math
from dataclasses import replace

import pandas as pd

from ...network.columns import REFERENCES, TABLES
from ...text.messages import msg
from ..cells.decimal_marks import Surroundings
from ..cells.matching import Matcher
from ..cells.measures import MEASURES
from ..cells.naming import Names
from ..cells.numbers import parse_number
from ..layout.grid import Grid
from ..layout.header_units import pers_in
from ..layout.leftovers import Leftovers
from ..layout.skipped_rows import fill_from_above, skip_other_rows
from ..layout.split_numbers import report_split_numbers
from ..layout.table_columns import assign_columns, marked_grid, note_source
from ..reading import Reading, UnsettledError
from ..sheets.sheet import Cell, cell_at, shown
from ..vocabulary import fold
from .table_cells import Part, read_columns

Ends = tuple[Matcher, Matcher]


def read_list(grid: Grid, table: str, ends: Ends, reading: Reading, around: Surroundings) -> Part:
    grid, names, columns = marked_grid(grid, table, reading), list(REFERENCES[table]), TABLES[table]
    required = [name for name, column in columns.items() if column.required]
    # With one plant, a list of DCs and their distances is enough.
    positions = assign_columns(grid, table, required[len(ends[0].names) == 1 :], reading)
    report_split_numbers(grid, reading)
    keys = {
        positions[name]: end for name, end in zip(names, ends, strict=True) if name in positions
    }
    figures = [position for name, position in positions.items() if columns[name].numeric]
    (first, origins), (last, destinations) = [*keys.items()][0], [*keys.items()][-1]

    def is_data(row: list[Cell]) -> bool:
        return bool(origins.find(cell_at(row, first)) and destinations.find(cell_at(row, last)))

    skipped = skip_other_rows(grid, reading, list(keys), figures, is_data)
    for name in filter(positions.__contains__, names):
        fill_from_above(grid, reading, f"{table}.{name}", [positions[name]], figures, skipped)
    if set(grid.filled_positions()) - set(positions.values()):
        leftovers = Leftovers(grid, reading)
        leftovers.leave_out_marked(wary=False)
        pairs = zip(grid.column(first), grid.column(last), strict=True)
        leftovers.ask_what_tells_apart(dict(zip(grid.numbers, pairs, strict=True)))
        leftovers.stop_if_unanswered()
    ids = {
        name: Names(end, reading, _prefix(table, name)).of_rows(grid, [positions[name]])
        if name in positions
        else [next(iter(end.names))] * len(grid.rows)
        for name, end in zip(names, ends, strict=True)
    }
    note_source(grid, table, positions, reading)
    if "unit_price" in positions and (cells := grid.sample(positions["unit_price"])):
        confirm_unit_price(grid, grid.labels[positions["unit_price"]], cells, reading)
    others = {name: position for name, position in positions.items() if name not in names}
    around = replace(around, unit="", pieces=True) if table in ("supply", "demand") else around
    part = Part.of(grid, positions, {**ids, **read_columns(grid, table, others, reading, around)})
    return replace(part, frame=with_bans(part.frame.dropna(subset=names)))


def _prefix(table: str, end: str) -> str:
    return "customer" if table == "between" else end


def confirm_unit_price(grid: Grid, label: str, cells: list[Cell], reading: Reading) -> None:
    """A lane's price is for each unit of load. A carrier's sheet may as well price a whole trip."""
    pers = {*pers_in(label), *(n.per for cell in cells[:20] if (n := parse_number(shown(cell))))}
    said = set(fold(label).split())
    if pers & set(MEASURES) or said & {"unit", "satuan"}:
        return
    question = grid.fault(msg("What is each of these prices for?"), None)
    options = {"unit": msg("One unit"), "trip": msg("A whole trip")}
    answer = "trip" if "trip" in pers else reading.ask(f"{grid.prefix}.price", question, options)
    if answer == "trip":
        problem = msg(
            "These are prices for a whole trip. Upload them as a tariff, in a list with the "
            "origin, the destination, the vehicle's payload and the price."
        )
        reading.fault(grid.fault(problem, None))
        raise UnsettledError


def with_bans(frame: pd.DataFrame) -> pd.DataFrame:
    """An infinite distance or price forbids its lane."""
    for name in ("km", "unit_price"):
        if name in frame and (banned := frame[name] == math.inf).any():
            allowed = frame.get("allowed", pd.Series(None, frame.index, dtype=object))
            cells = {name: frame[name].mask(banned), "allowed": allowed.mask(banned, "no")}
            frame = frame.assign(**cells)
    return frame

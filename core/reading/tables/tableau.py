"""A transport tableau: sources down the side, destinations across, and a price in each cell.

With each source's supply and each destination's demand at its edges, it is a whole network.
Sources with a fixed cost are DCs to choose among.
"""

import math
from dataclasses import replace

import pandas as pd

from ...network.columns import TABLES
from ...text.messages import msg
from ..cells.decimal_marks import Surroundings
from ..cells.figures import Figures, read_figures
from ..cells.measures import MEASURES, PLAIN, measure_in
from ..layout.grid import HEADER_ROWS, Grid, grid_below, is_figure, texts
from ..layout.header_units import currency_in, pers_in
from ..layout.headers import header_words, is_row_counter, role_of
from ..layout.marking import marked
from ..layout.skipped_rows import skip_other_rows
from ..layout.synonyms import ORDERS
from ..reading import Reading, UnsettledError
from ..sheets.sheet import Cell, Sheet, cell_at, shown
from ..vocabulary import fold, words
from .lists import with_bans
from .table_cells import Part

_EDGES = ("capacity", "investment", "monthly_cost", "unit_cost")
_SUPPLY = words("supply, persediaan, penawaran, suplai, tersedia, available, produksi, stok")
_FIXED = words("fixed cost, fixed costs, biaya tetap")
_WIDEST = 500


def _edge(label: str) -> str:
    if fold(label.partition("(")[0]) in _FIXED:
        return "monthly_cost"
    roles = [role.name for table in ("dcs", "plants") if (role := role_of(label, table))]
    edge = next((name for name in roles if name in _EDGES), "")
    return edge or ("capacity" if _SUPPLY & set(header_words(label)) else "")


def _is_demand(cell: Cell) -> bool:
    role = role_of(shown(cell), ORDERS)
    return bool(role and role.name == "demand") or fold(shown(cell)) in ("requirement", "required")


def _found(sheet: Sheet) -> tuple[Grid, int] | None:
    """The grid, and the position of the sources' names."""
    for index, row in enumerate(sheet.rows[:HEADER_ROWS]):
        if len(texts(row[:_WIDEST])) > 2 and any(
            _edge(text) == "capacity" for text in texts(row[1:_WIDEST])
        ):
            wide = any(cell == "" for cell in row[1:]) or len(set(row)) < len(row)
            grid = grid_below(sheet, index, "direct")
            for below in grid.rows[: 4 * _WIDEST]:
                key = next((p for p, cell in enumerate(below[:3]) if _is_demand(cell)), None)
                if key is not None and sum(map(is_figure, below)) > 1 - wide:
                    return grid, key
    return None


def find_tableau(sheet: Sheet) -> tuple[Grid, int] | None:
    found = _found(sheet)
    first = next((i for i, row in enumerate(sheet.rows[:HEADER_ROWS]) if len(texts(row)) > 2), None)
    if (
        not found
        and first is not None
        and len(sheet.rows) < 4 * _WIDEST
        and (found := _found(sheet.turned(first)))
    ):
        found[0].remarks += [text for row in sheet.rows[:first] for text in texts(row)]
    return found


def read_tableau(grid: Grid, key: int, reading: Reading) -> dict[str, Part]:
    roles = {"id": msg("Names of the rows"), "prices": TABLES["direct"]["unit_price"].label}
    roles |= {name: (TABLES["plants"] | TABLES["dcs"])[name].label for name in _EDGES}
    grid = marked(grid, reading, "tableau", "direct", roles)
    grid.name_position = key
    for position in grid.filled_positions():
        label = grid.labels[position]
        other = (
            position < key
            or not label
            or is_row_counter(label)
            or fold(label) in ("total", "jumlah")
        )
        role = "id" if position == key else _edge(label) or ("" if other else "prices")
        grid.uses[position] = grid.told.get(position, role)
    edges = {role: position for position, role in grid.uses.items() if role in _EDGES}
    positions = [position for position, role in grid.uses.items() if role == "prices"]
    skip_other_rows(grid, reading, [key], positions, lambda row: _is_demand(cell_at(row, key)))
    last = [i for i, row in enumerate(grid.rows) if _is_demand(cell_at(row, key))]
    title = " ".join(
        dict.fromkeys(
            [*grid.remarks[:5], grid.labels[key], *(grid.groups[p] for p in positions[:1])]
        )
    )
    if len(last) != 1 or not positions:
        reading.fault(
            grid.fault(
                msg("A tableau needs one row of demand, and a column for each destination."), None
            )
        )
        raise UnsettledError
    if {"km", "jarak", "distance", "distances"} & set(header_words(title)):
        reading.fault(
            grid.fault(
                msg(
                    "A tableau needs prices, and this one holds distances. "
                    "Add a tariff, or give prices."
                ),
                None,
            )
        )
        raise UnsettledError
    wants = replace(grid, rows=[grid.rows[last[0]]], numbers=[grid.numbers[last[0]]], remarks=[])
    wants.units_label = shown(wants.rows[0][key])
    sources = [index for index in range(len(grid.rows)) if index != last[0]]
    body = replace(
        grid, rows=[grid.rows[i] for i in sources], numbers=[grid.numbers[i] for i in sources]
    )
    measures = [measure_in(wants.units_label), *(per for per in pers_in(title) if per in MEASURES)]
    unit = next((measure for measure in measures if measure not in ("", PLAIN)), "")
    sign = currency_in(title) or currency_in(
        " ".join(shown(c) for p in positions[:3] for c in body.sample(p)[:3])
    )
    around = Surroundings(
        {"$": "USD", "¥": "JPY", "": "IDR"}.get(sign, sign),
        [*positions, *edges.values()],
        unit=unit,
    )

    def figures(of: Grid, where: list[int], table: str, name: str) -> list[Figures]:
        return read_figures(of, where, TABLES[table][name], reading, f"tableau.{name}", around)

    table = "dcs" if edges.keys() & {"investment", "monthly_cost"} else "plants"
    edges = {
        ("handling_cost" if table == "dcs" and n == "unit_cost" else n): p for n, p in edges.items()
    }
    names, towns = [shown(cell) for cell in body.column(key)], [grid.labels[p] for p in positions]
    terms = {
        name: figures(replace(body, remarks=[]), [p], table, name)[0] for name, p in edges.items()
    }
    terms |= (
        {"investment": [0.0] * len(names)} if table == "dcs" and "investment" not in terms else {}
    )
    prices = figures(
        replace(body, units_label=title, remarks=[]), positions, "direct", "unit_price"
    )
    demand = [column[0] for column in figures(wants, positions, "customers", "demand")]
    origin, leg = ("dc", "outbound") if table == "dcs" else ("plant", "direct")
    lanes = [
        (number, name, town, math.inf if price != price else price)  # an empty cell offers no lane
        for town, column in zip(towns, prices, strict=True)
        for number, name, price in zip(body.numbers, names, column, strict=True)
    ]
    frame = pd.DataFrame(lanes, columns=["row", origin, "customer", "unit_price"]).set_index("row")
    rules = {
        "currency": around.currency,
        "unit": unit,
        "direct_delivery": "yes" if leg == "direct" else "no",
    }
    reading.note(
        grid.fault(
            msg("Read as a transport tableau: each cell is the price of one unit on its lane."),
            None,
        )
    )
    parts = {
        table: Part.of(body, {"id": key, **edges}, {"id": names, **terms}),
        "customers": Part(
            pd.DataFrame({"id": towns, "demand": demand}, wants.numbers * len(towns)), wants
        ),
        leg: Part(with_bans(frame.astype({"unit_price": float})), body),
        "settings": Part(pd.DataFrame(rules.items(), columns=["setting", "value"])),
    }
    if table == "dcs":  # goods reach these for nothing, from anywhere
        parts["plants"] = Part(pd.DataFrame({"id": ["F1"]}))
        parts["inbound"] = Part(pd.DataFrame({"plant": "F1", "dc": names, "unit_price": 0.0}))
    return parts

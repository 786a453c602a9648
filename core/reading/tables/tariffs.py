"""Tariffs: our own table, a contract's bands, or a carrier's price list by destination."""

import re
from dataclasses import replace

import pandas as pd

from ...network.columns import TABLES
from ...text.faults import InputError
from ...text.messages import msg
from ..cells.decimal_marks import Surroundings
from ..cells.figures import read_figures
from ..cells.matching import Matcher
from ..cells.measures import MEASURES
from ..cells.numbers import parse_number
from ..layout.grid import Grid
from ..layout.header_units import pers_in
from ..layout.headers import header_words
from ..layout.leftovers import Leftovers
from ..layout.skipped_rows import fill_from_above, skip_other_rows
from ..layout.split_numbers import report_split_numbers
from ..layout.table_columns import assign_columns, marked_grid, note_source, recognised, table_grid
from ..reading import Reading
from ..sheets.sheet import Cell, Sheet, cell_at, shown
from ..vocabulary import choice_word, words
from .bands import LIST, band_in, split_bands, with_bands_joined
from .price_lists import carrier_name, join_destination_columns, origin_in_title, with_areas
from .table_cells import Part, Values, read_columns

_COLUMNS = TABLES["tariffs"]
_VEHICLES = words(
    "pickup, pikap, pick, van, blindvan, engkel, cde, cdd, double, fuso, tronton, wingbox, trailer,"
    "truk, truck, l300"
)
_FIGURE_IN_LABEL = re.compile(rf"\d[\d.,]*\s*(?:{'|'.join(MEASURES)})\b", re.IGNORECASE)


def read_tariffs(
    sheet: Sheet, reading: Reading, around: Surroundings, usual_name: str, places: Matcher
) -> Part:
    """`usual_name` is for a sheet of bands that does not name its tariff."""
    grid = marked_grid(table_grid(sheet, "tariffs"), "tariffs", reading)
    join_destination_columns(grid, [p for _, p in recognised(grid, "tariffs").get("to_area", [])])
    wide = _price_columns(grid)
    positions = assign_columns(grid, "tariffs", (), reading, taken=wide)
    if not wide and not positions.keys() & {"rate", "fixed", "tariff"}:
        raise InputError(
            [grid.fault(msg("No column of a tariff was found. Check the headers."), None)]
        )
    # Under our own headers a blank has the meaning that the manual gives it.
    own = sheet.exported or ("kind" in positions and grid.labels[positions["kind"]] == "kind")
    _keep_data_rows(grid, positions, wide, reading, own)
    note_source(grid, "tariffs", positions, reading)
    if "band" in positions and "from_qty" not in positions:
        split_bands(grid, positions, reading)
    around = replace(around, pers=("km", "trip"))
    part = Part.of(grid, positions, read_columns(grid, "tariffs", positions, reading, around))
    frame = _unfolded(part.frame, grid, wide, reading, around) if wide else part.frame
    by_area = bool(positions.keys() & {"from_area", "to_area"})
    if "tariff" not in frame:
        frame["tariff"] = (
            carrier_name(grid, usual_name).replace("|", "/") if by_area else usual_name
        )
    if frame.empty:
        return replace(part, frame=frame)
    if not own:
        for name in positions.keys() & {"from_area", "to_area"}:
            frame = with_areas(frame, grid, positions[name], name, places, reading)
        if by_area and "from_area" not in frame:
            frame["from_area"] = origin_in_title(grid, places, reading)
        frame = _with_minimum_placed(frame, grid, positions)
    frame = _with_terms(
        frame,
        grid,
        [*wide, *(positions[n] for n in ("rate", "fixed") if n in positions)],
        reading,
        own,
    )
    part.unread |= {(number, "kind") for number in frame.index if not reading.settled}
    return replace(part, frame=with_bands_joined(frame, grid, reading, own=own))


def _price_columns(grid: Grid) -> list[int]:
    """Those of a list with a column for each band of weight, or for each vehicle."""
    free = [
        p for p in range(min(len(grid.labels), 60)) if grid.told.get(p, "rate") in ("rate", "fixed")
    ]
    bands = [
        p for p in free if band_in(grid.labels[p]) and not grid.labels[p].lower().startswith("min")
    ]
    vehicles = [
        p
        for p in free
        if _VEHICLES & set(header_words(grid.labels[p])) and not pers_in(grid.labels[p])
    ]
    wide = [
        position
        for position in (bands if len(bands) > 1 else vehicles)
        if grid.holds_numbers(position)
    ]
    grid.uses |= dict.fromkeys(wide, "rate" if len(bands) > 1 else "fixed")
    return wide


def _keep_data_rows(
    grid: Grid, positions: dict[str, int], wide: list[int], reading: Reading, own: bool
) -> None:
    report_split_numbers(grid, reading)
    keys = [positions[name] for name in LIST if name in positions] or [
        min([*positions.values(), *wide])
    ]
    figures = [
        *wide,
        *(p for name, p in positions.items() if name in _COLUMNS and _COLUMNS[name].numeric),
    ]
    kind = positions.get("kind", keys[0])

    def is_data(row: list[Cell]) -> bool:
        return choice_word(shown(cell_at(row, kind)), _COLUMNS["kind"]) is not None

    skipped = skip_other_rows(grid, reading, keys, figures, is_data)
    for name in LIST[:1] if own else LIST:
        if name in positions and grid.sample(positions[name]):
            key = "tariffs" if name == "tariff" else f"tariffs.{name}"
            fill_from_above(grid, reading, key, [positions[name]], figures, skipped)
    leftovers = Leftovers(grid, reading)
    leftovers.leave_out_marked(wary=False)
    terms = [p for name, p in positions.items() if name not in ("rate", "fixed", "base", "minimum")]
    rows = zip(grid.numbers, grid.rows, strict=True)
    leftovers.ask_what_tells_apart({n: (0, *(cell_at(row, p) for p in terms)) for n, row in rows})
    leftovers.stop_if_unanswered()


def _unfolded(
    frame: pd.DataFrame, grid: Grid, wide: list[int], reading: Reading, around: Surroundings
) -> pd.DataFrame:
    """A row for each price."""
    name, labels = grid.uses[wide[0]], [grid.labels[position] for position in wide]
    above = next((text for text in (grid.groups[wide[0]], *grid.remarks) if pers_in(text)), "")
    measure = next((found[0] for found in map(_FIGURE_IN_LABEL.search, labels) if found), "")
    title = above or (
        "/" + re.sub(r"[\d.,\s]+", "", measure, count=1) if measure and name == "rate" else ""
    )
    prices = read_figures(
        replace(grid, units_label=title),
        wide,
        _COLUMNS[name],
        reading,
        f"tariffs.{name}",
        replace(around, figures=wide),
    )

    def loads(texts: list[str], column: str) -> list[float | None]:
        rows: list[list[Cell]] = [[text] for text in texts]
        headers = Grid(grid.sheet, [""], [""], rows, [grid.header_number or 0] * len(rows))
        return read_figures(headers, [0], _COLUMNS[column], reading, f"tariffs.{column}", around)[0]

    terms: dict[str, Values]
    if name == "rate":
        ends = [band_in(label) or ("", "") for label in labels]
        terms = {
            column: loads([pair[n] for pair in ends], column)
            for n, column in enumerate(("from_qty", "to_qty"))
        }
    else:
        stated = loads(
            [found[0] if (found := _FIGURE_IN_LABEL.search(label)) else "" for label in labels],
            "to_qty",
        )
        payloads = [
            p if p and p > 0 and around.unit else _payload(grid, label, reading)
            for p, label in zip(stated, labels, strict=True)
        ]
        terms = {"vehicle": labels, "to_qty": payloads, "kind": ["trucks"] * len(wide)}
    columns = [
        frame.assign(**{name: column}, **{term: cells[n] for term, cells in terms.items()})
        for n, column in enumerate(prices)
    ]
    rows = pd.concat(columns).sort_index(kind="stable")
    return rows[rows[name] > 0]  # a blank or a dash offers nothing


def _payload(grid: Grid, vehicle: str, reading: Reading) -> float:
    question = grid.fault(msg('How many units does a "{vehicle}" carry?', vehicle=vehicle), None)
    return float(reading.ask(f"tariffs.payload:{vehicle}", question, {}, kind="number") or 1)


def _with_minimum_placed(
    frame: pd.DataFrame, grid: Grid, positions: dict[str, int]
) -> pd.DataFrame:
    """ "Min. kg" starts a band where a list has several, and is otherwise the least load billed."""
    banded = "to_qty" in frame or frame.duplicated([name for name in LIST if name in frame]).any()
    old, new = ("minimum_qty", "from_qty") if banded else ("from_qty", "minimum_qty")
    if old not in positions or new in frame or positions[old] in grid.told:
        return frame
    positions[new] = positions.pop(old)
    grid.uses[positions[new]] = new
    return frame.rename(columns={old: new})


def _with_terms(
    frame: pd.DataFrame, grid: Grid, prices: list[int], reading: Reading, own: bool
) -> pd.DataFrame:
    """What a sheet leaves unsaid: how its bands apply, and whether its prices are for each km."""
    lists, by_area = [name for name in LIST if name in frame], "to_area" in frame
    if "kind" not in frame:
        whole = (
            "fixed" in frame
            and "rate" not in frame
            and "to_qty" in frame
            and "from_qty" not in frame
        )
        simple = by_area or not frame.duplicated(lists).any()
        frame["kind"] = _term(
            "kind", "trucks" if whole else "all_units" if simple else None, grid, reading
        )
    kinds = (
        frame["kind"].mask(frame["kind"] == "").reset_index(drop=True)
    )  # a contract states it once
    frame["kind"] = kinds.fillna(
        kinds.groupby(frame["tariff"].to_numpy()).transform("first")
    ).to_numpy()
    if "per" not in frame and not (
        own and all(grid.labels[p] in ("rate", "fixed") for p in prices)
    ):
        said = [
            {*header_words(f"{grid.groups[p]} {grid.labels[p]}"), *pers_in(grid.labels[p])}
            | {number.per for cell in grid.sample(p)[:20] if (number := parse_number(shown(cell)))}
            for p in prices
        ]
        by_km = ["km" in each for each in said]
        by_trip = not any(by_km) and (by_area or all("trip" in each for each in said))
        frame["per"] = _term(
            "per", "km" if all(by_km) else "shipment" if by_trip else None, grid, reading
        )
    return frame


def _term(name: str, likely: str | None, grid: Grid, reading: Reading) -> str | None:
    key, options = f"tariffs.{name}.all", _COLUMNS[name].choices or {}
    question = msg("The tariff does not say: {what}. Which is it?", what=_COLUMNS[name].label)
    if name == "per":
        question = msg("Are these prices for each km, or for the whole trip?")
    if likely:
        return reading.assume(key, grid.fault(question, None), options, likely)
    return reading.ask(key, grid.fault(question, None), options)

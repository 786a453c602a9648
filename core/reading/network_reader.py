"""A whole network, or one of its tables, from workbooks and CSV files."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from ..network.build import build_network
from ..network.columns import TABLES
from ..network.coordinates import misplaced
from ..network.network import Network
from ..network.tables import to_tables
from ..text.faults import InputError
from ..text.language import DATA_FOLDER
from ..text.messages import msg, some_of
from .cells.decimal_marks import Surroundings
from .layout.headers import LANE_ENDS
from .layout.sheet_roles import REQUIRED, SheetChooser, looks_like, sheet_for
from .reading import Reading, UnsettledError
from .sheets.opening import Upload, open_sheets, uploads_at
from .sheets.sheet import Sheet
from .tables.lanes import holds_lanes, read_lanes
from .tables.places import matcher_of, overlaid, read_places, updated_places
from .tables.table_cells import Part
from .tables.terms import read_settings, read_tariffs, respell_tariff_names

PLACES = ("plants", "dcs", "customers")
_DECIMAL_POINT = re.compile(r"-?\d+\.(\d{1,2}|\d{4,})")
_DECIMAL_COMMA = re.compile(r"\d,\d|\d\.\d{3}\.\d")


def read_network(source: str | Path, answers: Mapping[str, str] | None = None) -> Network:
    """From a folder, a workbook or the word "cilegon". An open question is an InputError."""
    return read_network_files(network_uploads(source), answers).result()


def network_uploads(source: str | Path) -> list[Upload]:
    uploads = uploads_at(DATA_FOLDER / "cilegon" if source == "cilegon" else Path(source))
    # A workbook that was saved into a folder of CSV files is an answer, not a second input.
    tables = [upload for upload in uploads if upload.name.lower().removesuffix(".csv") in TABLES]
    if {upload.name.lower() for upload in tables} >= {f"{table}.csv" for table in REQUIRED}:
        return [upload for upload in uploads if not _is_export(upload)]
    return uploads


def _is_export(upload: Upload) -> bool:
    return upload.data.startswith(b"PK") and b"docProps/custom.xml" in upload.data


def read_network_files(
    uploads: Sequence[Upload], answers: Mapping[str, str] | None = None
) -> Reading:
    reading = Reading(answers)
    return reading.attempt(lambda: _whole(open_sheets(uploads, reading), reading))


def read_table(
    network: Network,
    table: str,
    uploads: Sequence[Upload],
    answers: Mapping[str, str] | None = None,
) -> Reading:
    """The network with one table brought up to date. What the file leaves out stays as it is."""
    reading = Reading(answers)
    return reading.attempt(lambda: _one(network, table, open_sheets(uploads, reading), reading))


def _whole(sheets: list[Sheet], reading: Reading) -> Network:
    if not sheets:
        raise InputError([msg("There is no spreadsheet here. Give a workbook or its CSV files.")])
    chooser = SheetChooser(sheets, reading)
    around = Surroundings("IDR", written_with_points=_written_with_points(sheets))
    parts: dict[str, Part] = {}

    def read(table: str, sheet: Sheet | None, reader: Callable[[Sheet], Part]) -> None:
        """One table's open question does not hide the faults of the others."""
        if sheet:
            with suppress(UnsettledError):
                parts[table] = reader(sheet)

    def chosen(table: str) -> Sheet | None:
        return chooser.choose(table, partial(looks_like, table=table))

    read("settings", chosen("settings"), partial(read_settings, reading=reading, around=around))
    if "settings" in parts:
        stated = dict(parts["settings"].frame.itertuples(index=False))
        around = replace(around, currency=_code(stated.get("currency") or "IDR"))
    shared: dict[str, Any] = {"reading": reading, "around": around}
    read("tariffs", chosen("tariffs"), partial(read_tariffs, usual_name="tariff", **shared))
    for table in ("dcs", "customers", "plants"):
        read(table, chosen(table), partial(read_places, table=table, whole=True, **shared))
    for table, names in LANE_ENDS.items():
        if all(name in parts for name in names):
            ends = matcher_of(parts[names[0]].frame), matcher_of(parts[names[1]].frame)
            reader = partial(read_lanes, table=table, ends=ends, **shared)
            read(table, chooser.exact(f"{table}_km"), reader)
            matrix = parts.pop(table, None)
            read(table, chooser.choose(table, partial(holds_lanes, table=table, ends=ends)), reader)
            if matrix:
                parts[table] = _with_distances(parts.get(table), matrix, table)
    chooser.report_unused()
    frames = {table: part.frame for table, part in parts.items()}
    respell_tariff_names(frames)
    if "tariffs" not in parts:  # or every mention of a tariff would be a fault as well
        frames = {table: frame for table, frame in frames.items() if table in PLACES}
    return _built(frames, parts, reading)


def _code(currency: str) -> str:
    return "IDR" if currency.upper() in ("IDR", "RP", "RUPIAH") else currency.upper()


def _with_distances(listed: Part | None, matrix: Part, table: str) -> Part:
    """A distance in the list wins over the matrix."""
    if listed is None:
        return matrix
    keys = list(TABLES[table])[:2]
    merged = overlaid(matrix.frame, listed.frame.drop(columns="km", errors="ignore"), keys)
    if "km" in listed.frame:
        merged.update(listed.frame["km"])
    return replace(listed, frame=merged)


def _written_with_points(sheets: list[Sheet]) -> bool:
    cells = {
        c for sheet in sheets for row in sheet.rows[:300] for c in row[:30] if isinstance(c, str)
    }
    short = [cell for cell in cells if len(cell) < 30]
    return any(map(_DECIMAL_POINT.fullmatch, short)) and not any(map(_DECIMAL_COMMA.search, short))


def _one(network: Network, table: str, sheets: list[Sheet], reading: Reading) -> Network:
    if not sheets:
        raise InputError([msg("The file is empty. Check that it was saved.")])
    frames = to_tables(network)
    old, around = frames[table], Surroundings(_code(network.settings.currency))
    if table in LANE_ENDS:
        first, second = LANE_ENDS[table]
        ends = matcher_of(frames[first]), matcher_of(frames[second])
        sheet = sheet_for(table, sheets, partial(holds_lanes, table=table, ends=ends), reading)
        part = read_lanes(sheet, table, ends, reading, around)
        for other in sheets:
            if other is not sheet and other.name == f"{table}_km":
                part = _with_distances(part, read_lanes(other, table, ends, reading, around), table)
        frames[table] = overlaid(old, part.frame, list(TABLES[table])[:2])
    else:
        sheet = sheet_for(table, sheets, partial(looks_like, table=table), reading)
        if table == "settings":
            part = read_settings(sheet, reading, around)
            frames[table] = overlaid(old, part.frame, ["setting"])
        elif table == "tariffs":
            names = [tariff.name for tariff in network.tariffs]
            part = read_tariffs(sheet, reading, around, names[0] if len(names) == 1 else "tariff")
            frames |= _with_tariffs(frames, part.frame, reading)
        else:
            part = read_places(sheet, table, reading, around, whole=False)
            frames[table] = updated_places(old, part, table, reading)
            frames |= _without_lost_lanes(frames)
    if part.frame.empty and reading.settled:
        raise InputError([sheet.fault(msg("There are no rows under the header."), None)])
    respell_tariff_names(frames)
    changed = _built(frames, {table: part}, reading)
    if table in PLACES:
        _note_moved_places(network, changed, table, reading)
    return changed


def _with_tariffs(
    frames: dict[str, pd.DataFrame], new: pd.DataFrame, reading: Reading
) -> dict[str, pd.DataFrame]:
    """A tariff in the file replaces the one of its name, in its place."""
    old, settings = frames["tariffs"], frames["settings"].copy()
    order = {name: rank for rank, name in enumerate(old["tariff"].unique())}
    kept = old[~old["tariff"].isin(new["tariff"])]
    rows = pd.concat([kept.set_axis(-kept.index), new])
    added = [name for name in new["tariff"].dropna().unique() if name not in order]
    if added and order:
        caution = msg(
            "New tariffs are not used until you choose them on the tariff page: {names}.",
            names=some_of(added),
        )
        reading.cautions.append(caution)
    if len(order) == 1:  # the only tariff was the usual one without being named
        unnamed = settings["setting"].str.endswith("_tariff") & (settings["value"] == "")
        settings.loc[unnamed & bool(added), "value"] = next(iter(order))
    rows = rows.sort_values("tariff", key=lambda names: names.map(order), kind="stable")
    return {"tariffs": rows, "settings": settings}


def _without_lost_lanes(frames: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    kept = {}
    for table, places in LANE_ENDS.items():
        lanes = frames[table]
        for end, name in zip(TABLES[table], places, strict=False):
            lanes = lanes[lanes[end].isin(frames[name]["id"])]
        kept[table] = lanes
    return kept


def _note_moved_places(before: Network, after: Network, table: str, reading: Reading) -> None:
    points = {place.id: place.point for place in getattr(before, table)}
    moved = [p.label for p in getattr(after, table) if points.get(p.id) not in (None, p.point)]
    if moved:
        caution = msg(
            "These places moved, but distances that were typed for them stay as they are: {names}.",
            names=some_of(moved),
        )
        reading.cautions.append(caution)


def _built(
    frames: Mapping[str, pd.DataFrame], parts: Mapping[str, Part], reading: Reading
) -> Network:
    try:
        network = build_network(frames)
    except InputError as error:
        placed = (
            parts[f.table].placed(f) if f.table and f.table in parts else f for f in error.faults
        )
        raise InputError(filter(None, placed)) from None
    if astray := [place.label for _, place, _ in misplaced(network)]:
        caution = msg(
            "These lie far from the rest. Latitude and longitude may be swapped, "
            "or a minus sign lost: {names}.",
            names=some_of(astray),
        )
        reading.cautions.append(caution)
    return network

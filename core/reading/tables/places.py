"""Plants, DCs, customers, products and vehicles: a whole table, or changes to the one there is."""

from collections.abc import Collection
from dataclasses import replace

import pandas as pd

from ...network.columns import TABLES
from ...network.edits import free_ids
from ...text.messages import counted, msg, some_of
from ..cells.decimal_marks import Surroundings
from ..cells.matching import Matcher, area_words
from ..cells.naming import ADD, Names
from ..layout.leftovers import Leftovers
from ..layout.skipped_rows import skip_other_rows
from ..layout.split_numbers import report_split_numbers
from ..layout.table_columns import assign_columns, marked_grid, note_source, table_grid
from ..reading import Reading
from ..sheets.sheet import Cell, Sheet, cell_at
from .table_cells import Part, overlaid, read_columns


def key_of(table: str) -> str:
    return next(iter(TABLES[table]))


def read_places(
    sheet: Sheet, table: str, reading: Reading, around: Surroundings, required: Collection[str] = ()
) -> Part:
    """Besides the `required` columns, a sheet needs only codes or names."""
    grid, columns = marked_grid(table_grid(sheet, table), table, reading), TABLES[table]
    key = key_of(table)
    positions = assign_columns(grid, table, {key, *required}, reading)
    report_split_numbers(grid, reading)
    keys = list(dict.fromkeys(positions[name] for name in (key, "name") if name in positions))
    figures = [p for name, p in positions.items() if name in columns and columns[name].numeric]
    chosen = [p for name, p in positions.items() if name in columns and columns[name].choices]
    grid.name_position, own = keys[0], grid.labels[keys[0]] == key

    def is_data(row: list[Cell]) -> bool:  # no total or footnote has a status
        stated = any(cell_at(row, position) != "" for position in chosen)
        return (sheet.exported or own) and (stated or table in ("products", "fleet"))

    skip_other_rows(grid, reading, keys, figures, is_data, new_keys=True)
    if not own or grid.told:
        Leftovers(grid, reading).leave_out_marked(wary=table == "customers")
    note_source(grid, table, positions, reading)
    return Part.of(grid, positions, read_columns(grid, table, positions, reading, around))


def with_own_codes(part: Part) -> Part:
    """In a whole network names serve as codes, so namesakes get their addresses added."""
    frame = part.frame
    if (
        "address" not in frame
        or part.positions.get("name", part.positions["id"]) != part.positions["id"]
    ):
        return part
    shared = frame["id"].duplicated(keep=False) & (frame["address"] != "")
    if part.grid is None or part.grid.labels[part.positions["id"]] == "id" or not shared.any():
        return part
    codes = frame["id"].mask(shared, frame["id"] + " (" + frame["address"] + ")")
    return replace(part, frame=frame.assign(id=codes, name=frame["id"]))


def matcher_of(frame: pd.DataFrame) -> Matcher:
    def texts(name: str) -> list[str]:
        return list(frame[name].fillna("")) if name in frame else [""] * len(frame)

    ids = texts("id" if "id" in frame or "vehicle" not in frame else "vehicle")
    addresses = {id: text for id, text in zip(ids, texts("address"), strict=True) if id and text}
    return Matcher(
        ((id, name) for id, name in zip(ids, texts("name"), strict=True) if id), addresses
    )


def identified(old: pd.DataFrame, part: Part, table: str, reading: Reading) -> pd.DataFrame:
    """The file's rows as `merged` takes them."""
    new, key, matcher, grid = part.frame.copy(), key_of(table), matcher_of(old), part.grid
    assert grid is not None
    written = new[key].fillna("")
    named_only = part.positions.get("name", part.positions[key]) == part.positions[key]
    coded = "name" not in part.positions and all(
        any(map(str.isdigit, text)) and " " not in text for text in written
    )
    if named_only and not coded and key == "id":
        names = Names(matcher, reading, table, strangers=ADD)
        areas = list(new["address"].fillna("")) if "address" in new else []
        ids = names.of_rows(grid, [part.positions[key]], areas)
        new["name"] = [
            matcher.names.get(id or "", text) for id, text in zip(ids, written, strict=True)
        ]
        new[key] = [id if text else "" for id, text in zip(ids, written, strict=True)]
        return new[new[key].notna()]
    new["code"] = written
    new[key] = [matcher.find(text) or (text and f" {text}") for text in written]
    return new


def merged(
    old: pd.DataFrame, new: pd.DataFrame, table: str, reading: Reading, *, lists_all: bool
) -> tuple[pd.DataFrame, dict[str, str]]:
    """The table with the `new` rows in it, and the code that each added row got.

    An added row's key begins with a space, and its `code` is the one that the file offers. Known
    rows keep their order, and whatever the file has no column for. A file that `lists_all` may be
    meant to replace the table.
    """
    key, matcher = key_of(table), matcher_of(old)
    offered = dict(
        zip(new[key], new["code"].fillna("") if "code" in new else [""] * len(new), strict=True)
    )
    taken, codes = set(old[key]), {}
    spare = iter(free_ids(table, [*taken, *offered.values()]) if key == "id" else ())
    for added in (name for name in offered if name.startswith(" ")):
        codes[added] = (
            offered[added] if offered[added] and offered[added] not in taken else next(spare)
        )
        taken.add(codes[added])
    new = new.drop(columns="code", errors="ignore").assign(
        **{key: [codes.get(k, k) for k in new[key]]}
    )
    if codes and len(old):
        labels = matcher_of(new)
        reading.note(
            msg(
                "Added as new: {names}.",
                names=some_of([labels.names[id] or id for id in codes.values()]),
            )
        )
    absent = old[~old[key].isin(new[key])]
    if (
        lists_all
        and len(absent)
        and not _keeps_absent(list(map(matcher.label, absent[key])), table, reading)
    ):
        old = old.drop(absent.index)
    order = {id: rank for rank, id in enumerate(old[key])}
    joined = overlaid(old, _with_points_kept(old, new, reading) if "located" in old else new, [key])
    return joined.sort_values(key, key=lambda ids: ids.map(order), kind="stable"), codes


def _with_points_kept(old: pd.DataFrame, new: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A known place keeps its point, unless the file has one or it was only an area's middle.

    `located` is left blank where the address is still to be looked up.
    """
    if not {"address", "latitude"} & set(new) or "located" in new:
        return new
    before = old.drop_duplicates("id").set_index("id").reindex(new["id"]).set_axis(new.index)
    was = before["address"].fillna("")
    address = new["address"].fillna("") if "address" in new else was
    differs = [
        bool(a) and area_words(a) != area_words(b) for a, b in zip(address, was, strict=True)
    ]
    moved = pd.Series(differs, new.index, dtype=bool)
    given = new["latitude"].notna() if "latitude" in new else pd.Series(False, new.index)
    given |= new["longitude"].notna() if "longitude" in new else False
    rough = (before["located"] != "exact") | (before["stand_in"] == "yes")
    kept = ~given & before["latitude"].notna() & ~(moved & rough)
    if (stale := kept & moved & (was != "")).any():
        caution = msg(
            "These have a new address but keep their point on the map: {names}. Check them there.",
            names=some_of(list(before["name"].mask(before["name"] == "", new["id"])[stale])),
        )
        reading.note(caution, caution=True)
    points = {
        axis: new.get(axis, pd.Series(float("nan"), new.index)).mask(kept, before[axis])
        for axis in ("latitude", "longitude")
    }
    same = kept | (
        (points["latitude"] == before["latitude"]) & (points["longitude"] == before["longitude"])
    )
    located = before["located"].astype(object).where(same, "")
    if "stand_in" not in new:
        new = new.assign(stand_in=before["stand_in"].astype(object).where(same, ""))
    return new.assign(address=address.where(moved, was), located=located, **points)


def _keeps_absent(labels: list[str], table: str, reading: Reading) -> bool:
    names = some_of(labels)
    question = counted(
        "{count} is not in the file: {names}. What should be done with it?",
        "{count} are not in the file: {names}. What should be done with them?",
        len(labels),
        names=names,
    )
    key, options = f"{table}.absent", {"keep": msg("Keep unchanged"), "remove": msg("Remove")}
    answer = reading.assume(key, question, options, "keep", basis=None)
    if answer == "remove":
        reading.cautions.append(msg("Removed, with all that refers to them: {names}.", names=names))
    else:
        reading.cautions.append(msg("Not in the file, so unchanged: {names}.", names=names))
    return answer != "remove"

"""Plants, DCs and customers: a whole table, or changes to the one that is there."""

import pandas as pd

from ...network.columns import TABLES
from ...network.edits import free_ids
from ...text.messages import Message, counted, msg, some_of
from ..cells.decimal_marks import Surroundings
from ..cells.matching import Matcher
from ..cells.naming import ADD
from ..layout.grid import Grid, report_split_numbers
from ..layout.skipped_rows import skip_other_rows
from ..layout.table_columns import assign_columns, note_source, table_grid
from ..reading import Reading
from ..sheets.sheet import Cell, Sheet, cell_at
from .table_cells import Part, read_columns

MOST_NEAR_MISS_SEARCHES = 50


def read_places(
    sheet: Sheet, table: str, reading: Reading, around: Surroundings, *, whole: bool
) -> Part:
    """Unless the table is `whole`, only its codes or names are required."""
    grid, columns = table_grid(sheet, table), TABLES[table]
    required = [name for name, column in columns.items() if column.required and whole] or ["id"]
    positions = assign_columns(grid, table, required, reading)
    report_split_numbers(grid, reading)
    keys = list(dict.fromkeys(positions[name] for name in ("id", "name") if name in positions))
    figures = [p for name, p in positions.items() if name in columns and columns[name].numeric]
    chosen = [p for name, p in positions.items() if name in columns and columns[name].choices]
    grid.name_position = keys[0]

    def is_data(row: list[Cell]) -> bool:  # no total or footnote has a status
        return sheet.exported and any(cell_at(row, position) != "" for position in chosen)

    skip_other_rows(grid, reading, table, keys, figures, is_data, new_keys=True)
    note_source(grid, table, positions, reading)
    return Part.of(grid, positions, read_columns(grid, table, positions, reading, around))


def matcher_of(frame: pd.DataFrame) -> Matcher:
    names = frame["name"].fillna("") if "name" in frame else [""] * len(frame)
    return Matcher((id, name) for id, name in zip(frame["id"].fillna(""), names, strict=True) if id)


def updated_places(old: pd.DataFrame, part: Part, table: str, reading: Reading) -> pd.DataFrame:
    """Known places keep their order, and whatever the file has no column for."""
    new, matcher = part.frame.copy(), matcher_of(old)
    written = list(new["id"].fillna(""))
    named_only = part.positions.get("name", part.positions["id"]) == part.positions["id"]
    ids = [matcher.find(text) for text in written]
    if named_only and part.grid:
        _ask_about_near_misses(part.grid, written, ids, matcher, table, reading)
    spare = iter(free_ids(table, [*old["id"], *written]))
    coded = "name" not in part.positions and all(any(map(str.isdigit, text)) for text in written)
    if named_only and not coded:
        pairs = list(zip(ids, written, strict=True))
        new["name"] = [matcher.names[id] if id else text for id, text in pairs]
        codes = {text: next(spare) for id, text in dict.fromkeys(pairs) if text and not id}
        new["id"] = [id or codes.get(text, "") for id, text in pairs]
    else:
        new["id"] = [id or text for id, text in zip(ids, written, strict=True)]
    if added := [text for id, text in zip(ids, written, strict=True) if text and not id]:
        reading.notes.append(msg("Added as new: {names}.", names=some_of(added)))
    absent = old[~old["id"].isin(new["id"])]
    if len(absent) and not _keeps_absent(absent, matcher, bool(added), table, reading):
        old = old.drop(absent.index)
    order = {id: rank for rank, id in enumerate(old["id"])}
    merged = overlaid(old, new, ["id"])
    return merged.sort_values("id", key=lambda ids: ids.map(order), kind="stable")


def _ask_about_near_misses(
    grid: Grid,
    written: list[str],
    ids: list[str | None],
    matcher: Matcher,
    table: str,
    reading: Reading,
) -> None:
    unknown = [index for index, id in enumerate(ids) if id is None and written[index]]
    for index in unknown[:MOST_NEAR_MISS_SEARCHES]:
        if near := [id for id in matcher.near(written[index]) if id not in ids]:
            question = msg(
                '"{word}" is not known. Did you mean "{near}"?',
                word=written[index],
                near=matcher.label(near[0]),
            )
            options: dict[str, Message | str] = {id: matcher.label(id) for id in near}
            options[ADD] = msg("Add it as new")
            where = grid.fault(question, index, grid.name_position)
            answer = reading.ask(f"{table}:{written[index]}", where, options)
            ids[index] = None if answer == ADD else answer


def _keeps_absent(
    absent: pd.DataFrame, matcher: Matcher, has_new: bool, table: str, reading: Reading
) -> bool:
    """A file with new places may be meant to replace the old ones, so that is asked."""
    names = some_of(list(map(matcher.label, absent["id"])))
    question = counted(
        "{count} place is not in the file: {names}. What should be done with it?",
        "{count} places are not in the file: {names}. What should be done with them?",
        len(absent),
        names=names,
    )
    key, options = f"{table}.absent", {"keep": msg("Keep unchanged"), "remove": msg("Remove")}
    answer = (
        reading.ask(key, question, options)
        if has_new
        else reading.assume(key, question, options, "keep")
    )
    if answer == "remove":
        reading.cautions.append(msg("Removed, with their distances: {names}.", names=names))
    else:
        reading.cautions.append(msg("Not in the file, so unchanged: {names}.", names=names))
    return answer != "remove"


def overlaid(old: pd.DataFrame, new: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """`new` wins in its rows and columns. The rows only in `old` get negative numbers."""
    old = old.drop_duplicates(keys)
    old_keys, new_keys = (pd.MultiIndex.from_frame(f[keys].astype(object)) for f in (old, new))
    carried = old.drop(columns=keys).set_axis(old_keys).reindex(new_keys).set_axis(new.index)
    if "allowed" in new and "allowed" in carried:  # a matrix forbids some lanes, and frees none
        new = new.assign(allowed=new["allowed"].fillna(carried["allowed"]))
    carried = carried.drop(columns=new.columns, errors="ignore")
    rest = old[~old_keys.isin(new_keys)]
    return pd.concat(
        [
            rest.set_axis(range(-len(rest), 0)),
            new.assign(**{str(name): cells.to_numpy() for name, cells in carried.items()}),
        ]
    )

"""Puts the places that have an address, but no coordinates, on the map."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import pandas as pd

from ...geo.distances import Point
from ...text.faults import Fault
from ...text.messages import Message, counted, msg, some_of
from ..questions import point_in
from ..reading import Reading
from .table_cells import Part

if TYPE_CHECKING:
    from ...geo.finder import Found
    from ...geo.gazetteer import Area

NOWHERE = "none"
_LEVELS = ("village", "district", "city", "regency", "province")
_PLACES = ("plants", "dcs", "customers")


def area_answer(area: "Area | None") -> str:
    """As a question about an address takes it."""
    return f"{round(area.point[0], 6)},{round(area.point[1], 6)},{area.level}" if area else NOWHERE


def with_addresses_found(
    frames: Mapping[str, pd.DataFrame],
    parts: Mapping[str, Part],
    near: Sequence[Point],
    reading: Reading,
) -> dict[str, pd.DataFrame]:
    """The tables of places among `frames`. A row with `located` filled is left alone."""
    tables = {name: frames[name] for name in _PLACES if name in frames}
    wanted = {name: _unplaced(frame) for name, frame in tables.items()}
    texts = [
        text for name, rows in wanted.items() for text in tables[name].get("address", rows)[rows]
    ]
    if not texts:
        return tables
    from ...geo.finder import find_places  # loads the gazetteer

    points = [*near, *(point for frame in tables.values() for point in _points(frame))]
    found = {each.text: each for each in find_places(list(dict.fromkeys(texts)), points)}
    reading.points = [*points, *(each.matches[0].point for each in found.values() if each.sure)]
    for name, rows in wanted.items():
        if rows.any():
            tables[name] = _placed(tables[name], rows, found, name, parts.get(name), reading)
    return tables


def _unplaced(frame: pd.DataFrame) -> "pd.Series[bool]":
    blank = frame.reindex(columns=["address", "located", "latitude", "longitude"]).astype(object)
    blank = blank.isna() | (blank == "")
    return ~blank["address"] & blank["located"] & blank["latitude"] & blank["longitude"]


def _points(frame: pd.DataFrame) -> list[Point]:
    points = frame.reindex(columns=["latitude", "longitude"]).astype(float).dropna()
    return [(a, b) for a, b in points.itertuples(index=False) if abs(a) <= 90 and abs(b) <= 180]


def _placed(
    frame: pd.DataFrame,
    wanted: "pd.Series[bool]",
    found: Mapping[str, "Found"],
    table: str,
    part: Part | None,
    reading: Reading,
) -> pd.DataFrame:
    rows = frame.reindex(columns=["id", "name", "address"])[wanted].astype(object).fillna("")
    cells, rough, nowhere = [], [], []
    for number, id, name, text in rows.itertuples():
        answer: str | None = area_answer(found[text].matches[0]) if found[text].sure else None
        if answer is None and not (part and (number, "latitude") in part.unread):
            question = msg('Where is "{address}" ({name})?', address=text, name=name or id)
            where = Fault(question, table, number, "address")
            answer = _ask(
                f"address:{text}", (part and part.placed(where)) or where, found[text], reading
            )
            reading.addresses.setdefault(f"address:{text}", (name or id, found[text]))
        point, level = point_in(answer or ""), (answer or "").rpartition(",")[2]
        if found[text].sure:
            point = found[text].matches[0].point
        cells.append((*(point or (float("nan"),) * 2), level if level in _LEVELS else "exact"))
        rough += [name or id] * (level in ("regency", "province"))
        nowhere += [name or id] * (answer == NOWHERE)
    _note(len(rows) - len(nowhere), rough, nowhere, reading)
    columns = ["latitude", "longitude", "located"]
    frame = frame.reindex(columns=list(dict.fromkeys([*frame.columns, *columns])))
    frame = frame.astype({"latitude": float, "longitude": float, "located": object})
    for column, values in zip(columns, zip(*cells, strict=True), strict=True):
        frame.loc[wanted.to_numpy(), column] = list(values)
    return frame


def _ask(key: str, question: Fault, found: "Found", reading: Reading) -> str | None:
    options: dict[str, Message | str] = {
        area_answer(a): a.label for a in reversed(found.matches[:5])
    }
    options = {**dict(reversed(options.items())), NOWHERE: msg("Leave it off the map for now")}
    return reading.ask(key, question, options, kind="place", group="address.doubtful")


def _note(placed: int, rough: list[str], nowhere: list[str], reading: Reading) -> None:
    if placed:
        note = counted(
            "{count} place was put on the map by its address.",
            "{count} places were put on the map by their addresses.",
            placed,
        )
        reading.note(note)
    if rough:
        caution = msg(
            "Only the regency of these is known, so their distances are rough: {names}.",
            names=some_of(rough),
        )
        reading.note(caution, caution=True)
    if nowhere:
        reading.note(msg("Not on the map yet: {names}.", names=some_of(nowhere)), caution=True)

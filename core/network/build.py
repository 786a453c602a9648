"""From tables to a checked Network, or to the list of all their faults."""

from collections.abc import Hashable, Mapping, Sequence
from difflib import get_close_matches
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from ..text.faults import Fault, InputError
from ..text.messages import Message, msg
from .cells import FaultLog, checked_cells, checked_table, field_value, unknown_word
from .columns import MAX_CUSTOMERS, MAX_DCS, MAX_LANES, MAX_PLANTS, SETTINGS, TABLES
from .lanes import Lanes, carrier_names
from .network import Network, Settings
from .places import DC, Customer, Place, Plant
from .tariffs.build import build_tariffs

AnyPlace = TypeVar("AnyPlace", bound=Place)
MOST_SUGGESTIONS = 20  # looking for a near miss is slow in a long table


def build_network(tables: Mapping[str, pd.DataFrame]) -> Network:
    """Check the tables and freeze them. A missing table is an empty one.

    Cells hold numbers, text or blanks, with choices as their stored words ("yes", "all_units").
    Each frame's index holds the row numbers that faults will name.
    """
    _check_size(tables)
    log = FaultLog()
    frames = {name: checked_table(name, tables.get(name), log) for name in TABLES}
    tariffs = build_tariffs(frames["tariffs"], log)
    tariff_names = [tariff.name for tariff in tariffs]
    settings = _settings(frames["settings"], tariff_names, log)
    plants = _places(Plant, "plants", frames["plants"], log)
    dcs = _places(DC, "dcs", frames["dcs"], log)
    customers = _places(Customer, "customers", frames["customers"], log)
    inbound = _lanes("inbound", frames["inbound"], (plants, dcs), tariff_names, log)
    outbound = _lanes("outbound", frames["outbound"], (dcs, customers), tariff_names, log)
    if faults := log.faults():
        raise InputError(faults)
    return Network(settings, plants, dcs, customers, tariffs, inbound, outbound)


def _check_size(tables: Mapping[str, pd.DataFrame]) -> None:
    limits = {"plants": MAX_PLANTS, "dcs": MAX_DCS, "customers": MAX_CUSTOMERS}
    rows = {name: len(tables.get(name, ())) for name in limits}
    faults = [
        Fault(
            msg("{rows} rows is over the limit of {most}. Group some.", rows=rows[name], most=most),
            name,
        )
        for name, most in limits.items()
        if rows[name] > most
    ]
    if not faults and (lanes := rows["dcs"] * rows["customers"]) > MAX_LANES:
        problem = msg(
            "DCs times customers makes {lanes} lanes, over the limit of {most}. "
            "Group nearby customers or drop some DCs.",
            lanes=lanes,
            most=MAX_LANES,
        )
        faults.append(Fault(problem, "outbound"))
    if faults:
        raise InputError(faults)


def _report_repeats(table: str, frame: pd.DataFrame, keys: list[str], log: FaultLog) -> None:
    filled = frame.loc[(frame[keys] != "").all(axis=1), keys]
    first_rows: dict[tuple[str, ...], Hashable] = {}
    for row, *key in filled[filled.duplicated(keep=False)].itertuples():
        if (first := first_rows.setdefault(tuple(key), row)) != row:
            problem = msg(
                '"{key}" is a duplicate of row {row}. Change or remove one of them.',
                key=" → ".join(key),
                row=str(first),
            )
            log.add(problem, table, row, keys[-1])


def _unknown_tariffs(choice: str, known: list[str]) -> list[Message]:
    return [
        msg('Tariff "{name}" is not in the tariffs table. Add it or correct the name.', name=name)
        for name in carrier_names(choice) or [choice]
        if name and name not in known
    ]


def _settings(frame: pd.DataFrame, tariff_names: list[str], log: FaultLog) -> Settings:
    _report_repeats("settings", frame, ["setting"], log)
    values = {name: field_value("", column) for name, column in SETTINGS.items()}
    rows = {}
    for row, name, typed in frame[frame["setting"] != ""].itertuples():
        if name not in SETTINGS:
            log.add(unknown_word(name, list(SETTINGS)), "settings", row, "setting")
            continue
        cell = checked_cells(pd.Series([typed], [row]), SETTINGS[name], "settings", name, log)
        values[name], rows[name] = field_value(cell.iloc[0], SETTINGS[name]), row
    for name in ("inbound_tariff", "outbound_tariff"):
        for problem in _unknown_tariffs(values[name], tariff_names):
            log.add(problem, "settings", rows[name], name)
    fewest, most = values["min_open"], values["max_open"]
    if fewest is not None and most is not None and fewest > most:
        problem = msg(
            "At least {fewest} DCs open (min_open) contradicts at most {most} (max_open). "
            "Change one of them.",
            fewest=fewest,
            most=most,
        )
        log.add(problem, "settings", rows["min_open"], "min_open")
    return Settings(**values)


def _places(
    kind: type[AnyPlace], table: str, frame: pd.DataFrame, log: FaultLog
) -> tuple[AnyPlace, ...]:
    _report_repeats(table, frame, ["id"], log)
    for given, blank in (("latitude", "longitude"), ("longitude", "latitude")):
        for row in frame.index[frame[given].notna() & frame[blank].isna()]:
            if not log.has(table, row, blank):
                log.add(msg("Give both latitude and longitude, or neither."), table, row, blank)
    columns = TABLES[table].values()
    return tuple(
        kind(**{c.name: field_value(cell, c) for c, cell in zip(columns, cells, strict=True)})
        for cells in frame.drop_duplicates("id").itertuples(index=False)
    )


def _positions(table: str, cells: "pd.Series[Any]", places: Sequence[Place], log: FaultLog) -> Any:
    ids = [place.id for place in places]
    positions = pd.Index(ids, dtype=object).get_indexer(pd.Index(cells))
    problems: dict[str, Message] = {}
    for row, id in cells[(positions < 0) & (cells != "")].items():
        if id not in problems:
            near = get_close_matches(id, ids, 1, 0.7) if len(problems) < MOST_SUGGESTIONS else []
            problems[id] = (
                unknown_word(id, near)
                if near
                else msg('"{id}" is not a known code. Add that place or correct the code.', id=id)
            )
        log.add(problems[id], table, row, str(cells.name))
    return positions


def _lanes(
    table: str,
    frame: pd.DataFrame,
    ends: tuple[Sequence[Place], Sequence[Place]],
    tariff_names: list[str],
    log: FaultLog,
) -> Lanes:
    keys = list(TABLES[table])[:2]
    _report_repeats(table, frame, keys, log)
    rows, columns = (_positions(table, frame[k], e, log) for k, e in zip(keys, ends, strict=True))
    choices = sorted({"", *frame["tariff"].unique()})
    for choice in choices:
        for problem in _unknown_tariffs(choice, tariff_names):
            for row in frame.index[frame["tariff"] == choice]:
                log.add(problem, table, row, "tariff")
    known = (rows >= 0) & (columns >= 0)

    def matrix(values: Any, blank: float, dtype: type) -> Any:
        filled: Any = np.full((len(ends[0]), len(ends[1])), blank, dtype=dtype)
        filled[rows[known], columns[known]] = np.asarray(values)[known]
        return filled

    return Lanes(
        km=matrix(frame["km"], np.nan, float),
        shipments=matrix(frame["shipments"].fillna(1.0), 1.0, float),
        allowed=matrix(frame["allowed"] != "no", True, bool),
        choice=matrix(pd.Index(choices).get_indexer(pd.Index(frame["tariff"])), 0, np.int32),
        choices=tuple(choices),
    )

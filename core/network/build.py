"""From tables to a checked Network, or to the list of all their faults."""

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from ..text.faults import Fault, InputError
from ..text.messages import Message, msg
from . import columns
from .cells import (
    FaultLog,
    checked_cells,
    checked_table,
    field_value,
    report_repeats,
    unknown_word,
)
from .columns import REFERENCES, TABLES
from .fleet import Between, Vehicle
from .lanes import Lanes, carrier_names
from .legs import LEGS
from .network import Network
from .places import DC, Customer, Place, Plant, Product
from .products import check_made, with_orders, with_supply
from .references import Ids, resolved
from .settings import SETTINGS, Settings
from .tariffs.build import build_tariffs, check_areas

Record = TypeVar("Record")
AnyPlace = TypeVar("AnyPlace", bound=Place)
MOST_ROWS = {
    "plants": columns.MAX_PLANTS,
    "dcs": columns.MAX_DCS,
    "customers": columns.MAX_CUSTOMERS,
    "products": columns.MAX_PRODUCTS,
    "fleet": columns.MAX_VEHICLES,
    "tariffs": columns.MAX_TARIFF_ROWS,
}


def build_network(tables: Mapping[str, pd.DataFrame]) -> Network:
    """Check the tables and freeze them. A missing table is an empty one.

    Cells hold numbers, text or blanks, with choices as their stored words ("yes", "all_units").
    Each frame's index holds the row numbers that faults will name.
    """
    _check_size(tables)
    log = FaultLog()
    left_out = {"customers": "demand"} if len(tables.get("demand", ())) else {}
    frames = {t: checked_table(t, tables.get(t), log, left_out.get(t, "")) for t in TABLES}
    tariffs = build_tariffs(frames["tariffs"], log)
    tariff_names = list(dict.fromkeys(tariff.name for tariff in tariffs))
    settings = build_settings(frames["settings"], tariff_names, log)
    _check_lanes(frames, settings)
    plants = _places(Plant, "plants", frames["plants"], log)
    dcs = _places(DC, "dcs", frames["dcs"], log)
    customers = _places(Customer, "customers", frames["customers"], log)
    products = _records(Product, "products", frames["products"], log)
    fleet = _records(Vehicle, "fleet", frames["fleet"], log)

    named = ("plants", "dcs", "customers", "products")
    ids = {table: list(dict.fromkeys(frames[table]["id"])) for table in named}
    check_areas(frames["tariffs"], {place.id for place in (*plants, *dcs, *customers)}, log)
    customers = with_orders(customers, products, frames, ids, log)
    plants = with_supply(plants, frames["supply"], ids, log)
    check_made(plants, customers, frames["products"], log)
    inbound, outbound, direct = (_lanes(leg, frames[leg], ids, tariff_names, log) for leg in LEGS)
    between = _between(frames["between"], ids, log)
    if faults := log.faults():
        raise InputError(faults)
    lanes = inbound, outbound, direct
    return Network(settings, plants, dcs, customers, tariffs, *lanes, products, fleet, between)


def _check_size(tables: Mapping[str, pd.DataFrame]) -> None:
    rows = {name: len(tables.get(name, ())) for name in MOST_ROWS}
    faults = [
        Fault(
            msg("{rows} rows is over the limit of {most}. Group some.", rows=rows[name], most=most),
            name,
        )
        for name, most in MOST_ROWS.items()
        if rows[name] > most
    ]
    if not faults and rows["fleet"] and rows["customers"] > columns.MAX_STOPS:
        problem = msg(
            "Rounds can be planned for at most {most} customers, and there are {count}. "
            "Group nearby customers.",
            most=columns.MAX_STOPS,
            count=rows["customers"],
        )
        faults.append(Fault(problem, "fleet"))
    if faults:
        raise InputError(faults)


def _check_lanes(frames: Mapping[str, pd.DataFrame], settings: Settings) -> None:
    """With direct delivery, each plant counts as a DC."""
    origins = len(frames["dcs"]) + len(frames["plants"]) * settings.direct_delivery
    if (lanes := origins * len(frames["customers"])) > columns.MAX_LANES:
        problem = msg(
            "DCs times customers makes {lanes} lanes, over the limit of {most}. "
            "Group nearby customers or drop some DCs.",
            lanes=lanes,
            most=columns.MAX_LANES,
        )
        raise InputError([Fault(problem, "outbound")])


def _unknown_tariffs(choice: str, known: list[str]) -> list[Message]:
    return [
        msg('Tariff "{name}" is not in the tariffs table. Add it or correct the name.', name=name)
        for name in carrier_names(choice) or [choice]
        if name and name not in known
    ]


def build_settings(frame: pd.DataFrame, tariff_names: list[str], log: FaultLog) -> Settings:
    report_repeats("settings", frame, ["setting"], log)
    values = {name: field_value("", column) for name, column in SETTINGS.items()}
    rows = {}
    for row, name, typed in frame[frame["setting"] != ""].itertuples():
        if name not in SETTINGS:
            log.add(unknown_word(name, list(SETTINGS)), "settings", row, "setting")
            continue
        cell = checked_cells(pd.Series([typed], [row]), SETTINGS[name], "settings", name, log)
        values[name], rows[name] = field_value(cell.iloc[0], SETTINGS[name]), row
    for name in (leg.tariff_setting for leg in LEGS.values()):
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


def _records(
    kind: type[Record], table: str, frame: pd.DataFrame, log: FaultLog
) -> tuple[Record, ...]:
    """One for each row, of a table whose first column names its rows."""
    key, defined = next(iter(TABLES[table])), TABLES[table].values()
    report_repeats(table, frame, [key], log)
    return tuple(
        kind(**{c.name: field_value(cell, c) for c, cell in zip(defined, cells, strict=True)})
        for cells in frame.drop_duplicates(key).itertuples(index=False)
    )


def _places(
    kind: type[AnyPlace], table: str, frame: pd.DataFrame, log: FaultLog
) -> tuple[AnyPlace, ...]:
    for given, blank in (("latitude", "longitude"), ("longitude", "latitude")):
        for row in frame.index[frame[given].notna() & frame[blank].isna()]:
            if not log.has(table, row, blank):
                log.add(msg("Give both latitude and longitude, or neither."), table, row, blank)
    return _records(kind, table, frame, log)


def _lanes(
    table: str, frame: pd.DataFrame, ids: Ids, tariff_names: list[str], log: FaultLog
) -> Lanes:
    choices = sorted({"", *frame["tariff"].unique()})
    for choice in choices:
        for problem in _unknown_tariffs(choice, tariff_names):
            for row in frame.index[frame["tariff"] == choice]:
                log.add(problem, table, row, "tariff")
    rows, origins, destinations = resolved(table, frame, ids, log)
    shape = [len(ids[end]) for end in REFERENCES[table].values()]

    def matrix(values: Any, blank: float = np.nan, dtype: type = float) -> Any:
        filled: Any = np.full(shape, blank, dtype=dtype)
        filled[origins, destinations] = np.asarray(values)
        return filled

    return Lanes(
        km=matrix(rows["km"]),
        shipments=matrix(rows["shipments"]),
        unit_price=matrix(rows["unit_price"]),
        allowed=matrix(rows["allowed"] != "no", True, bool),
        choice=matrix(pd.Index(choices).get_indexer(pd.Index(rows["tariff"])), 0, np.int32),
        choices=tuple(choices),
    )


def _between(frame: pd.DataFrame, ids: Ids, log: FaultLog) -> Between:
    rows, starts, ends = resolved("between", frame, ids, log)
    km = rows["km"].to_numpy(dtype=float)
    for row in rows.index[(starts == ends) & (km > 0)]:
        problem = msg("A place is 0 km from itself. Correct one of the two codes.")
        log.add(problem, "between", row, "to")
    order = np.lexsort((ends, starts))
    order = order[(starts != ends)[order]]
    return Between(starts[order].astype(np.int32), ends[order].astype(np.int32), km[order])

"""A network after one table was edited, with whatever refers to that table kept in step."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

from ..text.faults import InputError
from .build import build_network, build_settings
from .cells import FaultLog, checked_table
from .columns import REFERENCES, TABLES
from .lanes import carrier_names
from .legs import LEGS
from .network import Network
from .tables import lane_rows, to_table, to_tables
from .tariffs.build import build_tariffs, check_areas

_ID_PREFIXES = {"plants": "F", "dcs": "P", "customers": "C", "products": "B"}


def free_ids(table: str, taken: Iterable[str]) -> Iterable[str]:
    used = set(taken)
    return (id for number in count(1) if (id := f"{_ID_PREFIXES[table]}{number}") not in used)


def with_places(
    network: Network, table: str, frame: pd.DataFrame, kept: Mapping[str, str]
) -> Network:
    """Also for products. `kept` maps old ids to new ones; what refers to any other goes too."""
    tables = {**to_tables(network), table: frame}
    ids = frame["id"][frame["id"] != ""]
    sound = set(ids.drop_duplicates(keep=False))  # a faulty id is reported once, not on each lane
    renames = {old: new for old, new in kept.items() if new in sound}
    for referring, columns in REFERENCES.items():
        for column in (column for column, target in columns.items() if target == table):
            renamed = tables[referring][column].map(renames)
            tables[referring] = tables[referring].assign(**{column: renamed})[renamed.notna()]
    if table != "products":
        tables["tariffs"] = _with_areas_renamed(network, tables["tariffs"], table, renames)
    if network.by_product and tables["demand"].empty:  # back to plain load
        loads = {c.id: c.demand for c in network.customers} if table == "products" else {}
        plain = [loads.get(id, 0.0) for id in tables["customers"]["id"]]
        tables["customers"] = tables["customers"].assign(demand=plain)
    return _shipped_as_usual(build_network(tables), network, table, set(kept.values()))


def _with_areas_renamed(
    network: Network, tariffs: pd.DataFrame, table: str, renames: Mapping[str, str]
) -> pd.DataFrame:
    """A price list for one place follows its code, and goes when the place does."""
    others = (t for t in ("plants", "dcs", "customers") if t != table)
    ids = {p.id for p in getattr(network, table)} - {
        p.id for other in others for p in getattr(network, other)
    }
    for column in ("from_area", "to_area"):
        areas = tariffs[column].map(lambda area: renames.get(area) if area in ids else area)
        tariffs = tariffs.assign(**{column: areas})[areas.notna()]
    return tariffs


def _shipped_as_usual(network: Network, before: Network, table: str, kept: set[str]) -> Network:
    """A new place's lanes get as many shipments a month as most other lanes."""
    new = np.array([place.id not in kept for place in getattr(network, table)], dtype=bool)
    for name, leg in LEGS.items():
        if table in leg.tables:
            lanes = new[:, None] if table == leg.tables[0] else new[None, :]
            usual = before.lanes(name).usual_shipments
            shipments = np.where(lanes, usual, network.lanes(name).shipments)
            network = network.with_lanes(name, shipments=shipments)
    return network


def with_tables(network: Network, **frames: pd.DataFrame) -> Network:
    """Whole tables replaced, and checked against the rest."""
    kept = {name: to_table(network, name) for name in TABLES if name not in frames}
    return build_network(kept | frames)


def with_new_place(network: Network, table: str, **cells: Any) -> Network:
    frame = to_table(network, table)
    row = pd.DataFrame(
        [{"id": next(iter(free_ids(table, frame["id"]))), **cells}], [len(frame) + 1]
    )
    joined = pd.concat([frame.astype(object), row.astype(object)])
    return with_places(network, table, joined, {id: id for id in frame["id"]})


def with_setting_cells(network: Network, **cells: Any) -> Network:
    """Settings changed as in their table, so that they are checked."""
    rows = {**dict(to_table(network, "settings").itertuples(index=False)), **cells}
    frame = pd.DataFrame(list(rows.items()), columns=list(TABLES["settings"]), dtype=object)
    log = FaultLog()
    checked = checked_table("settings", frame.set_axis(frame.index + 1), log)
    settings = build_settings(checked, list(network.tariff_names), log)
    if faults := log.faults():
        raise InputError(faults)
    return replace(network, settings=settings)


def with_tariff(network: Network, name: str, rows: pd.DataFrame) -> Network:
    """Add the tariff, or replace the one of that name. Faults name the rows as given."""
    log = FaultLog()
    frame = checked_table("tariffs", rows.assign(tariff=name), log)
    lists = build_tariffs(frame, log)
    check_areas(frame, {p.id for p in (*network.plants, *network.dcs, *network.customers)}, log)
    if faults := log.faults():
        raise InputError(faults)
    carriers = {n: tuple(t for t in network.tariffs if t.name == n) for n in network.tariff_names}
    carriers[name] = lists
    # A sole tariff is the usual one without being named, which ends when a second one comes.
    after = replace(network, tariffs=tuple(t for own in carriers.values() for t in own))
    sole = after if not network.tariffs else network
    usual: dict[str, Any] = {
        leg.kind.tariff_setting: leg.usual_tariff for leg in (sole.inbound, sole.outbound)
    }
    return replace(after, settings=replace(network.settings, **usual))


def tariff_rows(network: Network, name: str) -> pd.DataFrame:
    rows = to_table(network, "tariffs")
    return rows[rows["tariff"] == name]


def with_tariff_term(network: Network, name: str, column: str, cell: Any) -> Network:
    """Change a term that all the tariff's rows share."""
    try:
        return with_tariff(network, name, tariff_rows(network, name).assign(**{column: cell}))
    except InputError as error:
        raise InputError(error.faults[:1]) from None


def with_tariff_renamed(network: Network, old: str, new: str | None) -> Network:
    """None removes the tariff, and its lanes fall back on the usual one."""

    def renamed(choice: str) -> str:
        return "|".join(filter(None, (new if n == old else n for n in carrier_names(choice))))

    tables = to_tables(network)
    for name in (*LEGS, "tariffs"):
        cells = tables[name]["tariff"]
        tables[name]["tariff"] = cells.map({choice: renamed(choice) for choice in cells.unique()})
    tables["tariffs"] = tables["tariffs"][tables["tariffs"]["tariff"] != ""]
    usual = tables["settings"]["setting"].isin([leg.tariff_setting for leg in LEGS.values()])
    tables["settings"].loc[usual, "value"] = tables["settings"].loc[usual, "value"].map(renamed)
    return build_network(tables)


def lane_rules(network: Network, leg: str) -> pd.DataFrame:
    """The lanes that have a tariff, shipments or a ban of their own."""
    lanes = network.lanes(leg)
    as_usual = np.isclose(lanes.shipments, lanes.usual_shipments, rtol=0, atol=0, equal_nan=True)
    own = (lanes.choice != 0) | ~as_usual | ~lanes.allowed
    return lane_rows(network, leg, own).drop(columns=["km", "unit_price"])


def with_lane_rules(network: Network, leg: str, rules: pd.DataFrame) -> Network:
    """Replace what `lane_rules` lists, keeping every distance and unit price."""
    checked = with_tables(network, **{leg: rules}).lanes(leg)
    usual = network.lanes(leg).usual_shipments
    return network.with_lanes(
        leg,
        shipments=np.where(np.isnan(checked.shipments), usual, checked.shipments),
        allowed=checked.allowed,
        choice=checked.choice,
        choices=checked.choices,
    )

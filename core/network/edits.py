"""A network after one table was edited, with whatever refers to that table kept in step."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

from ..text.faults import InputError
from .build import build_network
from .columns import TABLES
from .lanes import Lanes, Leg, carrier_names
from .network import Network
from .tables import lane_rows, to_table, to_tables

LANE_ENDS = {
    "plants": (("inbound", "plant"),),
    "dcs": (("inbound", "dc"), ("outbound", "dc")),
    "customers": (("outbound", "customer"),),
}
_ID_PREFIXES = {"plants": "F", "dcs": "P", "customers": "C"}


def free_ids(table: str, taken: Iterable[str]) -> Iterable[str]:
    used = set(taken)
    return (id for number in count(1) if (id := f"{_ID_PREFIXES[table]}{number}") not in used)


def with_places(
    network: Network, table: str, frame: pd.DataFrame, kept: Mapping[str, str]
) -> Network:
    """`kept` maps old ids to new ones. The lanes of every other old place go with it."""
    tables = {**to_tables(network), table: frame}
    ids = frame["id"][frame["id"] != ""]
    sound = set(ids.drop_duplicates(keep=False))  # a faulty id is reported once, not on each lane
    for leg, end in LANE_ENDS[table]:
        renamed = tables[leg][end].map({old: new for old, new in kept.items() if new in sound})
        tables[leg] = tables[leg].assign(**{end: renamed})[renamed.notna()]
    return _shipped_as_usual(build_network(tables), network, table, set(kept.values()))


def _shipped_as_usual(network: Network, before: Network, table: str, kept: set[str]) -> Network:
    """A new place's lanes get as many shipments a month as most other lanes."""
    new = np.array([place.id not in kept for place in getattr(network, table)], dtype=bool)
    for leg, end in LANE_ENDS[table]:
        lanes = new[:, None] if end == next(iter(TABLES[leg])) else new[None, :]
        usual = getattr(before, leg).typed.usual_shipments
        shipments = np.where(lanes, usual, getattr(network, f"{leg}_lanes").shipments)
        network = with_lane_matrices(network, leg, shipments=shipments)
    return network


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
    others = build_network(
        {"settings": frame.set_axis(frame.index + 1), "tariffs": to_table(network, "tariffs")}
    )
    return replace(network, settings=others.settings)


def with_tariff(network: Network, name: str, rows: pd.DataFrame) -> Network:
    """Add the tariff, or replace the one of that name. Faults name the rows as given."""
    (tariff,) = build_network({"tariffs": rows.assign(tariff=name)}).tariffs
    tariffs = {t.name: t for t in (*network.tariffs, tariff)}
    # The first tariff, or the only one until now, becomes the usual one by name.
    usual = next(iter(tariffs)) if len(network.tariffs) <= 1 else ""
    rules = network.settings
    settings = replace(
        rules,
        inbound_tariff=rules.inbound_tariff or usual,
        outbound_tariff=rules.outbound_tariff or usual,
    )
    return replace(network, tariffs=tuple(tariffs.values()), settings=settings)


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
    for name in ("inbound", "outbound", "tariffs"):
        cells = tables[name]["tariff"]
        tables[name]["tariff"] = cells.map({choice: renamed(choice) for choice in cells.unique()})
    tables["tariffs"] = tables["tariffs"][tables["tariffs"]["tariff"] != ""]
    usual = tables["settings"]["setting"].isin(["inbound_tariff", "outbound_tariff"])
    tables["settings"].loc[usual, "value"] = tables["settings"].loc[usual, "value"].map(renamed)
    return build_network(tables)


def lane_rules(network: Network, leg: str) -> pd.DataFrame:
    """The lanes that have a tariff, shipments or a ban of their own."""
    side: Leg = getattr(network, leg)
    lanes = side.typed
    own = (lanes.choice != 0) | (lanes.shipments != lanes.usual_shipments) | ~lanes.allowed
    return lane_rows(leg, lanes, side.origins, side.destinations, own).drop(columns="km")


def with_lane_rules(network: Network, leg: str, rules: pd.DataFrame) -> Network:
    """Replace what `lane_rules` lists, keeping every distance."""
    side: Leg = getattr(network, leg)
    usual = side.typed.usual_shipments
    rules = rules.assign(km=0.0, shipments=rules["shipments"].fillna(usual))
    checked: Lanes = getattr(build_network({**to_tables(network), leg: rules}), leg).typed
    shipments = np.where(np.isnan(checked.km), usual, checked.shipments)
    return with_lane_matrices(
        network, leg, **{**vars(replace(checked)), "km": side.typed.km, "shipments": shipments}
    )


def with_lane_matrices(network: Network, leg: str, **matrices: Any) -> Network:
    field = f"{leg}_lanes"
    lanes: dict[str, Any] = {field: replace(getattr(network, field), **matrices)}
    return replace(network, **lanes)

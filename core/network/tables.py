"""From a Network back to its tables: the inverse of `build_network`."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .columns import SETTINGS, TABLES
from .legs import LEGS
from .network import Network
from .places import Place
from .tariffs.tariff import Tariff


def to_tables(network: Network) -> dict[str, pd.DataFrame]:
    """Every table with every column. Blank numbers are NaN, blank text is "", rows count from 1."""
    return {name: to_table(network, name) for name in TABLES}


def to_table(network: Network, name: str) -> pd.DataFrame:
    if name == "settings":
        rows = [(setting, _cell(getattr(network.settings, setting))) for setting in SETTINGS]
        frame = pd.DataFrame(rows, columns=list(TABLES[name]), dtype=object)
    elif name in LEGS:
        frame = lane_rows(network, name, network.lanes(name).listed)
    elif name == "between":
        starts, ends, km = network.between.start, network.between.end, network.between.km
        stops = network.customers
        frame = pd.DataFrame({"from": _ids(stops, starts), "to": _ids(stops, ends), "km": km})
    else:
        frame = _typed(name, _records(network, name))
    return frame.set_axis(pd.RangeIndex(1, len(frame) + 1))


def table_source(network: Network, name: str) -> object:
    """Equal for two networks only if the table is, and far quicker to compare."""
    if name in LEGS:
        ends = [[place.id for place in getattr(network, end)] for end in LEGS[name].tables]
        return network.lanes(name), ends
    if name == "between":
        return network.between, [customer.id for customer in network.customers]
    return getattr(network, {"demand": "customers", "supply": "plants"}.get(name, name))


def _records(network: Network, name: str) -> Iterable[dict[str, Any]]:
    if name == "tariffs":
        return (row for tariff in network.tariffs for row in _tariff_rows(tariff))
    if name == "demand":
        return (
            {"customer": customer.id, "product": product, "quantity": pieces}
            for customer in network.customers
            for product, pieces in customer.orders
        )
    if name == "supply":
        return ({"plant": p.id, **vars(terms)} for p in network.plants for terms in p.supply)
    if name == "customers" and network.by_product:
        return ({**vars(customer), "demand": None} for customer in network.customers)
    return map(vars, getattr(network, name))


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return math.nan if value is None or value == math.inf else value


def _typed(name: str, records: Iterable[dict[str, Any]]) -> pd.DataFrame:
    columns = TABLES[name]
    rows = [[_cell(record[column]) for column in columns] for record in records]
    frame = pd.DataFrame(rows, columns=list(columns), dtype=object)
    return frame.astype({c.name: float for c in columns.values() if c.numeric})


def _tariff_rows(tariff: Tariff) -> list[dict[str, Any]]:
    return [{**vars(tariff), "tariff": tariff.name, **vars(band)} for band in tariff.bands]


def _texts(values: Sequence[str], positions: Any) -> "pd.Series[Any]":
    return pd.Series(np.array(values, dtype=object)[positions], dtype=object)


def _ids(places: Sequence[Place], positions: Any) -> "pd.Series[Any]":
    return _texts([place.id for place in places], positions)


def lane_rows(network: Network, leg: str, wanted: Any) -> pd.DataFrame:
    """The `wanted` lanes as typed. Those left out of a table are estimated again when read."""
    lanes, (rows, columns) = network.lanes(leg), np.nonzero(wanted)
    origins, destinations = (getattr(network, table) for table in LEGS[leg].tables)
    values = (
        _ids(origins, rows),
        _ids(destinations, columns),
        lanes.km[wanted],
        _texts(lanes.choices, lanes.choice[wanted]),
        lanes.shipments[wanted],
        _texts(["no", "yes"], lanes.allowed[wanted].astype(int)),
        lanes.unit_price[wanted],
    )
    return pd.DataFrame(dict(zip(TABLES[leg], values, strict=True)))

"""From a Network back to its tables: the inverse of `build_network`."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .columns import SETTINGS, TABLES
from .lanes import Lanes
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
    elif name == "inbound":
        frame = lane_rows(name, network.inbound_lanes, network.plants, network.dcs)
    elif name == "outbound":
        frame = lane_rows(name, network.outbound_lanes, network.dcs, network.customers)
    elif name == "tariffs":
        frame = _typed(name, [row for tariff in network.tariffs for row in _tariff_rows(tariff)])
    else:
        frame = _typed(name, map(vars, getattr(network, name)))
    return frame.set_axis(pd.RangeIndex(1, len(frame) + 1))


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


def lane_rows(
    name: str,
    lanes: Lanes,
    origins: Sequence[Place],
    destinations: Sequence[Place],
    typed: Any = None,
) -> pd.DataFrame:
    """By default, the lanes with something typed; the rest are estimated again when read."""
    if typed is None:
        typed = ~np.isnan(lanes.km) | (lanes.choice != 0) | (lanes.shipments != 1) | ~lanes.allowed
    rows, columns = np.nonzero(typed)

    def texts(values: Sequence[str], positions: Any) -> "pd.Series[Any]":
        return pd.Series(np.array(values, dtype=object)[positions], dtype=object)

    values = (
        texts([place.id for place in origins], rows),
        texts([place.id for place in destinations], columns),
        lanes.km[typed],
        texts(lanes.choices, lanes.choice[typed]),
        lanes.shipments[typed],
        texts(["no", "yes"], lanes.allowed[typed].astype(int)),
    )
    return pd.DataFrame(dict(zip(TABLES[name], values, strict=True)))

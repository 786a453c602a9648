"""The inputs in which some networks differ, row by row."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..network.columns import REFERENCES, SETTINGS, TABLE_TITLES, TABLES, Column
from ..network.lanes import carrier_names
from ..network.legs import LEGS, PLACE_TABLES
from ..network.network import Network
from ..network.tables import table_source, to_table
from ..text.messages import Message, msg
from ..text.table import Cell
from .naming import shared_keys

# A pair of places with no row has the defaults, so a missing row is no news in itself.
PAIR_TABLES = (*LEGS, "between")


class Differences:
    """Rows are matched by the places that they are about, whatever ids those have."""

    def __init__(self, networks: Sequence[Network]) -> None:
        self._networks = networks
        self._keys: dict[str, Sequence[dict[str, Any]]] = {
            table: shared_keys([getattr(network, table) for network in networks])
            for table in PLACE_TABLES.values()
        }
        self._keys["products"] = [{p.id: p.id for p in n.products} for n in networks]
        self._labels = {
            (table, keys[row.id]): row.label
            for table, each in self._keys.items()
            for network, keys in reversed(list(zip(networks, each, strict=True)))
            for row in getattr(network, table)
        }

    def __iter__(self) -> Iterator[tuple[Cell, ...]]:
        for table in TABLES:
            first, *others = (table_source(network, table) for network in self._networks)
            if any(other != first for other in others):
                yield from self._in(table)

    def _key_columns(self, table: str) -> dict[str, str]:
        return REFERENCES.get(table) or ({"id": table} if table in self._keys else {})

    def _keyed(self, number: int, table: str) -> pd.DataFrame:
        frame = to_table(self._networks[number], table)
        if table == "tariffs":
            price_list = ["tariff", "from_area", "to_area"]
            rows = frame.groupby(price_list).cumcount() + 1
            return frame.assign(row=rows).set_index([*price_list, "row"])
        if not (columns := self._key_columns(table)):
            return frame.set_index(frame.columns[0])
        for column, of in columns.items():
            frame[column] = frame[column].map(self._keys[of][number])
        if table in REFERENCES:  # the lanes and orders of an added place are no news either
            known = [frame[column].isin(self._everywhere(of)) for column, of in columns.items()]
            frame = frame[np.all(known, axis=0)]
        return frame.set_index(list(columns))

    def _everywhere(self, table: str) -> set[Any]:
        return set.intersection(*(set(keys.values()) for keys in self._keys[table]))

    def _in(self, table: str) -> Iterator[tuple[Cell, ...]]:
        frames = [self._keyed(number, table) for number in range(len(self._networks))]
        keys = pd.concat([frame[[]] for frame in frames]).index.unique()
        aligned = [frame.reindex(keys) for frame in frames]
        present = np.array([keys.isin(frame.index) | (table in PAIR_TABLES) for frame in frames])
        everywhere = present.all(axis=0)
        for position in np.flatnonzero(~everywhere):
            name = self._row_name(table, keys[position])
            listed = (
                _figures(frame.iloc[position], table, network) if here else msg("Not listed")
                for frame, network, here in zip(
                    aligned, self._networks, present[:, position], strict=True
                )
            )
            yield msg("{table}: {row}", table=TABLE_TITLES[table], row=name), *listed
        for name in frames[0].columns:
            values = pd.concat([frame[name].astype(object) for frame in aligned], axis=1)
            values = values.fillna("yes" if name == "allowed" else "")
            differs = values.ne(values.iloc[:, 0], axis=0).any(axis=1) & everywhere
            for key, *cells in values[differs].itertuples():
                if table == "settings":
                    column, label = SETTINGS[key], SETTINGS[key].label
                else:
                    column, row = TABLES[table][name], self._row_name(table, key)
                    label = msg("{row}: {column}", row=row, column=column.label)
                yield label, *map(_shown, cells, [column] * len(cells), self._networks)

    def _row_name(self, table: str, key: Any) -> Message | str:
        if table == "tariffs":
            name = " → ".join(filter(None, (key[1], key[0], key[2])))
            return msg("{tariff}, row {row}", tariff=name, row=int(key[3]))
        if not (tables := self._key_columns(table).values()):
            return str(key)
        parts = zip(tables, key if table in REFERENCES else [key], strict=True)
        return (" → " if table in PAIR_TABLES else ", ").join(self._labels[p] for p in parts)


def _figures(row: "pd.Series[Any]", table: str, network: Network) -> Cell:
    """What a row that others lack says, so that a misread price can be seen."""
    columns = [TABLES[table][str(name)] for name in row.index]
    figures = tuple(
        msg("{row}: {column}", row=column.label, column=_shown(cell, column, network))
        for column, cell in zip(columns, row, strict=True)
        if column.kind != "coordinate" and isinstance(cell, float) and 0 < cell < math.inf
    )
    return figures or msg("Listed")


def _shown(cell: Any, column: Column, network: Network) -> Cell:
    if cell == "" or (isinstance(cell, float) and math.isnan(cell)):
        return "–"
    if column.choices:
        return column.choices[cell]
    if column.name.endswith("tariff"):
        return ", ".join(carrier_names(cell))
    if column.kind == "coordinate":
        return f"{cell:.6f}"
    return network.money(cell) if column.kind == "money" else cell

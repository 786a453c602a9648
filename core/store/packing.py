"""A network as the store holds it: each public table as compressed JSON, under its digest."""

import hashlib
import json
import zlib
from collections.abc import Mapping

import pandas as pd

from ..network.build import build_network
from ..network.columns import TABLES
from ..network.network import Network
from ..network.tables import table_source, to_table


def changed_tables(before: Network, after: Network) -> list[str]:
    """The tables that may differ, found without writing them out."""

    return [t for t in TABLES if table_source(before, t) != table_source(after, t)]


def pack(network: Network, table: str) -> tuple[str, bytes]:
    frame = to_table(network, table)
    columns = {
        name: cells.astype(object).where(cells.notna(), None).tolist()
        for name, cells in frame.items()
    }
    text = json.dumps(columns, separators=(",", ":")).encode()
    return hashlib.sha256(text).hexdigest(), zlib.compress(text, 3)


def unpack(packed: Mapping[str, bytes]) -> Network:
    """Raises ValueError or zlib.error if the bytes are damaged."""
    if set(packed) != set(TABLES):
        raise ValueError("a table is missing")
    return build_network(
        {table: pd.DataFrame(json.loads(zlib.decompress(data))) for table, data in packed.items()}
    )

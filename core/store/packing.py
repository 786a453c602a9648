"""A network as the store holds it: each public table as compressed JSON, under its digest."""

import hashlib
import json
import zlib
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..network.build import build_network
from ..network.columns import TABLES
from ..network.network import Network
from ..network.tables import table_source

# A network saved before any other table existed lacks it, and reads it as empty.
ALWAYS_STORED = {"settings", "plants", "dcs", "customers", "inbound", "outbound", "tariffs"}


def changed_tables(before: Network, after: Network) -> list[str]:
    """The tables that may differ, found without writing them out."""
    return [t for t in TABLES if table_source(before, t) != table_source(after, t)]


def as_columns(frame: pd.DataFrame) -> dict[str, list[Any]]:
    return {
        str(name): cells.astype(object).where(cells.notna(), None).tolist()
        for name, cells in frame.items()
    }


def pack(frame: pd.DataFrame) -> tuple[str, bytes]:
    text = json.dumps(as_columns(frame), separators=(",", ":")).encode()
    return hashlib.sha256(text).hexdigest(), zlib.compress(text, 3)


def is_intact(digest: str, data: bytes) -> bool:
    try:
        return hashlib.sha256(zlib.decompress(data)).hexdigest() == digest
    except (zlib.error, TypeError):
        return False


def unpack_table(data: bytes) -> pd.DataFrame:
    return pd.DataFrame(json.loads(zlib.decompress(data)))


def unpack(packed: Mapping[str, bytes]) -> Network:
    """From intact tables. Raises ValueError if they make no network."""
    if not ALWAYS_STORED.issubset(packed):
        raise ValueError("a table is missing")
    return build_network({table: unpack_table(data) for table, data in packed.items()})

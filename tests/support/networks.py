"""Networks for tests, made without the file readers."""

from functools import cache
from pathlib import Path

import pandas as pd
import pytest

from core.network.build import build_network

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is not beside the project")

FLAT = [{"tariff": "flat", "kind": "all_units", "from_qty": 0, "rate": 1}]


def clean_tables(folder):
    frames = {
        path.stem: pd.read_csv(path, dtype=str, keep_default_na=False)
        for path in folder.glob("*.csv")
    }
    return {name: frame.set_axis(frame.index + 2) for name, frame in frames.items()}


@cache
def cilegon():
    return build_network(clean_tables(ROOT / "data" / "cilegon"))


@cache
def shared_network(name):
    return build_network(clean_tables(SHARED / "networks" / name))


def make_network(settings=None, **tables):
    """From lists of row dicts. By default: one plant F, a flat rate of 1, and 0 km inbound."""
    tables.setdefault("plants", [{"id": "F"}])
    tables.setdefault("tariffs", FLAT)
    tables.setdefault(
        "inbound",
        [
            {"plant": p["id"], "dc": d["id"], "km": 0}
            for p in tables["plants"]
            for d in tables["dcs"]
        ],
    )
    tables["settings"] = [{"setting": k, "value": v} for k, v in (settings or {}).items()]
    return build_network(
        {
            name: pd.DataFrame(rows, index=range(1, len(rows) + 1), dtype=object)
            for name, rows in tables.items()
        }
    )

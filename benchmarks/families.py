"""The kinds of network that the solver is measured on, each with its time limit and its goal."""

import csv
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pandas as pd

from core.network.build import build_network
from core.network.network import Network
from core.optimize.plan import OPTIMAL_GAP

from .businesses import business
from .generator import generate

CILEGON = Path(__file__).resolve().parents[1] / "data" / "cilegon"
SHARED = Path(__file__).resolve().parents[2] / "shared"


@dataclass(frozen=True)
class Family:
    """A run ends at a proven `gap`, or with an `optimum` to go by, at a plan that close to it."""

    make: Callable[[int], Network]
    time_limit: float
    gap: float = OPTIMAL_GAP
    baselines: tuple[str, ...] = ()
    is_seeded: bool = True
    optimum: float | None = None


def read_folder(folder: Path) -> Network:
    paths = folder.glob("*.csv")
    return build_network({p.stem: pd.read_csv(p, dtype=str, keep_default_na=False) for p in paths})


def _discounts(dcs: int, customers: int, seed: int) -> Network:
    """Odd seeds have all-units discounts, and even ones incremental."""
    return generate(dcs, customers, "all_units" if seed % 2 else "incremental", (seed + 1) // 2)


def _published(source: str, name: str, _seed: int) -> Network:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            [sys.executable, SHARED / "tools" / "public.py", source, name, folder], check=True
        )
        return read_folder(Path(folder))


def _in_shared(name: str, _seed: int) -> Network:
    return read_folder(SHARED / "businesses" / name)


_PLAIN, _TRUCKS = ("convex", "choice"), ("choice", "vehicles")
FAMILIES = {
    "cilegon": Family(
        lambda _: read_folder(CILEGON), 60, baselines=(*_PLAIN, "cplex"), is_seeded=False
    ),
    "10x50": Family(partial(_discounts, 10, 50), 60, baselines=_PLAIN),
    "20x100": Family(partial(_discounts, 20, 100), 30, baselines=_PLAIN),
    "30x300": Family(partial(_discounts, 30, 300), 30, 0.001, _PLAIN),
    "50x1000": Family(partial(_discounts, 50, 1000), 60, 0.002),
    "100x5000": Family(partial(_discounts, 100, 5000), 120, 0.005),
    "single-20x100": Family(
        partial(generate, 20, 100, "all_units", single_sourcing="yes"), 30, 0.001, ("choice",)
    ),
    "courier-10x50": Family(partial(business, 10, 50, "courier"), 10, 0.003, _TRUCKS),
    "carriers-10x50": Family(partial(business, 10, 50, "two_carriers"), 10, 0.003, _TRUCKS),
    "carriers-20x100": Family(partial(business, 20, 100, "two_carriers"), 30, 0.005, _TRUCKS),
    "carriers-30x300": Family(partial(business, 30, 300, "two_carriers"), 30, 0.01, _TRUCKS),
    "products-20x200": Family(partial(business, 20, 200, "courier", products=10), 60, 0.02),
    "sites-20x100": Family(
        partial(business, 20, 100, "courier", sizes=2, service_km=40, service_share=80), 30, 0.005
    ),
}
if SHARED.is_dir():
    for _name, _limit, _gap in (
        ("trucks-10x50-courier", 10, 0.003),
        ("trucks-10x50-two-carriers", 10, 0.003),
        ("trucks-20x100", 30, 0.005),
        ("trucks-30x300", 30, 0.01),
    ):
        FAMILIES[_name] = Family(partial(_in_shared, _name), _limit, _gap, _TRUCKS, False)
    for _row in csv.DictReader((SHARED / "benchmarks" / "values.csv").read_text().splitlines()):
        _make, _name = (
            partial(_published, _row["set"], _row["instance"]),
            f"{_row['set']}-{_row['instance']}",
        )
        if _row["set"] == "holmberg":
            FAMILIES[_name] = Family(_make, 20, is_seeded=False)
        elif _row["set"] == "klose":
            FAMILIES[_name] = Family(
                _make, 60, 0.001, is_seeded=False, optimum=float(_row["value"])
            )

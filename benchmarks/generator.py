"""Seeded random networks in West Java, of any size. Their prices are illustrative."""

from typing import Any, Literal

import numpy as np
import pandas as pd

from core.network.build import build_network
from core.network.network import Network

Kind = Literal["all_units", "incremental", "trucks"]
ROOM = 3.2  # all DCs together hold about this many times the demand


def generate(
    dcs: int, customers: int, kind: Kind = "all_units", seed: int = 1, plants: int = 1, **rules: Any
) -> Network:
    """Distances are estimated from the coordinates. `rules` are further settings."""
    random = np.random.default_rng([seed, dcs, customers])

    def places(prefix: str, name: str, count: int, **columns: Any) -> pd.DataFrame:
        numbers = range(1, count + 1)
        return pd.DataFrame(
            {
                "id": [f"{prefix}{number}" for number in numbers],
                "name": [f"{name} {number}" for number in numbers],
                "latitude": random.uniform(-7.4, -6.3, count).round(4),
                "longitude": random.uniform(106.8, 107.8, count).round(4),
                **columns,
            },
            index=numbers,
        )

    demand = random.lognormal(4.05, 0.65, customers).round().clip(5, 290)
    usual_size = ROOM * demand.sum() / dcs
    capacity = (usual_size * random.uniform(0.5, 1.5, dcs)).round()
    investment = (15e6 * np.sqrt(capacity) * random.uniform(0.9, 1.1, dcs)).round(-3)
    settings = {
        "name": f"West Java {dcs}x{customers}",
        "horizon_months": 36,
        "inbound_tariff": "linehaul",
        "outbound_tariff": "delivery",
        **rules,
    }
    tables = {
        "settings": pd.DataFrame(settings.items(), columns=["setting", "value"]),
        "customers": places("C", "Shop", customers, demand=demand),
        "dcs": places("D", "Depot", dcs, capacity=capacity, investment=investment),
        "plants": places("F", "Plant", plants, capacity=round(1.4 * demand.sum() / plants)),
        "tariffs": pd.DataFrame(_tariffs(kind, round(usual_size / 4))),
    }
    return build_network(tables)


def _tariffs(kind: Kind, step: int) -> list[dict[str, Any]]:
    if kind == "trucks":
        vehicles = [
            ("linehaul", step, 80 * step),
            ("linehaul", 2 * step, 120 * step),
            ("delivery", 40, 14_000),
            ("delivery", 120, 24_000),
        ]
        return [
            {"tariff": name, "kind": kind, "to_qty": payload, "fixed": price}
            for name, payload, price in vehicles
        ]
    bands = [
        ("linehaul", 0, step, 10_000, 100),
        ("linehaul", step, 2 * step, 10_000, 75),
        ("linehaul", 2 * step, None, 10_000, 50),
        ("delivery", 0, 50, 5_000, 250),
        ("delivery", 50, 100, 5_000, 180),
        ("delivery", 100, 300, 5_000, 120),
    ]
    return [
        {
            "tariff": name,
            "kind": kind,
            "from_qty": start,
            "to_qty": end,
            "fixed": 0 if start and kind == "incremental" else fixed,
            "rate": rate,
        }
        for name, start, end, fixed, rate in bands
    ]

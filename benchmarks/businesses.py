"""Seeded random businesses with the contracts that owners have. Their prices are illustrative.

Whole trucks bring goods from several plants. A courier with a minimum charge delivers them, and
with two carriers so does a pickup. Places cluster around a few towns.
"""

from typing import Any, Literal

import numpy as np
import pandas as pd

from core.network.build import build_network
from core.network.network import Network

Carriers = Literal["courier", "two_carriers"]
TOWNS = 6


def business(
    dcs: int,
    customers: int,
    carriers: Carriers = "two_carriers",
    seed: int = 1,
    plants: int | None = None,
    products: int = 0,
    specialised: bool = True,
    sizes: int = 1,
    **rules: Any,
) -> Network:
    """Every `sizes` DCs share a site. `rules` are further settings."""
    random = np.random.default_rng([seed, dcs, customers, 2])
    plants = plants or (3 if products else 2 + seed % 2)
    towns = random.uniform((-7.1, 106.4), (-6.2, 108.1), (TOWNS, 2))

    def places(prefix: str, count: int, spread: float, copies: int = 1) -> pd.DataFrame:
        points = towns[random.integers(TOWNS, size=count)] + random.normal(0, spread, (count, 2))
        table = pd.DataFrame(
            points.round(4)[np.arange(count) // copies], columns=["latitude", "longitude"]
        )
        return table.assign(id=[f"{prefix}{n + 1}" for n in range(count)])

    demand = random.lognormal(3.7, 0.9, customers).round().clip(5, 400)
    capacity = (demand.sum() / min(dcs / 3.2, 4) * random.uniform(0.5, 1.4, dcs)).round()
    tables = {
        "customers": places("C", customers, 0.12).assign(demand=demand),
        "dcs": places("D", dcs, 0.08, sizes).assign(
            capacity=capacity,
            investment=1e6 * random.integers(20, 60, dcs),
            monthly_cost=(1.2e6 + 1100 * capacity * random.uniform(0.8, 1.3, dcs)).round(-3),
            handling_cost=random.integers(200, 900, dcs),
            site=[f"S{n // sizes}" if sizes > 1 else None for n in range(dcs)],
        ),
        "plants": places("F", plants, 0.3).assign(
            capacity=None if products else round(1.4 * demand.sum() / plants),
            unit_cost=random.integers(100, 1800, plants),
        ),
        "tariffs": _tariffs(random),
    }
    if products:
        tables |= _products(random, tables, products, specialised)
    settings = {
        "name": f"Business {dcs}x{customers}",
        "horizon_months": 36,
        "discount_rate": 10,
        "inbound_tariff": "trucks",
        "outbound_tariff": "courier" if carriers == "courier" else "courier|pickup",
        **rules,
    }
    tables["settings"] = pd.DataFrame(settings.items(), columns=["setting", "value"])
    return build_network({name: t.set_axis(range(1, len(t) + 1)) for name, t in tables.items()})


def _tariffs(random: np.random.Generator) -> pd.DataFrame:
    """The sizes and prices differ with the seed too."""

    def about(price: float) -> float:
        return round(price * random.uniform(0.85, 1.15), -1)

    small, large = random.choice([(200, 500), (150, 400), (250, 600)])
    first, second, pickup = random.choice([(20, 100, 60), (25, 100, 50), (30, 120, 90)])
    vehicles = [
        ("trucks", small, 30, 750),
        ("trucks", large, 19, 500),
        ("pickup", pickup, 120, 800),
    ]
    rows: list[dict[str, Any]] = [
        {
            "tariff": name,
            "kind": "trucks",
            "to_qty": size,
            "fixed": about(size * rate),
            "base": size * base,
        }
        for name, size, rate, base in vehicles
    ]
    courier = {
        "tariff": "courier",
        "kind": "all_units",
        "base": about(20_000),
        "minimum": about(60_000),
    }
    rows += [
        {**courier, "from_qty": start, "to_qty": end, "rate": about(rate), "bill_up": "yes"}
        for start, end, rate in ((0, first, 300), (first, second, 215), (second, None, 150))
    ]
    return pd.DataFrame(rows)


def _products(
    random: np.random.Generator, tables: dict[str, pd.DataFrame], count: int, specialised: bool
) -> dict[str, pd.DataFrame]:
    """Each customer's load is shared out over most products. One or two plants make each."""
    customers, plants = tables["customers"], tables["plants"]["id"]
    ids, load = [f"P{n + 1}" for n in range(count)], random.choice([0.5, 1, 2], count)
    shares = random.dirichlet(np.ones(count), len(customers))
    pieces = (shares * customers["demand"].to_numpy()[:, None] / load).round()
    orders = [
        (customers["id"][customer], ids[product], pieces[customer, product])
        for customer, product in np.argwhere(pieces)
    ]
    made = {
        "customers": customers.drop(columns="demand"),
        "products": pd.DataFrame({"id": ids, "load": load}),
        "demand": pd.DataFrame(orders, columns=["customer", "product", "quantity"]),
    }
    if specialised:
        supply = [
            (plant, id, round(load[n] * random.uniform(100, 1500)))
            for n, id in enumerate(ids)
            for plant in dict.fromkeys([plants[n % len(plants)], random.choice(plants)])
        ]
        made["supply"] = pd.DataFrame(supply, columns=["plant", "product", "unit_cost"])
    return made

"""A business from the few things that its owner knows by heart."""

from collections.abc import Mapping
from typing import Any

from .changes import with_place, with_settings
from .edits import with_new_place, with_places, with_tables
from .network import Network
from .places import DC
from .tables import to_table

USUAL_HORIZON_MONTHS = 24  # about the length of a lease

Cells = Mapping[str, Any]


def with_weights(network: Network, kg: Mapping[str, float]) -> Network:
    """Products counted by their weight, so that vehicles and price lists can be in kg."""
    products = to_table(network, "products")
    products["load"] = products["id"].map(kg)
    return with_settings(with_tables(network, products=products), unit="kg")


def with_source(network: Network, name: str, where: Cells) -> Network:
    """The first plant, new or moved."""
    if network.plants:
        return with_place(network, "plants", network.plants[0].id, **where)
    return with_new_place(network, "plants", name=name, **where)


def warehouse_today(network: Network) -> DC | None:
    return next((dc for dc in network.dcs if dc.today), None)


def with_warehouse_today(network: Network, name: str, where: Cells, rent: float) -> Network:
    if dc := warehouse_today(network):
        return with_place(network, "dcs", dc.id, monthly_cost=rent, **where)
    cells = {"investment": 0.0, "monthly_cost": rent, "today": "yes", **where}
    return with_new_place(network, "dcs", name=name, **cells)


def without_warehouse_today(network: Network) -> Network:
    frame = to_table(network, "dcs")
    kept = frame[frame["today"] != "yes"]
    return with_places(network, "dcs", kept, {id: id for id in kept["id"]})

"""Illustrative tariffs to start from. The prices are invented, and in rupiah."""

import math
from functools import cache
from typing import Any

import pandas as pd

from ...text.messages import _
from ..build import build_network
from ..network import Network
from .tariff import Tariff, TariffKind

LIST_PRICE_A_KG, LIST_LEAST_KG = 2750, 11


def preset_rows(kind: TariffKind) -> pd.DataFrame:
    rows: list[dict[str, Any]]
    if kind == "trucks":
        rows = [
            {"vehicle": _("Pickup"), "to_qty": 40, "fixed": 4000, "base": 100_000},
            {"vehicle": _("Light truck"), "to_qty": 90, "fixed": 6000, "base": 200_000},
            {"vehicle": _("Medium truck"), "to_qty": 200, "fixed": 9000, "base": 350_000},
        ]
    else:
        rows = [
            {"from_qty": 0, "to_qty": 50, "rate": 100},
            {"from_qty": 50, "to_qty": 150, "rate": 75},
            {"from_qty": 150, "rate": 50},
        ]
    bill_up = "yes" if kind == "all_units" else "no"
    return pd.DataFrame(rows, range(1, len(rows) + 1)).assign(kind=kind, bill_up=bill_up)


def price_list_rows(network: Network) -> pd.DataFrame:
    """A cargo firm's list, with one row for anywhere. Its prices are for the whole trip."""
    kg = network.settings.kg_per_unit or 1.0
    rate, least = (float(f"{figure:.3g}") for figure in (LIST_PRICE_A_KG * kg, LIST_LEAST_KG / kg))
    row = {"kind": "all_units", "per": "shipment", "from_qty": 0, "rate": rate}
    return pd.DataFrame([{**row, "minimum_qty": least}], [1])


def is_preset(network: Network, tariff: Tariff) -> bool:
    """True while its quantities and prices are as they came, whatever it is now called."""
    if tariff.per == "shipment" and not (tariff.from_area or tariff.to_area):
        rate, least = price_list_rows(network).loc[1, ["rate", "minimum_qty"]].tolist()
        if (_figures(tariff), tariff.minimum_qty) == ([(math.inf, 0.0, rate)], least):
            return True
    return _figures(tariff) == _preset_figures(tariff.kind)


@cache
def _preset_figures(kind: TariffKind) -> list[tuple[float, ...]]:
    return _figures(build_network({"tariffs": preset_rows(kind).assign(tariff=kind)}).tariffs[0])


def _figures(tariff: Tariff) -> list[tuple[float, ...]]:
    return [(band.to_qty, band.fixed, band.rate) for band in tariff.bands]

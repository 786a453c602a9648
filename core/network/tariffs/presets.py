"""Illustrative tariffs to start from. The prices are invented, in rupiah for each km."""

from functools import cache
from typing import Any

import pandas as pd

from ...text.messages import _
from ..build import build_network
from .tariff import Tariff, TariffKind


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


def is_preset(tariff: Tariff) -> bool:
    """True while its quantities and prices are as they came, whatever it is now called."""
    return _figures(tariff) == _preset_figures(tariff.kind)


@cache
def _preset_figures(kind: TariffKind) -> list[tuple[float, ...]]:
    return _figures(build_network({"tariffs": preset_rows(kind).assign(tariff=kind)}).tariffs[0])


def _figures(tariff: Tariff) -> list[tuple[float, ...]]:
    return [(band.to_qty, band.fixed, band.rate) for band in tariff.bands]

"""Illustrative tariffs to start from. The prices are invented, in rupiah for each km."""

from typing import Any

import pandas as pd

from ..text.messages import _
from .tariff import TariffKind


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

"""One tariff's terms and its grid of prices."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import pandas as pd
import streamlit as st

from core.network.columns import TABLES, Column
from core.network.edits import tariff_rows, with_tariff, with_tariff_term
from core.network.network import Network
from core.network.tariffs.bands import with_bands_meeting
from core.network.tariffs.tariff import Tariff
from core.text.faults import InputError
from core.text.messages import _, msg
from core.text.numbers import currency_symbol

from .. import session
from ..fields import cell_field, choice
from ..text import note
from .grid import Row
from .table import edit_table

COLUMNS = TABLES["tariffs"]
KINDS = COLUMNS["kind"].choices or {}
BAND_WIDTHS, VEHICLE_WIDTHS = (61, 80, 78, 104), (84, 80, 76, 84)  # all four fit on a phone
TERMS = ("kind", "per", "minimum", "bill_up", "base", "minimum_qty")


def is_by_area(lists: Sequence[Tariff]) -> bool:
    """A cargo firm's single price for anywhere is where a list by area starts from."""
    first = lists[0]
    asked = st.session_state.get(f"areas:{first.name}")
    has_areas = any(tariff.from_area or tariff.to_area for tariff in lists)
    return has_areas or bool(first.minimum_qty and first.per == "shipment") or bool(asked)


def edit_terms(lists: Sequence[Tariff]) -> bool:
    """A term that the price lists share has a field of its own; any other is a column."""
    tariff, by_area = lists[0], is_by_area(lists)
    name, trucks = tariff.name, tariff.kind == "trucks"
    rows = tariff_rows(session.shown().network, name)
    in_grid = {term for term in TERMS if rows[term].nunique() > 1}
    in_grid |= {"base"} if trucks else {"minimum_qty"} if by_area else set()

    def term(column: str, value: Any) -> bool:
        def change(network: Network, cell: Any) -> Network:
            return with_tariff_term(network, name, column, cell)

        key = f"tariff:{name}:{column}"
        if column in in_grid:
            return True
        if column == "kind":  # bands and trucks do not convert into each other
            kinds = {kind: label for kind, label in KINDS.items() if (kind == "trucks") == trucks}
            return choice(st.radio, COLUMNS[column].label, key, kinds, value, change)
        return cell_field(COLUMNS[column], key, value, change)

    def build(start: Network, frame: pd.DataFrame, typed: Sequence[Row]) -> Network:
        if frame.empty:
            raise InputError([msg("A tariff needs at least one row.")])
        first = tariff_rows(start, name).iloc[0]
        frame = frame.assign(**first[[t for t in TERMS if t not in in_grid]].to_dict())
        if not trucks:
            spaced = any(b.from_qty > a.to_qty for a, b in pairwise(tariff.bands))
            frame = with_bands_meeting(frame, {row.number: row.typed for row in typed}, spaced)
        return with_tariff(start, name, frame)

    with st.container(horizontal=True, gap="small"):
        sound = term("kind", tariff.kind) & term("per", tariff.per)
    columns = _price_columns(tariff, by_area)
    columns += [COLUMNS[t] for t in TERMS if t in in_grid - {column.name for column in columns}]
    widths = () if by_area else VEHICLE_WIDTHS if trucks else BAND_WIDTHS
    values, follow = partial(tariff_rows, name=name), () if trucks else ("from_qty", "to_qty")
    sound &= edit_table(f"tariff:{name}", "tariffs", columns, values, build, None, widths, follow)
    if by_area:
        note(
            _("One row for each destination, such as Kab. Lebak or Jawa Barat."),
            _("The most exact area that fits a customer applies. A blank one is anywhere else."),
        )
    elif trucks:
        note(_("One row for each size of truck: its payload in units, its price and its base fee."))
    else:
        note(
            _("One row for each band: its units, its fixed charge and its price a unit."),
            _("Move a band's edge and its neighbour follows. A blank end is no limit."),
        )
    with st.container(horizontal=True):
        sound &= term("minimum", tariff.minimum) & term("base", tariff.bands[0].base)
        if tariff.minimum_qty or (tariff.per == "shipment" and not trucks):
            sound &= term("minimum_qty", tariff.minimum_qty)
    if not by_area or st.session_state.get(f"areas:{name}"):
        st.toggle(_("Prices differ by area"), key=f"areas:{name}", persist_state="session")
    return sound & (trucks or term("bill_up", tariff.bill_up))


def _price_columns(tariff: Tariff, by_area: bool) -> list[Column]:
    """Prices are headed by their units, which is short enough for a phone."""
    money = currency_symbol(session.shown().network.settings.currency)
    by_km, by_trip = msg("{money}/km", money=money), msg("{money}/trip", money=money)
    fixed = by_km if tariff.per == "km" else by_trip
    rate = msg("{money}/unit", money=money)
    rate = msg("{money}/unit/km", money=money) if tariff.per == "km" else rate
    if tariff.kind == "trucks":
        heads = {"vehicle": msg("Truck"), "to_qty": msg("Payload"), "fixed": fixed}
        heads["base"] = msg("+ {fee}", fee=by_trip)
    elif by_area:
        heads = {"rate": rate, "minimum_qty": msg("At least (units)"), "fixed": fixed}
        heads |= {"from_qty": COLUMNS["from_qty"].label, "to_qty": COLUMNS["to_qty"].label}
    else:
        heads = {"from_qty": msg("From"), "to_qty": msg("Up to"), "fixed": fixed, "rate": rate}
    prices = [replace(COLUMNS[name], label=head, help=None) for name, head in heads.items()]
    return [COLUMNS["to_area"], *prices, COLUMNS["from_area"]] if by_area else prices

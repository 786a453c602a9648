"""Freight contracts: choosing, adding and typing them in."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from core.network.checks.readiness import missing_parts
from core.network.checks.warnings import tariffs_in_use
from core.network.columns import SETTINGS, TABLES, Column
from core.network.edits import tariff_rows, with_tariff, with_tariff_renamed, with_tariff_term
from core.network.lanes import carrier_names
from core.network.network import Network
from core.network.tariffs.presets import preset_rows
from core.network.tariffs.tariff import Tariff, TariffKind
from core.text.faults import InputError
from core.text.messages import _, msg
from core.text.numbers import currency_symbol

from .. import session
from ..fields import bound, cell_field, choice
from ..text import note, plain, say
from .grid import Row
from .rules import with_setting
from .table import edit_table
from .tariff_preview import preview_tariff

COLUMNS = TABLES["tariffs"]
KINDS = COLUMNS["kind"].choices or {}
BAND_WIDTHS, VEHICLE_WIDTHS = (61, 80, 78, 104), (84, 80, 76, 84)  # all four fit on a phone
CHOSEN = "chosen tariff"


def edit_tariffs(network: Network) -> bool:
    if not network.tariffs:
        _offer_presets()
        return True
    by_name = {tariff.name: tariff for tariff in network.tariffs}
    chosen = st.session_state.get(CHOSEN)
    name = st.session_state[CHOSEN] = chosen if chosen in by_name else next(iter(by_name))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if len(by_name) > 1:
            st.selectbox(_("Tariff"), list(by_name), key=CHOSEN, width=220)
        tariff, rename = by_name[name], partial(_renamed, name)
        sound = bound(st.text_input, _("Name"), f"tariff:{name}:name", name, rename, width=220)
        with st.popover(_("Add a tariff"), icon=":material/add:", key=f"add:{len(by_name)}"):
            _offer_presets()
        st.button(_("Remove"), icon=":material/delete:", on_click=_remove, args=(tariff.name,))
    if len(by_name) > 1 and tariff not in tariffs_in_use(network) and not missing_parts(network):
        unused = _('No lane uses this tariff yet. Choose it below, in "Where the tariffs apply".')
        st.info(plain(unused), icon=":material/info:")
    terms_side, preview_side = st.columns(2, gap="medium")
    with terms_side:
        sound &= _edit_terms(tariff)
    if len(by_name) > 1:
        sound &= _choose_usual(network)
    if sound:
        with preview_side:
            preview_tariff(network, tariff)
    return sound


def _offer_presets() -> None:
    say(_("How does your carrier charge?"))
    for kind, label in KINDS.items():
        st.button(plain(label), key=f"preset:{kind}", on_click=_add, args=(kind,), wrap=True)
    note(_("You get illustrative prices to start from. Replace them with your contract's."))


@session.callback
def _add(kind: TariffKind) -> None:
    network = session.shown().network
    taken = {tariff.name for tariff in network.tariffs}
    names = (_("Illustrative {number}", number=n) for n in range(1, len(taken) + 2))
    name = next(name for name in names if name not in taken)
    if session.save(with_tariff(network, name, preset_rows(kind))):
        st.session_state[CHOSEN] = name


@session.callback
def _remove(name: str) -> None:
    if session.save(with_tariff_renamed(session.shown().network, name, None)):
        session.notify(msg("Done. Undo brings the earlier figures back."))


def _renamed(old: str, network: Network, typed: str) -> Network:
    name = typed.strip()
    if not name or "|" in name or any(t.name == name != old for t in network.tariffs):
        raise InputError([msg('Type a name that no other tariff has, without "|".')])
    st.session_state[CHOSEN] = name
    return with_tariff_renamed(network, old, name)


def _edit_terms(tariff: Tariff) -> bool:
    name, trucks = tariff.name, tariff.kind == "trucks"

    def term(column: str, value: Any) -> bool:
        def change(network: Network, cell: Any) -> Network:
            return with_tariff_term(network, name, column, cell)

        key = f"tariff:{name}:{column}"
        if column == "kind":  # bands and trucks do not convert into each other
            kinds = {kind: label for kind, label in KINDS.items() if (kind == "trucks") == trucks}
            return choice(st.radio, COLUMNS[column].label, key, kinds, value, change)
        return cell_field(COLUMNS[column], key, value, change)

    def build(start: Network, frame: pd.DataFrame, _rows: Sequence[Row]) -> Network:
        if frame.empty:
            raise InputError([msg("A tariff needs at least one row.")])
        first = tariff_rows(start, name).iloc[0]
        shared = ["kind", "per", "minimum", "bill_up", *([] if trucks else ["base"])]
        return with_tariff(start, name, frame.assign(**first[shared].to_dict()))

    with st.container(horizontal=True, gap="small"):
        sound = term("kind", tariff.kind) & term("per", tariff.per)
    columns, rows = _price_columns(tariff), partial(tariff_rows, name=name)
    widths = VEHICLE_WIDTHS if trucks else BAND_WIDTHS
    sound &= edit_table(f"tariff:{name}", "tariffs", columns, rows, build, widths=widths)
    if trucks:
        note(_("One row for each size of truck: its payload in units, its price and its base fee."))
    else:
        note(
            _("One row for each band: its units, its fixed charge and its price a unit."),
            _("Bands start at 0 and meet. Leave the last one's end blank for no limit."),
        )
    with st.container(horizontal=True):
        sound &= term("minimum", tariff.minimum) & (trucks or term("base", tariff.bands[0].base))
    return sound & (trucks or term("bill_up", tariff.bill_up))


def _price_columns(tariff: Tariff) -> list[Column]:
    """Prices are headed by their units, which is short enough for a phone."""
    money = currency_symbol(session.shown().network.settings.currency)
    by_km, by_trip = msg("{money}/km", money=money), msg("{money}/trip", money=money)
    if tariff.kind == "trucks":
        heads = {
            "vehicle": msg("Truck"),
            "to_qty": msg("Payload"),
            "fixed": by_km if tariff.per == "km" else by_trip,
            "base": msg("+ {fee}", fee=by_trip),
        }
    elif tariff.per == "km":
        rate = msg("{money}/unit/km", money=money)
        heads = {"from_qty": msg("From"), "to_qty": msg("Up to"), "fixed": by_km, "rate": rate}
    else:
        rate = msg("{money}/unit", money=money)
        heads = {"from_qty": msg("From"), "to_qty": msg("Up to"), "fixed": by_trip, "rate": rate}
    return [replace(COLUMNS[name], label=head, help=None) for name, head in heads.items()]


def _choose_usual(network: Network) -> bool:
    st.header(plain(_("Where the tariffs apply")), anchor=False)
    note(_("Choose several to have the cheapest carrier taken on each lane."))
    names, sound = [tariff.name for tariff in network.tariffs], True
    for side, setting in zip(st.columns(2), ("inbound_tariff", "outbound_tariff"), strict=True):
        with side:
            sound &= bound(
                st.multiselect,
                SETTINGS[setting].label,
                f"setting:{setting}",
                list(dict.fromkeys(carrier_names(getattr(network.settings, setting)))),
                partial(_with_carriers, setting),
                options=names,
                placeholder=_("Choose a tariff"),
                select_all=False,
            )
    return sound


def _with_carriers(setting: str, network: Network, names: list[str]) -> Network:
    return with_setting(setting, network, "|".join(names))

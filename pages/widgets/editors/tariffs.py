"""Freight contracts: choosing, adding and typing them in."""

from functools import partial
from typing import Literal

import streamlit as st

from core.network.checks.readiness import missing_parts
from core.network.checks.warnings import idle_price_lists, tariffs_in_use
from core.network.columns import SETTINGS
from core.network.edits import with_tariff, with_tariff_renamed
from core.network.lanes import carrier_names
from core.network.network import Network
from core.network.tariffs.presets import preset_rows, price_list_rows
from core.network.tariffs.tariff import Tariff, TariffKind
from core.network.vehicles import haulage_name
from core.text.faults import InputError
from core.text.messages import _, msg, some_of

from .. import session
from ..fields import bound
from ..text import note, plain, say
from .rules import with_setting
from .tariff_preview import preview_tariff
from .tariff_terms import KINDS, edit_terms, is_by_area

CHOSEN = "chosen tariff"


def edit_tariffs(network: Network) -> bool:
    if not network.tariffs:
        offer_presets()
        return True
    own = haulage_name(network)
    if network.tariff_names == (own,):
        offer_presets()
        if not st.toggle(_("Show what your own vehicles cost from plant to DC"), key="haulage"):
            return True
    names, chosen = network.tariff_names, st.session_state.get(CHOSEN)
    name = st.session_state[CHOSEN] = chosen if chosen in names else names[0]
    lists = [tariff for tariff in network.tariffs if tariff.name == name]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if len(names) > 1:
            st.selectbox(_("Tariff"), names, key=CHOSEN, width=220)
        rename = partial(_renamed, name)
        sound = bound(st.text_input, _("Name"), f"tariff:{name}:name", name, rename, width=220)
        if names != (own,):
            with st.popover(_("Add a tariff"), icon=":material/add:", key=f"add:{len(names)}"):
                offer_presets()
        st.button(_("Remove"), icon=":material/delete:", on_click=_remove, args=(name,))
    if name == own:
        note(_("These prices follow your own vehicles, and each km counts twice, there and back."))
    several = len(names) > 1 or bool(network.fleet) or network.settings.direct_delivery
    if several and tariffs_in_use(network).isdisjoint(lists) and not missing_parts(network):
        unused = _('No lane uses this tariff yet. Choose it below, in "Where the tariffs apply".')
        st.info(plain(unused), icon=":material/info:")
    by_area = is_by_area(lists)
    terms_side, preview_side = (st.container(), st.container()) if by_area else st.columns(2)
    with terms_side:
        sound &= edit_terms(lists)
        if idle := idle_price_lists(network, name):
            note(_("None of your places lies in {areas}.", areas=some_of(idle)))
    if several:
        sound &= _choose_usual(network)
    if sound:
        with preview_side:
            preview_tariff(network, _list_to_preview(lists))
    return sound


def _list_to_preview(lists: list[Tariff]) -> Tariff:
    if len(lists) == 1:
        return lists[0]
    anywhere = _("Anywhere")
    labels = [f"{t.from_area or anywhere} → {t.to_area or anywhere}" for t in lists]
    number = st.selectbox(
        _("Check the prices of"), range(len(lists)), format_func=labels.__getitem__, width=420
    )
    return lists[number]


def offer_presets() -> None:
    say(_("How does your carrier charge?"))
    for kind, label in {"list": msg("A price list by destination"), **KINDS}.items():
        st.button(plain(label), key=f"preset:{kind}", on_click=_add, args=(kind,), wrap=True)
    note(_("You get illustrative prices to start from. Replace them with your contract's."))
    address = {"scenario": str(session.shown().id), "view": "table", "table": "tariffs"}
    words = plain(_("Or upload its price list"))
    st.page_link("pages/upload.py", label=words, icon=":material/upload:", query_params=address)


@session.callback
def _add(kind: TariffKind | Literal["list"]) -> None:
    network = session.shown().network
    taken = network.tariff_names
    names = (_("Illustrative {number}", number=n) for n in range(1, len(taken) + 2))
    name = next(name for name in names if name not in taken)
    after = with_tariff(
        network, name, price_list_rows(network) if kind == "list" else preset_rows(kind)
    )
    if not after.outbound.usual_tariff:  # beside a fleet, it is the carrier to compare with
        after = with_setting("outbound_tariff", after, name)
    if session.save(after):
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


def _choose_usual(network: Network) -> bool:
    st.header(plain(_("Where the tariffs apply")), anchor=False)
    note(_("Choose several to have the cheapest carrier taken on each lane."))
    if network.fleet:
        note(_("Leave the deliveries blank to use only your own vehicles."))
    legs, sound = [leg for leg in network.legs.values() if leg.in_use], True
    for side, leg in zip(st.columns(len(legs)), legs, strict=True):
        with side:
            setting = leg.kind.tariff_setting
            sound &= bound(
                st.multiselect,
                SETTINGS[setting].label,
                f"setting:{setting}",
                list(dict.fromkeys(carrier_names(leg.usual_tariff))),
                partial(_with_carriers, setting),
                options=network.tariff_names,
                placeholder=_("Choose a tariff"),
                select_all=False,
            )
    return sound


def _with_carriers(setting: str, network: Network, names: list[str]) -> Network:
    return with_setting(setting, network, "|".join(names))

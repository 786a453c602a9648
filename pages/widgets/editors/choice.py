"""The editors of "Your data". One for a feature stays out of sight until the feature is used."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from core.network.network import Network
from core.text.messages import Message, _, msg

from ..display import choose_section
from ..frame import link
from ..text import note, say
from .distances import edit_distances
from .fleet import edit_fleet
from .lanes import edit_lane_prices, edit_lane_terms
from .locations import edit_locations
from .places import edit_places
from .products import edit_products
from .rules import edit_rules
from .tariffs import edit_tariffs


@dataclass(frozen=True)
class Editor:
    """`draw` is false while the editor holds something that is not saved."""

    title: Message
    draw: Callable[[Network], bool]
    in_use: Callable[[Network], object] = lambda _network: True


def _has_lane_terms(network: Network) -> bool:
    return any(
        lanes.choice.any() or not lanes.allowed.all() or (lanes.shipments > 0).any()
        for lanes in map(network.lanes, network.legs)
    )


def _has_lane_prices(network: Network) -> bool:
    return any(leg.unit_priced.any() for leg in network.legs.values())


EXTRAS = (
    ("products", msg("Several products"), msg("Each with its own weight, and who makes it.")),
    ("fleet", msg("Its own vehicles"), msg("A pickup that calls at several shops in one trip.")),
    ("dcs", msg("A warehouse already"), msg('Set "In use today" to see what a change saves.')),
    ("dcs", msg("A choice of sizes"), msg('Under "More columns", give each size the same site.')),
    (
        "rules",
        msg("Deliveries from the plant"),
        msg("Straight to customers, with or without a DC."),
    ),
    ("tariffs", msg("A cargo firm's price list"), msg("By town, with a minimum weight.")),
    ("prices", msg("A fixed price on a lane"), msg("So much a unit, whatever the distance.")),
    ("lanes", msg("Exceptions on some lanes"), msg("Forbidden, or with a carrier of their own.")),
)


def _offer_extras(_network: Network) -> bool:
    say(_("Does your business also have…"))
    for start in range(0, len(EXTRAS), 2):
        for side, (view, title, words) in zip(st.columns(2), EXTRAS[start:], strict=False):
            with side.container(border=True, gap=None, height="stretch"):
                link("pages/data.py", title, view, ":material/arrow_forward:")
                note(words)
    return True


EDITORS = {
    "dcs": Editor(msg("DCs"), lambda _network: edit_places("dcs")),
    "customers": Editor(msg("Customers"), lambda _network: edit_places("customers")),
    "products": Editor(msg("Products"), edit_products, lambda network: network.products),
    "plants": Editor(msg("Plants"), lambda _network: edit_places("plants")),
    "fleet": Editor(msg("Own vehicles"), edit_fleet, lambda network: network.fleet),
    "locations": Editor(msg("Locations"), edit_locations),
    "distances": Editor(msg("Distances"), edit_distances),
    "tariffs": Editor(msg("Tariffs"), edit_tariffs),
    "prices": Editor(msg("Lane prices"), edit_lane_prices, _has_lane_prices),
    "lanes": Editor(msg("Lane terms"), edit_lane_terms, _has_lane_terms),
    "rules": Editor(msg("Rules and money"), edit_rules),
    "more": Editor(msg("More…"), _offer_extras),
}


def choose_editor(network: Network) -> tuple[str, Editor]:
    asked = st.query_params.get("view", "")
    shown = {view: e for view, e in EDITORS.items() if view == asked or e.in_use(network)}
    view = choose_section({view: str(editor.title) for view, editor in shown.items()})
    return view, EDITORS[view]

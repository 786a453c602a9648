"""From tables that were read to a checked Network, with each fault placed in the owner's file."""

from collections.abc import Callable, Mapping

import pandas as pd

from ...network.coordinates import known_points, misplaced
from ...network.edits import with_places
from ...network.network import Network
from ...text.faults import InputError
from ...text.messages import msg, some_of
from ..cells.decimal_marks import Surroundings
from ..cells.measures import PLAIN, measure_named
from ..reading import Reading
from .addresses import with_addresses_found
from .table_cells import Part


def surroundings(currency: str, unit: str) -> Surroundings:
    code = "IDR" if currency.upper() in ("", "IDR", "RP", "RUPIAH") else currency.upper()
    return Surroundings(code, unit="" if measure_named(unit) == PLAIN else measure_named(unit))


def surroundings_of(network: Network) -> Surroundings:
    return surroundings(network.settings.currency, network.settings.unit)


def checked(build: Callable[[], Network], parts: Mapping[str, Part], reading: Reading) -> Network:
    try:
        network = build()
    except InputError as error:
        placed = (
            parts[f.table].placed(f) if f.table and f.table in parts else f for f in error.faults
        )
        raise InputError(filter(None, placed)) from None
    if astray := [place.label for _, place, _ in misplaced(network)]:
        caution = msg(
            "These lie far from the rest. Latitude and longitude may be swapped, "
            "or a minus sign lost: {names}.",
            names=some_of(astray),
        )
        reading.note(caution, caution=True)
    return network


def with_table_of_places(
    network: Network, table: str, frame: pd.DataFrame, part: Part, reading: Reading
) -> Network:
    """Also for products. Whatever referred to a row that has gone goes too."""
    before = {place.id: place for place in getattr(network, table)}
    if table != "products":
        frame = with_addresses_found({table: frame}, {table: part}, known_points(network), reading)[
            table
        ]
    kept = {id: id for id in frame["id"] if id in before}
    changed = checked(lambda: with_places(network, table, frame, kept), {table: part}, reading)
    after = getattr(changed, table) if table != "products" else ()
    if moved := [
        p.label for p in after if p.id in before and before[p.id].point not in (None, p.point)
    ]:
        caution = msg(
            "These places moved, but distances that were typed for them stay as they are: {names}.",
            names=some_of(moved),
        )
        reading.cautions.append(caution)
    if unplaced := [place.label for place in after if place.id not in before and not place.point]:
        caution = msg(
            "There is no plan until these have a location or distances: {names}. "
            "Add them on the data page.",
            names=some_of(unplaced),
        )
        reading.cautions.append(caution)
    return changed

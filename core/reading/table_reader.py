"""One table of a network, brought up to date from a file."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from ..network.changes import with_settings
from ..network.columns import REFERENCES
from ..network.edits import with_tables
from ..network.lanes import carrier_names
from ..network.legs import LEGS
from ..network.network import Network
from ..network.price_lists import area_fit
from ..network.tables import to_table
from ..text.faults import InputError
from ..text.messages import counted, msg, some_of
from .cells.matching import Matcher
from .layout.sheet_roles import distance_matrix_of, looks_like, sheet_for
from .memory import Recall
from .reading import Reading, UnsettledError
from .sheets.opening import Upload, open_sheets
from .sheets.sheet import Sheet
from .tables.assembling import checked, surroundings_of, with_table_of_places
from .tables.customers import is_plain_list
from .tables.demand import with_demand_sheets
from .tables.matrices import holds_joining, read_joining, with_distances
from .tables.places import identified, matcher_of, merged, read_places
from .tables.settings import read_settings, respell_tariff_names
from .tables.table_cells import Part, overlaid
from .tables.tariffs import read_tariffs

MOST_CHECKED = 2000  # customers, for whether a price list reaches them
_NAMED = ("plants", "dcs", "customers", "products")


def read_table(
    network: Network,
    table: str,
    uploads: Sequence[Upload],
    answers: Mapping[str, str] | None = None,
    recall: Recall | None = None,
) -> Reading:
    """What the file leaves out stays as it is."""
    reading = Reading(answers, recall)
    return reading.attempt(lambda: _read(network, table, open_sheets(uploads, reading), reading))


def likelier_table(table: str, uploads: Sequence[Upload]) -> str | None:
    """The one other table that a file looks like, if it does not look like `table`."""
    kinds = ("plants", "dcs", "customers", "products", "tariffs", "fleet")
    try:
        sheets = open_sheets(uploads, Reading()) if table in kinds else []
        fits = [kind for kind in kinds if any(looks_like(sheet, kind) for sheet in sheets)]
    except (InputError, UnsettledError):  # the reading itself reports these
        return None
    return fits[0] if len(fits) == 1 and table not in fits else None


def _read(network: Network, table: str, sheets: list[Sheet], reading: Reading) -> Network:
    if not sheets:
        raise InputError([msg("The file is empty. Check that it was saved.")])
    if table == "demand":
        return with_demand_sheets(network, sheets, reading)
    if table in REFERENCES:
        return _with_joining(network, table, sheets, reading)
    if (
        table == "customers"
        and not any(looks_like(sheet, table) or sheet.exported for sheet in sheets)
        and len(sheets) > 1
    ):
        return with_demand_sheets(network, sheets, reading, lists_customers=True)
    sheet = sheet_for(table, sheets, partial(looks_like, table=table), reading)
    if table == "settings":
        part = _filled(read_settings(sheet, reading, surroundings_of(network)), sheet, reading)
        frames = {table: overlaid(to_table(network, table), part.frame, ["setting"])}
        return _with_frames(network, frames, {table: part}, reading)
    if table == "tariffs":
        return _with_tariffs(network, sheet, reading)
    products = matcher_of(to_table(network, "products"))
    takes_demand = bool(network.customers) and not network.by_product
    if table == "customers" and not is_plain_list(sheet, products, takes_demand=takes_demand):
        return with_demand_sheets(network, [sheet], reading, lists_customers=True)
    return _with_places(network, table, sheet, reading)


def _filled(part: Part, sheet: Sheet, reading: Reading) -> Part:
    if part.frame.empty and reading.settled:
        raise InputError([sheet.fault(msg("There are no rows under the header."), None)])
    return part


def _with_frames(
    network: Network, frames: dict[str, pd.DataFrame], parts: Mapping[str, Part], reading: Reading
) -> Network:
    frames = {"tariffs": to_table(network, "tariffs"), **frames}
    respell_tariff_names(frames)
    return checked(lambda: with_tables(network, **frames), parts, reading)


def _with_places(network: Network, table: str, sheet: Sheet, reading: Reading) -> Network:
    part = _filled(read_places(sheet, table, reading, surroundings_of(network)), sheet, reading)
    old, given = to_table(network, table), part.frame
    new = identified(old, part, table, reading)
    if table == "customers" and network.by_product:
        new = new.drop(columns="demand", errors="ignore")
    frame, added = merged(old, new, table, reading, lists_all=True)
    if table == "fleet":
        if "illustrative" not in given:  # these figures are now the owner's own
            frame["illustrative"] = frame["illustrative"].mask(frame.index > 0, "no")
        return _with_frames(network, {table: frame}, {table: part}, reading)
    if table == "customers" and "demand" not in given and added:
        frame["demand"] = frame["demand"].fillna(float("nan") if network.by_product else 0.0)
        reading.note(msg("The file has no demand, so new customers have none yet."), caution=True)
    if table == "dcs" and "investment" not in given and "monthly_cost" in given and added:
        frame["investment"] = frame["investment"].fillna(0.0)
        reading.note(
            msg("The file has rents and no investments, so new DCs need none."), caution=True
        )
    return with_table_of_places(network, table, frame, part, reading)


def _with_joining(network: Network, table: str, sheets: list[Sheet], reading: Reading) -> Network:
    known, around = (
        {name: matcher_of(to_table(network, name)) for name in _NAMED},
        surroundings_of(network),
    )
    if table in LEGS and (km := network.legs[table].km)[km > 0].size:
        around = replace(around, usual_km=float(np.median(km[km > 0])))
    matrices = [sheet for sheet in sheets if distance_matrix_of(sheet) == table]
    others = [sheet for sheet in sheets if sheet not in matrices] or [matrices.pop()]
    sheet = sheet_for(table, others, partial(holds_joining, table=table, known=known), reading)
    parts = read_joining(sheet, table, known, reading, around)
    for matrix in matrices[:1]:
        parts[table] = with_distances(
            parts[table], read_joining(matrix, table, known, reading, around)[table], table
        )
    _filled(max(parts.values(), key=lambda part: len(part.frame)), sheet, reading)
    frames = {
        name: overlaid(to_table(network, name), part.frame, list(REFERENCES[name]))
        for name, part in parts.items()
    }
    changed = _with_frames(network, frames, parts, reading)
    if table == "direct" and not network.settings.direct_delivery:
        reading.note(msg("Delivery straight from the plant was turned on."), caution=True)
        return with_settings(changed, direct_delivery=True)
    if table == "supply" and (
        limited := [p.label for p in changed.plants if p.supply and not network.plant(p.id).supply]
    ):
        reading.note(
            msg("These plants now make only the products listed: {names}.", names=some_of(limited)),
            caution=True,
        )
    return changed


def _with_tariffs(network: Network, sheet: Sheet, reading: Reading) -> Network:
    """A tariff in the file replaces the one of its name, in its place."""
    names, old = network.tariff_names, to_table(network, "tariffs")
    places = Matcher((p.id, p.name) for p in (*network.customers, *network.plants, *network.dcs))
    usual_name = names[0] if len(names) == 1 and not network.fleet else "tariff"
    part = _filled(
        read_tariffs(sheet, reading, surroundings_of(network), usual_name, places), sheet, reading
    )
    new, order = part.frame, {name: rank for rank, name in enumerate(names)}
    kept = old[~old["tariff"].isin(new["tariff"])]
    rows = pd.concat([kept.set_axis(-kept.index), new])
    rows = rows.sort_values("tariff", key=lambda cells: cells.map(order), kind="stable")
    added = [name for name in new["tariff"].dropna().unique() if name not in order]
    # A sole tariff was the usual one without being named, which ends when a second one comes.
    usual = {
        leg.kind.tariff_setting: leg.usual_tariff for leg in (network.inbound, network.outbound)
    }
    changed = _with_frames(network, {"tariffs": rows}, {"tariffs": part}, reading)
    _point_out_unserved(changed, set(new["tariff"]), reading)
    if not added or (len(changed.tariff_names) == 1 and not network.fleet):
        return changed
    by_area = any(tariff.to_area for tariff in changed.tariffs if tariff.name in added)
    return with_settings(changed, **_in_use(added, usual, by_area, reading))


def _point_out_unserved(network: Network, names: set[str], reading: Reading) -> None:
    areas = {tariff.to_area for tariff in network.tariffs if tariff.name in names}
    if "" in areas or not areas or len(network.customers) > MOST_CHECKED:
        return
    ids = {customer.id for customer in network.customers}
    fits = np.sum([area_fit(area, network.customers, ids) for area in areas], axis=0)
    if outside := [c.label for c, fit in zip(network.customers, fits, strict=True) if not fit]:
        caution = counted(
            "The list has no price for {count} customer: {names}.",
            "The list has no price for {count} customers: {names}.",
            len(outside),
            names=some_of(outside),
        )
        reading.note(caution, caution=True)


def _in_use(
    added: list[str], usual: dict[str, str], by_area: bool, reading: Reading
) -> dict[str, str]:
    """A price list by destination is for deliveries, if they have no carrier yet."""
    options = {
        "later": msg("Not yet"),
        "outbound": msg("For deliveries to customers, where it is cheapest"),
        "inbound": msg("From plant to DC, where it is cheapest"),
    }
    likely = "outbound" if by_area and not usual["outbound_tariff"] else "later"
    answer = reading.assume(
        "tariffs.use", msg("Where should the new tariff be used?"), options, likely
    )
    if answer == "later":
        caution = msg(
            "New tariffs are not used until you choose them on the tariff page: {names}.",
            names=some_of(added),
        )
        reading.cautions.append(caution)
        return usual
    reading.note(msg("{names}: {use}.", names=some_of(added), use=options[answer]), caution=True)
    setting = f"{answer}_tariff"
    return usual | {setting: "|".join([*carrier_names(usual[setting]), *added])}

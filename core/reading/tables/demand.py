"""New demand for a network, from any sheet that lists it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import median

import pandas as pd

from ...network.changes import with_demand, with_orders, with_settings
from ...network.edits import with_places, with_tables
from ...network.network import Network
from ...network.tables import to_table
from ...text.faults import InputError
from ...text.messages import counted, msg, some_of
from ..cells.decimal_marks import Surroundings
from ..cells.matching import Matcher
from ..demand.choosing import read_quantities
from ..demand.lines import Known, Quantities
from ..demand.products import LOAD, Catalogue
from ..demand.sums import Demand
from ..memory import Recall
from ..reading import Reading, UnsettledError
from ..sheets.opening import Upload, open_sheets
from ..sheets.sheet import Sheet
from .assembling import checked, surroundings_of, with_table_of_places
from .places import matcher_of, merged

SUSPICIOUS_TIMES = 10


def read_demand(
    network: Network,
    uploads: Sequence[Upload],
    answers: Mapping[str, str] | None = None,
    recall: Recall | None = None,
) -> Reading:
    reading = Reading(answers, recall)
    return reading.attempt(
        lambda: with_demand_sheets(network, open_sheets(uploads, reading), reading)
    )


def known_of(
    customers: pd.DataFrame, products: pd.DataFrame, around: Surroundings, *, by_product: bool
) -> Known:
    loads = dict(
        zip(
            products["id"],
            products.reindex(columns=["load"])["load"].astype(float).fillna(1.0),
            strict=True,
        )
    )
    blank = customers.empty
    catalogue = Catalogue(matcher_of(products), loads, around.unit, by_product or blank, blank)
    return Known(matcher_of(customers), catalogue, around, lists_customers=blank)


def with_demand_sheets(
    network: Network, sheets: Sequence[Sheet], reading: Reading, *, lists_customers: bool = False
) -> Network:
    """A file that `lists_customers` adds new ones unasked, and may bring products."""
    if not sheets:
        raise InputError([msg("The file is empty. Check that it was saved.")])
    customers, products = to_table(network, "customers"), to_table(network, "products")
    by_product = network.by_product or bool(network.products) or lists_customers
    known = known_of(customers, products, surroundings_of(network), by_product=by_product)
    usual = median([customer.demand for customer in network.customers] or [0])
    known = replace(
        known, usual_demand=usual, lists_customers=known.lists_customers or lists_customers
    )
    found = read_quantities(sheets, known, reading)
    if not found.demand and reading.settled:
        raise InputError([msg("No customer's demand was read. Check the names and the figures.")])
    if "period" in reading.answers and not found.dated:
        reading.cautions.append(
            msg("The file has no months to choose from, so all of it was read.")
        )
    grown, demand = _with_new_names(network, found, known, reading)
    if not reading.settled:
        raise UnsettledError
    changed = checked(lambda: with_quantities(grown, demand, reading), {}, reading)
    if not network.customers and not network.settings.unit and found.measure:
        changed = with_settings(changed, unit=found.measure)
    _compare(network, changed, {id for id, _ in demand}, known, reading)
    return changed


def coded(found: Quantities, customers: Mapping[str, str], products: Mapping[str, str]) -> Demand:
    """The demand under the codes that new customers and products got."""
    return {
        (customers.get(c, c), products.get(p, p)): value for (c, p), value in found.demand.items()
    }


def _with_new_names(
    network: Network, found: Quantities, known: Known, reading: Reading
) -> tuple[Network, Demand]:
    customers: dict[str, str] = {}
    products: dict[str, str] = {}
    if len(found.places.frame):
        old = to_table(network, "customers")
        frame, customers = merged(
            old, found.places.frame, "customers", reading, lists_all=known.lists_customers
        )
        frame["demand"] = frame["demand"].fillna(float("nan") if network.by_product else 0.0)
        network = with_table_of_places(network, "customers", frame, found.places, reading)
    wanted = {product for _, product in found.demand}
    if len(new := found.products[found.products["id"].isin(wanted)]) and _takes_products(
        network, coded(found, customers, {}), reading
    ):
        frame, products = merged(
            to_table(network, "products"), new, "products", reading, lists_all=False
        )
        kept = {product.id: product.id for product in network.products}
        before = network
        network = checked(lambda: with_places(before, "products", frame, kept), {}, reading)
    return network, coded(found, customers, products)


def _takes_products(network: Network, demand: Demand, reading: Reading) -> bool:
    """Demand is by product for every customer or for none."""
    listed = {customer for customer, _ in demand}
    return network.by_product or all(c.id in listed or not c.demand for c in network.customers)


def with_quantities(network: Network, demand: Demand, reading: Reading) -> Network:
    """A customer in the file gets 0 of a product that is in the file only for others."""
    sizes = {product.id: product.load for product in network.products}
    orders: dict[str, dict[str, float]] = defaultdict(dict)
    for (customer, product), quantity in demand.items():
        orders[customer][product] = quantity
    named = {product for _, product in demand} - {LOAD}
    if not named or not named <= sizes.keys() or not _takes_products(network, demand, reading):
        if len(named) > 1:
            caution = msg(
                "Other customers have no demand by product, so the products were added up."
            )
            reading.note(caution, caution=True)
        totals = {
            c: sum(q * sizes.get(p, 1.0) for p, q in own.items()) if named else own[LOAD]
            for c, own in orders.items()
        }
        return with_demand(network, totals)
    if network.by_product and (
        absent := [p.name or p.id for p in network.products if p.id not in named]
    ):
        caution = msg(
            "These products are not in the file, and keep their demand: {names}.",
            names=some_of(absent),
        )
        reading.note(caution, caution=True)
    for id, own in orders.items():
        own.pop(LOAD, None)
        for product, pieces in network.customer(id).orders:
            own.setdefault(product, 0.0 if product in named else pieces)
    changed = with_orders(network, orders)
    return with_tables(changed) if any(plant.supply for plant in network.plants) else changed


def _compare(
    before: Network, after: Network, listed: set[str], known: Known, reading: Reading
) -> None:
    matcher: Matcher = known.customers
    absent = [matcher.label(c.id) for c in before.customers if c.id not in listed]
    if absent and not known.lists_customers:
        reading.cautions.append(
            counted(
                "{count} customer has no figure in the file and keeps its demand: {names}.",
                "{count} customers have no figure in the file and keep their demand: {names}.",
                len(absent),
                names=some_of(absent, 10),
            )
        )
    now = {customer.id: customer.demand for customer in after.customers}
    leaps = [
        matcher.label(customer.id)
        for customer in before.customers
        if (new := now.get(customer.id)) and customer.demand
        if max(new / customer.demand, customer.demand / new) >= SUSPICIOUS_TIMES
    ]
    if leaps:
        reading.cautions.append(
            msg(
                "Demand changes tenfold or more for {names}. Check that the file counts "
                "units a month, not rupiah or a whole year.",
                names=some_of(leaps),
            )
        )

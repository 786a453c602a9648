"""Gives customers their orders and plants what they make, from the demand and supply tables."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

import pandas as pd

from ..text.messages import msg
from .cells import FaultLog, field_value
from .columns import TABLES
from .places import Customer, Plant, Product, Supply
from .references import Ids, resolved


def ordering(
    customer: Customer, orders: Iterable[tuple[str, float]], products: Sequence[Product]
) -> Customer:
    """The customer with these (product, pieces), and the load that they come to."""
    pieces = dict(orders)
    listed = [(product, float(pieces[product.id])) for product in products if product.id in pieces]
    load = math.fsum(product.load * quantity for product, quantity in listed)
    return replace(
        customer,
        demand=float(f"{load:.14g}"),
        orders=tuple((product.id, quantity) for product, quantity in listed),
    )


def with_orders(
    customers: tuple[Customer, ...],
    products: tuple[Product, ...],
    frames: dict[str, pd.DataFrame],
    ids: Ids,
    log: FaultLog,
) -> tuple[Customer, ...]:
    if frames["demand"].empty:
        return customers
    rows, _, _ = resolved("demand", frames["demand"], ids, log)
    orders = defaultdict(list)
    for customer, product, quantity in rows.itertuples(index=False):
        orders[customer].append((product, quantity))
    after = tuple(ordering(customer, orders[customer.id], products) for customer in customers)
    sound = not any(fault.table in ("demand", "products") for fault in log.faults())
    numbers = frames["customers"].drop_duplicates("id").index
    for row, typed, customer in zip(numbers, customers, after, strict=True):
        if sound and typed.demand and not math.isclose(typed.demand, customer.demand, rel_tol=1e-9):
            problem = msg(
                "Demand is given by product, which comes to {load} here, not {typed}. "
                "Leave this cell blank, and give the pieces of each product instead.",
                load=customer.demand,
                typed=typed.demand,
            )
            log.add(problem, "customers", row, "demand")
    return after


def with_supply(
    plants: tuple[Plant, ...], frame: pd.DataFrame, ids: Ids, log: FaultLog
) -> tuple[Plant, ...]:
    rows, _, products = resolved("supply", frame, ids, log)
    made, columns = defaultdict(list), TABLES["supply"]
    for plant, product, capacity, cost in rows.iloc[products.argsort()].itertuples(index=False):
        made[plant].append(
            Supply(
                product=product,
                capacity=field_value(capacity, columns["capacity"]),
                unit_cost=field_value(cost, columns["unit_cost"]),
            )
        )
    return tuple(replace(plant, supply=tuple(made[plant.id])) for plant in plants)


def check_made(
    plants: tuple[Plant, ...], customers: tuple[Customer, ...], frame: pd.DataFrame, log: FaultLog
) -> None:
    """Every product that is ordered needs a plant that makes it."""
    wanted = {product for customer in customers for product, pieces in customer.orders if pieces}
    for row, product in frame["id"].items():
        if plants and product in wanted and not any(p.terms_for(product) for p in plants):
            problem = msg(
                'No plant makes "{product}", which customers order. '
                "Add it to what a plant makes (supply), or remove its demand.",
                product=product,
            )
            log.add(problem, "products", row, "id")

"""Demand by product, as a column for each product beside the customers."""

import math

import pandas as pd

from core.network.cells import FaultLog, checked_cells
from core.network.changes import with_orders
from core.network.columns import Column
from core.network.edits import with_tables
from core.network.network import Network
from core.text.faults import InputError
from core.text.messages import msg


def order_columns(network: Network) -> dict[str, Column]:
    """By product id."""
    return {
        product.id: Column(
            f"product:{product.id}",
            "number",
            msg("{product} (pieces)", product=product.label),
            msg("Pieces a month"),
        )
        for product in network.products
    }


def with_order_cells(network: Network, customers: pd.DataFrame) -> pd.DataFrame:
    orders = [dict(customer.orders) for customer in network.customers]
    cells = {
        column.name: [pieces.get(product, math.nan) for pieces in orders]
        for product, column in order_columns(network).items()
    }
    return customers.assign(**cells)


def with_typed_orders(network: Network, customers: pd.DataFrame) -> Network:
    """`customers` has a row for each of the network's, with the columns of `order_columns`."""
    log = FaultLog()
    pieces = {
        product: checked_cells(customers[column.name], column, "customers", column.name, log)
        for product, column in order_columns(network).items()
    }
    if faults := log.faults():
        raise InputError(faults)
    rows = pd.DataFrame(pieces).to_dict("records")
    orders = {
        customer.id: {str(product): count for product, count in row.items() if count == count}
        for customer, row in zip(network.customers, rows, strict=True)
    }
    return with_tables(with_orders(network, orders))  # which checks that a plant makes each

"""The customers and products of a whole network, from a sheet of their demand."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from ...network.columns import TABLES
from ..cells.decimal_marks import Surroundings
from ..demand.choosing import read_quantities
from ..demand.sums import Demand
from ..layout.headers import OFFICIAL
from ..layout.table_columns import recognised, table_grid
from ..reading import Reading
from ..sheets.sheet import Sheet
from .demand import coded, known_of
from .lists import read_list
from .places import matcher_of, merged
from .table_cells import Part


def frame_of(parts: Mapping[str, Part], table: str) -> pd.DataFrame:
    return (
        parts[table].frame
        if table in parts
        else pd.DataFrame(columns=list(TABLES[table]), dtype=object)
    )


def read_orders(
    sheet: Sheet, parts: dict[str, Part], reading: Reading, around: Surroundings
) -> Demand:
    """Adds to `parts`. The demand that it returns is for the network once that is built."""
    customers, products = frame_of(parts, "customers"), frame_of(parts, "products")
    grid = table_grid(sheet, "demand")
    ranks = [best[0][0] for best in recognised(grid, "demand").values()]
    if ranks == [OFFICIAL] * len(grid.labels) == [OFFICIAL] * 3 and {
        "customers",
        "products",
    } <= set(parts):
        ends = matcher_of(customers), matcher_of(products)
        parts["demand"] = read_list(grid, "demand", ends, reading, around)
        return {}
    read = read_quantities([sheet], known_of(customers, products, around, by_product=True), reading)
    customers, new_customers = merged(
        customers, read.places.frame, "customers", reading, lists_all=False
    )
    parts["customers"] = replace(
        parts.get("customers", read.places), frame=customers.assign(demand=0.0)
    )
    products, new_products = merged(products, read.products, "products", reading, lists_all=False)
    if new_products:
        parts["products"] = Part(products)
    return coded(read, new_customers, new_products)

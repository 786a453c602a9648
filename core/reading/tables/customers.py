"""Tells a plain list of customers from a sheet of their demand by month, product or order."""

from ..cells.matching import Matcher
from ..cells.periods import parse_date
from ..demand.layout import NO_ROLE, WIDEST, positions_of, role_at
from ..demand.quantities import product_in
from ..layout.grid import is_figure
from ..layout.headers import OFFICIAL, USUAL, is_row_counter
from ..layout.table_columns import recognised, table_grid
from ..sheets.sheet import Sheet


def is_plain_list(sheet: Sheet, products: Matcher, *, by_product: bool) -> bool:
    """One row for each customer, with one figure for its demand or none."""
    grid = table_grid(sheet, "customers")
    found = recognised(grid, "customers")
    if sheet.exported or (
        "id" in found
        and grid.labels[found["id"][0][1]] == "id"
        and not by_product
        and found.get("demand", [(0, 0)])[0][0] == OFFICIAL
    ):
        return True
    if grid.sheet.turned_from and "demand" not in found:
        return False
    positions = [
        p
        for p in range(min(len(grid.labels), WIDEST))
        if grid.holds_numbers(p) and any(map(is_figure, grid.sample(p)))
    ]
    placed = {p for name, pairs in found.items() if name != "demand" for _, p in pairs}
    figures = [
        p
        for p in positions
        if p not in placed
        and not is_row_counter(grid.labels[p])
        and (
            role_at(grid, p) == NO_ROLE
            or role_at(grid, p).name in ("demand", "count", "price", "returns", "week")
            or parse_date(grid.labels[p])
            or products.find(product_in(grid.labels[p], products))
        )
    ]
    if not figures:
        return True
    if (
        by_product
        or len(figures) > 1
        or found.get("demand", [(0, 0)])[0][0] < USUAL
        or "id" not in found
    ):
        return False
    names = grid.column(found["id"][0][1])
    return len(set(names)) == len(names) and not positions_of(
        grid, "product", "date", "month", "unit"
    )

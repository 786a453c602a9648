"""Tells a plain list of customers from a sheet of their demand by month, product or order."""

from ..cells.matching import Matcher
from ..cells.periods import parse_date
from ..demand.layout import WIDEST, positions_of, role_at
from ..demand.quantities import product_in
from ..layout.grid import Grid, is_figure
from ..layout.headers import OFFICIAL, USUAL, is_row_counter
from ..layout.table_columns import recognised, table_grid
from ..sheets.sheet import Sheet

_OF_DEMAND = ("", "demand", "count", "price", "returns", "week")


def is_plain_list(sheet: Sheet, products: Matcher, *, takes_demand: bool = True) -> bool:
    """One row for each customer, with no demand or, if the caller `takes_demand`, one figure."""
    grid = table_grid(sheet, "customers")
    found = {name: best[0] for name, best in recognised(grid, "customers").items()}
    demand_rank = found["demand"][0] if "demand" in found else 0
    own = "id" in found and grid.labels[found["id"][1]] == "id" and demand_rank == OFFICIAL
    if sheet.exported or (own and (takes_demand or not products.names)):
        return True
    if grid.sheet.turned_from and not demand_rank:
        return False
    described = {position for name, (_, position) in found.items() if name != "demand"}
    free = (p for p in range(min(len(grid.labels), WIDEST)) if p not in described)
    figures = [position for position in free if _may_be_demand(grid, position, products)]
    if not figures:
        return True
    if not takes_demand or len(figures) > 1 or demand_rank < USUAL or "id" not in found:
        return False
    names = grid.column(found["id"][1])
    return len(set(names)) == len(names) and not positions_of(
        grid, "product", "date", "month", "unit"
    )


def _may_be_demand(grid: Grid, position: int, products: Matcher) -> bool:
    label = grid.labels[position]
    if is_row_counter(label) or not (
        grid.holds_numbers(position) and any(map(is_figure, grid.sample(position)))
    ):
        return False
    named = parse_date(label) or products.find(product_in(label, products))
    return bool(named) or role_at(grid, position).name in _OF_DEMAND

"""A column's role: what the owner has said, or else its header, checked against its cells."""

from ...network.columns import TABLES
from ...network.legs import LEGS
from ..cells.locations import holds_points
from ..cells.measures import measure_in
from ..cells.numbers import parse_number
from ..sheets.sheet import shown
from .grid import Grid
from .header_units import currency_in, period_in, pers_in
from .headers import LIKELY, OFFICIAL, TOLD, USUAL, Role, role_of
from .totals import worth


def role_at(grid: Grid, position: int, table: str) -> Role | None:
    if position in grid.told:
        return Role(grid.told[position], TOLD)
    label = grid.labels[position]
    role = role_of(label, table) or role_of(f"{grid.groups[position]} {label}", table)
    if role and role.rank == OFFICIAL and (label == role.name or grid.sheet.exported):
        return role
    name, figures, cells = (
        role.name if role else "",
        grid.holds_numbers(position),
        grid.sample(position),
    )
    if "address" in TABLES[table] and not name and not figures:
        return Role("point", USUAL) if holds_points(grid, position) else None
    if name == "tariff" and figures and (table in LEGS or not _has_other_price(grid, position)):
        name = "unit_price" if table in LEGS else "rate"
        role = Role(name, USUAL)
    if name == "investment" and period_in(label):
        return Role("monthly_cost", LIKELY)
    if table == "fleet" and name in ("", "per_km", "per_trip", "per_stop") and figures:
        pers = [per for per in pers_in(label) if per in ("km", "trip", "stop")]
        return Role(f"per_{pers[0]}", USUAL) if pers else role
    if table == "tariffs" and cells and (truer := _in_tariff(grid, position, name, figures)):
        return Role(truer, USUAL)
    return role


def _has_other_price(grid: Grid, position: int) -> bool:
    roles = (role_of(label, "tariffs") for p, label in enumerate(grid.labels[:50]) if p != position)
    return any(role and role.name in ("rate", "fixed") for role in roles)


def _is_below_prices(grid: Grid, position: int) -> bool:
    """A "minimum" under the price of one unit is no charge."""

    def sizes(of: int) -> list[float]:
        return [max(worth(cell, "."), worth(cell, ",")) for cell in grid.sample(of)] or [0]

    roles = {p: role_of(label, "tariffs") for p, label in enumerate(grid.labels[:50])}
    rates = [p for p, role in roles.items() if role and role.name in ("rate", "tariff")]
    return any(0 < max(sizes(position)) < min(sizes(rate)) for rate in rates)


def _in_tariff(grid: Grid, position: int, name: str, figures: bool) -> str:
    label = grid.labels[position]
    typed = [parse_number(shown(cell)) for cell in grid.sample(position)[:20]]
    if name in ("from_qty", "to_qty") and not any(
        any(map(str.isdigit, shown(c))) for c in grid.sample(position)
    ):
        return name.replace("qty", "area") if len(grid.rows) > 1 or name == "from_qty" else ""
    if name == "rate" and "trip" in {*pers_in(label), *(number.per for number in typed if number)}:
        return "fixed"
    if name == "rate" and figures:
        return name  # "Harga reguler per kg" is a price, whatever else it says
    if name in ("minimum", "minimum_qty"):
        if currency_in(label) or any(number and number.currency for number in typed):
            return "minimum"
        if measure_in(label) or any(number and number.unit for number in typed):
            return "minimum_qty"
        if name == "minimum" and figures and _is_below_prices(grid, position):
            return "minimum_qty"
    return ""

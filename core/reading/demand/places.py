"""What a demand sheet says of its customers besides their demand: code, name and where they are."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from ..cells.locations import LOCATION_LABELS, holds_points, read_location
from ..cells.matching import Matcher
from ..layout.grid import Grid
from ..layout.headers import LIKELY, Role
from ..reading import Reading
from ..sheets.sheet import cell_at, shown
from ..tables.table_cells import Part
from .layout import positions_of, role_at


def location_columns(grid: Grid, keys: Sequence[int]) -> dict[str, int]:
    """A town that names the customer also says where it is."""
    found = {}
    for name in LOCATION_LABELS:
        free = [p for p in positions_of(grid, name) if p not in grid.uses or p in keys]
        if name == "address":  # as "Lokasi toko" is, beside a name
            others = (p for p in positions_of(grid, "place") if p not in grid.uses)
            free += [p for p in others if role_at(grid, p) == Role("place", LIKELY)]
        if name == "point" and not free:
            free = [
                p for p in positions_of(grid, "") if p not in grid.uses and holds_points(grid, p)
            ]
        if free:
            found[name] = max(free, key=lambda position: role_at(grid, position).rank)
    grid.uses |= {position: name for name, position in found.items() if position not in keys}
    return found


def described(
    grid: Grid,
    keys: Sequence[int],
    location: dict[str, int],
    ids: Sequence[str | None],
    wanted: Collection[str],
    known: Matcher,
    reading: Reading,
) -> Part:
    """From the first row of each `wanted` customer. `ids` has each row's customer."""
    first = {id: index for index, id in reversed(list(enumerate(ids))) if id in wanted}
    chosen = sorted(first.values())
    rows = replace(
        grid, rows=[grid.rows[i] for i in chosen], numbers=[grid.numbers[i] for i in chosen]
    )
    cells = {"id": [str(ids[index]) for index in chosen]}
    cells["name"] = [
        known.names.get(id, shown(cell_at(row, keys[-1]) or cell_at(row, keys[0])))
        for id, row in zip(cells["id"], rows.rows, strict=True)
    ]
    if grid.uses[keys[0]] == "id":
        cells["code"] = list(map(shown, rows.column(keys[0])))
    where = read_location(rows, location, reading, grid.prefix)
    return Part.of(rows, {**location, "id": keys[0]}, {**cells, **where})

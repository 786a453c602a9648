"""Finds a matrix in a sheet, and whether its figures are distances or prices."""

from collections.abc import Collection, Sequence
from functools import partial
from statistics import median

from ...network.columns import REFERENCES, TABLES
from ...text.messages import Message, msg
from ..cells.matching import Matcher
from ..cells.numbers import parse_number
from ..layout.grid import Grid, best_row, is_figure
from ..layout.header_units import currency_in
from ..layout.headers import header_words, role_of
from ..layout.totals import worth
from ..reading import Reading
from ..sheets.sheet import Cell, Sheet, cell_at, shown
from ..vocabulary import fold, stem, table_named, words
from .lists import Ends

Layouts = dict[int, tuple[int, int]]
_KEY_COLUMNS = 4  # a matrix names its rows in one of its first columns
_GLANCE = 200
FAR_KM = 1000  # a matrix whose middle figure is larger seldom holds a small business's distances
UNLIKE_TIMES = 5  # nor does one that differs so much from those that the network has
_SAYS = {
    "km": words(
        "km, jarak, distance, distances, kilometer, meter, miles, menit, minutes, jam, hours"
    ),
    "unit_price": words(
        "ongkos, ongkir, biaya, harga, tarif, cost, costs, price, prices, rate, rates, freight"
    ),
    "capacity": words("kapasitas, capacity"),
    "unit_cost": words("biaya, hpp, cost, costs"),
}


def known_among(cells: Sequence[Cell], matcher: Matcher) -> int:
    return len(set(map(matcher.find, cells[:_GLANCE])) - {None})


def matrix_layouts(sheet: Sheet, ends: Ends) -> Layouts:
    """The header's index and the key column, under the number of the end that runs down the side.

    Both fit equally well only where the matrix is square, or the two tables share their codes.
    """
    fits = {}
    for down in (0, 1):
        across = ends[1 - down]
        index, found = best_row(sheet, partial(known_among, matcher=across))
        if index is None:
            continue
        header, below = sheet.rows[index], sheet.rows[index + 1 : index + 1 + _GLANCE]
        free = [p for p in range(_KEY_COLUMNS) if not across.find(cell_at(header, p))]
        counts = {p: known_among([cell_at(row, p) for row in below], ends[down]) for p in free}
        placed = [p for p, cell in enumerate(header[:_GLANCE]) if across.find(cell)]
        cells = [cell_at(row, p) for row in below[:20] for p in placed if cell_at(row, p) != ""]
        if any(counts.values()) and 3 * sum(map(is_figure, cells)) >= len(cells):
            key = max(counts, key=counts.__getitem__)
            fits[down] = found + counts[key], index, key
    best = max((fit[0] for fit in fits.values()), default=0)
    return {down: (index, key) for down, (score, index, key) in fits.items() if score == best}


def is_square(sheet: Sheet, layout: tuple[int, int], ends: Ends) -> bool:
    """Whether the same places run along both sides, and are of more than one kind."""
    index, key = layout
    top = {fold(shown(cell)): cell for cell in sheet.rows[index][key + 1 :] if cell != ""}
    both = top.keys() & {fold(shown(cell_at(row, key))) for row in sheet.rows[index + 1 :]}
    mixed = ends[0] is ends[1] or not all(end.find(top[name]) for name in both for end in ends)
    return mixed and len(both) > max(1, 0.7 * len(top))


def side_of(sheet: Sheet, table: str, layouts: Layouts, reading: Reading) -> int:
    names = list(REFERENCES[table])
    if len(layouts) == 1 or table == "between":
        return next(iter(layouts))
    index, key = layouts[0]
    if (role := role_of(shown(cell_at(sheet.rows[index], key)), table)) and role.name in names:
        return names.index(role.name)
    question = sheet.fault(msg("Which places run down the side of this matrix?"), None)
    options = {name: TABLES[table][name].label for name in names}
    return names.index(reading.require(f"{table}.rows", question, options))


def figure_of(
    grid: Grid, key: int, positions: Sequence[int], table: str, usual_km: float, reading: Reading
) -> str:
    """The column of the table that the matrix fills. Its title becomes the grid's `units_label`."""
    options: dict[str, Message] = {n: TABLES[table][n].label for n in _SAYS if n in TABLES[table]}
    corner = " ".join([*grid.remarks[-1:], grid.labels[key]])
    titles = (corner, *reversed(grid.remarks), *(grid.groups[p] for p in positions[:1]))
    grid.units_label = next((title for title in titles if _said(title, options)), corner)
    if len(options) == 1:
        return next(iter(options))
    said = _said(grid.units_label, options) or _said(grid.sheet.name, options)
    cells = [cell for position in positions[:30] for cell in grid.sample(position)[:30]]
    if any(number and number.currency for number in map(parse_number, map(shown, cells))):
        said = options.keys() - {"km", "capacity"}
    elif (
        not said
        and "km" in options
        and (table_named(stem(grid.sheet.name)) or _like_distances(cells, usual_km))
    ):
        said = {"km"}
    question = grid.fault(msg("What are the figures in this matrix?"), None)
    if len(said) == 1:
        return reading.assume(f"{table}.figures", question, options, said.pop())
    return reading.require(f"{table}.figures", question, options, basis=[grid.units_label])


def _said(title: str, among: Collection[str]) -> set[str]:
    said = {name for name in among if _SAYS[name] & set(header_words(title))}
    return said | ({"unit_price"} & set(among) if currency_in(title) else set())


def _like_distances(cells: list[Cell], usual_km: float) -> bool:
    sizes = [size for cell in cells if (size := max(worth(cell, "."), worth(cell, ",")))]
    if usual_km and len(sizes) > 3:
        return usual_km / UNLIKE_TIMES < median(sizes) < usual_km * UNLIKE_TIMES
    return median(sizes or [0]) < FAR_KM

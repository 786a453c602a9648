"""From one sheet to each customer's quantities: rows are chosen, read and added up."""

from bisect import bisect
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import pandas as pd

from ...text.faults import InputError
from ...text.messages import counted, msg, some_of
from ..cells.decimal_marks import Surroundings
from ..cells.locations import addresses_of
from ..cells.matching import Matcher
from ..cells.naming import ADD, Names
from ..cells.periods import Month, parse_date
from ..layout.grid import Grid
from ..layout.headers import is_row_counter
from ..layout.leftovers import Group, Leftovers
from ..layout.marking import marked
from ..layout.skipped_rows import Skipped, fill_from_above, skip_other_rows
from ..layout.split_numbers import report_split_numbers
from ..layout.synonyms import ORDERS
from ..reading import Reading
from ..sheets.sheet import cell_at
from ..tables.table_cells import Part
from .amounts import read_amounts
from .layout import NO_ROLE, PIECES, ROLES, customer_columns, positions_of, role_at
from .outline import unfold_outline
from .places import described, location_columns
from .products import LOAD, Catalogue, Goods
from .quantities import quantity_columns
from .spans import Span, keep_chosen_months
from .sums import Demand, Sums


@dataclass(frozen=True)
class Known:
    """What a demand sheet is read against. One that `lists_customers` describes them as well."""

    customers: Matcher
    catalogue: Catalogue
    around: Surroundings
    usual_demand: float = 0.0
    lists_customers: bool = False


@dataclass
class Quantities:
    """`places` and `products` are as `merged` takes them, under the keys of `demand`."""

    demand: Demand = field(default_factory=dict)
    places: Part = field(default_factory=lambda: Part(pd.DataFrame(columns=["id"], dtype=object)))
    products: pd.DataFrame = field(
        default_factory=lambda: pd.DataFrame(columns=["id"], dtype=object)
    )
    dated: bool = False
    measure: str = ""


class DemandSheet:
    def __init__(self, grid: Grid, known: Known, reading: Reading, prefix: str) -> None:
        self.known, self.matcher, self.reading = known, known.customers, reading
        self.grid = grid = marked(grid, reading, prefix, ORDERS, ROLES)
        report_split_numbers(grid, reading)
        unfold_outline(grid, self.matcher, reading)
        self.keys = customer_columns(grid, self.matcher, reading)
        grid.name_position = self.keys[0]
        self.columns = quantity_columns(
            grid, self.keys, known.catalogue.products, reading, new_products=known.lists_customers
        )
        self.figures = list(self.columns)
        grid.uses |= {p: PIECES if slot.product else "demand" for p, slot in self.columns.items()}
        self.goods = Goods(grid, known.catalogue, reading)
        self.location = location_columns(grid, self.keys)

    def read(self) -> Quantities:
        grid, reading, known = self.grid, self.reading, self.known
        leftovers = Leftovers(grid, reading)
        skipped = self._keep_data_rows(leftovers)
        in_file = {self.matcher.find(cell) for cell in set(grid.column(self.keys[0]))}
        span = keep_chosen_months(grid, self.columns, skipped.headings, reading)
        self.columns, lines = span.columns, span.month_of is not None
        names = Names(
            self.matcher,
            reading,
            "customer",
            can_add=True,
            strangers=ADD if known.lists_customers else "",
        )
        areas = addresses_of(grid, {n: p for n, p in self.location.items() if p not in self.keys})
        id_of = dict(zip(grid.numbers, names.of_rows(grid, self.keys, areas), strict=True))
        leftovers.ask_what_tells_apart(self._groups(id_of, span.month_of or {}))
        ids = [id_of[number] for number in grid.numbers]
        demand = self._add_up(
            ids, span, Sums(grid, reading, self.matcher, leftovers.returns, lines=lines)
        )
        if lines:
            self._zero_without_orders(demand, in_file)
        self._note_source()
        self._note_repeats(ids, lines)
        wanted = {id for id, _ in demand if id not in self.matcher.names}
        wanted = set(filter(None, ids)) if known.lists_customers else wanted
        places = described(grid, self.keys, self.location, ids, wanted, self.matcher, reading)
        return Quantities(
            demand, places, self.goods.new_products(), span.dated or lines, self.goods.measure
        )

    def _add_up(self, ids: list[str | None], span: Span, sums: Sums) -> Demand:
        known, goods, columns = self.known, self.goods, self.columns
        products = goods.of_figures(columns)
        # A header's measure is minded with its figures, unless products or a column have a say.
        simple = goods.measure_position is None and not any(s.product for s in columns.values())
        simple &= all(set(each) == {LOAD} for each in products)
        simple &= bool(known.around.unit) or not known.catalogue.blank
        around = known.around if simple else replace(known.around, unit="", pieces=True)
        around = replace(around, figures=self.figures)
        figures = read_amounts(
            self.grid, list(columns), self.reading, around, known.usual_demand, dated=span.dated
        )
        factors = None if simple else goods.factors(columns, products)
        return sums.add_up(ids, products, columns, figures, factors, span.months)

    def _keep_data_rows(self, leftovers: Leftovers) -> Skipped:
        grid, reading, find = self.grid, self.reading, self.matcher.find
        first, last = self.keys[0], self.keys[-1]
        skipped = skip_other_rows(
            grid,
            reading,
            self.keys,
            self.figures,
            lambda row: bool(find(cell_at(row, first)) or find(cell_at(row, last))),
        )
        fill_from_above(grid, reading, grid.prefix, self.keys, self.figures, skipped)
        self._name_sections(skipped)
        leftovers.leave_out_marked()
        if not grid.rows:
            raise InputError([grid.fault(msg("There are no rows under the header."), None)])
        return skipped

    def _name_sections(self, skipped: Skipped) -> None:
        """A heading such as "Retur" says as much about the rows below it as a column would."""
        grid, starts = self.grid, dict(skipped.headings)
        if not grid.rows:
            return

        def from_row(number: int) -> str:
            return str(msg("From row {row}", row=grid.sheet.row_name(number)))

        if not positions_of(grid, "date"):  # among dated lines, a repeated header is a new page
            starts |= {n: from_row(n) for n in skipped.repeated_headers if n - 1 not in starts}
        titles = grid.remarks[: len(grid.remarks) - min(len(skipped.headings), 100)]
        starts[0] = titles[-1] if titles else from_row(grid.numbers[0])
        numbers = sorted(starts)
        said = {n: found.rest if (found := parse_date(t)) else t for n, t in starts.items()}
        sections = [said[numbers[bisect(numbers, number) - 1]] for number in grid.numbers]
        if len(set(sections)) > 1:
            grid.append_column(str(msg("Heading")), sections)

    def _groups(
        self, id_of: Mapping[int, str | None], month_of: Mapping[int, Month | None]
    ) -> dict[int, Group]:
        """The same value for rows that are about one customer, product and month."""
        keys = self.goods.keys
        return {
            number: (
                id_of[number] or number,
                month_of.get(number),
                *(cell_at(row, p) for p in keys),
            )
            for number, row in zip(self.grid.numbers, self.grid.rows, strict=True)
        }

    def _note_source(self) -> None:
        grid = self.grid
        note = counted(
            '{count} row was read. Customers come from "{key}" and quantities from {columns}.',
            '{count} rows were read. Customers come from "{key}" and quantities from {columns}.',
            len(grid.rows),
            key=grid.title(self.keys[0]),
            columns=some_of([f'"{grid.title(position)}"' for position in self.columns]),
        )
        self.reading.notes.insert(0, grid.fault(note, None))
        unused = [p for p in grid.filled_positions() if p not in grid.uses and p not in grid.told]
        if unused := [p for p in unused if not is_row_counter(grid.labels[p])]:
            titles = some_of([f'"{grid.title(position)}"' for position in unused])
            strange = any(
                role_at(grid, p) == NO_ROLE and grid.labels[p] and grid.holds_numbers(p)
                for p in unused
            )
            self.reading.note(
                msg("Not counted as demand: {columns}.", columns=titles), caution=strange
            )

    def _zero_without_orders(self, demand: Demand, in_file: set[str | None]) -> None:
        seen = {self.matcher.find(cell) for cell in set(self.grid.column(self.keys[0]))}
        seen |= {customer for customer, _ in demand}
        if idle := [id for id in self.matcher.names if id in in_file and id not in seen]:
            demand |= {(id, LOAD): 0.0 for id in idle}
            names = some_of(list(map(self.matcher.label, idle)))
            caution = msg("In the file only in other months, so set to 0: {names}.", names=names)
            self.reading.cautions.append(caution)

    def _note_repeats(self, ids: list[str | None], lines: bool) -> None:
        keys = self.goods.keys if self.known.catalogue.by_product else []
        rows = Counter(zip(ids, *map(self.grid.column, keys), strict=True))
        repeated = {id: count for (id, *_), count in rows.items() if id and count > 1}
        labels = {
            id: self.matcher.label(id) if id in self.matcher.names else id.strip()
            for id in repeated
        }
        if listed := [
            msg("{name} × {count}", name=labels[id], count=n) for id, n in repeated.items()
        ]:
            self.reading.note(
                msg("Repeated rows were added up: {names}.", names=some_of(listed)),
                caution=not lines,
            )

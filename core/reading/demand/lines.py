"""From one sheet to each customer's quantities: rows are chosen, read and added up."""

from bisect import bisect
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field, replace

import pandas as pd

from ...text.faults import InputError
from ...text.messages import counted, msg, some_of
from ..cells.decimal_marks import Surroundings
from ..cells.locations import LOCATION_LABELS, addresses_of, read_location
from ..cells.matching import Matcher
from ..cells.naming import Names
from ..cells.periods import Month, days_covered, parse_date
from ..layout.grid import Grid, report_split_numbers
from ..layout.header_units import SHORTEST_MONTH
from ..layout.headers import is_row_counter
from ..layout.leftovers import Leftovers
from ..layout.marking import marked
from ..layout.skipped_rows import Skipped, fill_from_above, skip_other_rows
from ..layout.synonyms import ORDERS
from ..reading import Reading
from ..sheets.sheet import cell_at, shown
from ..tables.table_cells import Part
from .amounts import read_amounts
from .dates import months_of_rows
from .layout import NO_ROLE, PIECES, ROLES, customer_columns, positions_of, role_at
from .months import choose_months, days_in_part_months
from .outline import unfold_outline
from .products import LOAD, Catalogue, Goods
from .quantities import full_label, quantity_columns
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
    """`places` and `products` are as `tables.places.merged` takes them, under the keys of `demand`."""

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
        self.location = self._location_columns()

    def read(self) -> Quantities:
        grid, reading, known = self.grid, self.reading, self.known
        leftovers = Leftovers(grid, reading)
        skipped = self._keep_data_rows(leftovers)
        in_file = {self.matcher.find(cell) for cell in set(grid.column(self.keys[0]))}
        months, month_of = self._keep_chosen_months(skipped)
        names = Names(
            self.matcher, reading, "customer", can_add=True, expects_new=known.lists_customers
        )
        areas = addresses_of(grid, {n: p for n, p in self.location.items() if p not in self.keys})
        id_of = dict(zip(grid.numbers, names.of_rows(grid, self.keys, areas), strict=True))
        leftovers.ask_what_tells_apart(self._groups(id_of, month_of))
        ids = [id_of[number] for number in grid.numbers]
        products = self.goods.of_figures(self.columns)
        # A header's measure is minded with the figures, unless the products or a column have a say.
        plain = (
            self.goods.measure_position is None
            and all(set(each) == {LOAD} for each in products)
            and not any(s.product for s in self.columns.values())
        )
        around = known.around if plain else replace(known.around, unit="", pieces=True)
        around = replace(around, figures=self.figures)
        figures = read_amounts(
            grid, list(self.columns), reading, around, known.usual_demand, dated=bool(months)
        )
        factors = None if plain else self.goods.factors(self.columns, products)
        sums = Sums(grid, reading, self.matcher, leftovers.returns, lines=month_of is not None)
        demand = sums.add_up(ids, products, self.columns, figures, factors, months or self._weeks())
        if month_of:
            self._zero_without_orders(demand, in_file)
        self._note_source()
        self._note_repeats(ids, month_of is not None)
        places = self._places(ids, {customer for customer, _ in demand})
        dated = bool(months) or month_of is not None
        return Quantities(demand, places, self.goods.new_products(), dated, self.goods.measure)

    def _location_columns(self) -> dict[str, int]:
        grid, found = self.grid, dict[str, int]()
        for name in LOCATION_LABELS:
            named = positions_of(grid, name, *(["place"] if name == "address" else []))
            free = [
                p
                for p in named
                if p not in grid.uses or (p in self.keys and role_at(grid, p).name != "place")
            ]
            free = [
                p for p in free if role_at(grid, p).name != "place" or role_at(grid, p).rank == 1
            ]
            found |= {name: max(free, key=lambda p: role_at(grid, p).rank)} if free else {}
        grid.uses |= {
            position: name for name, position in found.items() if position not in self.keys
        }
        return found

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
        grid = self.grid
        last = grid.numbers[-1] if grid.numbers else 0
        starts = {number: text for number, text in skipped.headings.items() if number < last}
        if not positions_of(grid, "date"):  # where there are dates, a repeated header is a new page
            below = set(starts)
            starts |= {
                n: str(msg("From row {row}", row=grid.sheet.row_name(n)))
                for n in skipped.repeated_headers
                if n - 1 not in below and n < last
            }
        titles = grid.remarks[: len(grid.remarks) - min(len(skipped.headings), 100)]
        starts[0] = (
            titles[-1]
            if titles
            else str(msg("From row {row}", row=grid.sheet.row_name(grid.numbers[0] if last else 1)))
        )
        numbers = sorted(starts)
        said = {
            n: found.rest if (found := parse_date(text)) else text for n, text in starts.items()
        }
        sections = [said[numbers[bisect(numbers, number) - 1]] for number in grid.numbers]
        if len(set(sections)) > 1:
            grid.append_column(str(msg("Heading")), sections)

    def _keep_chosen_months(self, skipped: Skipped) -> tuple[float, dict[int, Month | None] | None]:
        """How many months were chosen (0 if there are none), and each row's own if it has one."""
        grid, reading = self.grid, self.reading
        if months := {p: slot.month for p, slot in self.columns.items() if slot.month}:
            days: Counter[Month] = Counter()
            for month, label in {
                (
                    month,
                    full_label(grid, p)
                    if grid.groups[p] and not self.columns[p].product
                    else grid.labels[p],
                )
                for p, month in months.items()
            }:
                days[month] += days_covered(label)
            parts = days_in_part_months(months.values()) | {
                m: n for m, n in days.items() if 0 < n < SHORTEST_MONTH
            }
            chosen, count = choose_months(set(months.values()), parts, reading, lines=False)
            self.columns = {p: slot for p, slot in self.columns.items() if slot.month in chosen}
            grid.uses |= {p: "other month" for p in months if p not in self.columns}
            self._check_month_columns()
            return count, None
        by_row = months_of_rows(grid, skipped.headings, reading)
        if by_row is None:
            return 0, None
        month_of, dates = dict(zip(grid.numbers, by_row, strict=True)), [m for m in by_row if m]
        picked, count = choose_months(set(dates), days_in_part_months(dates), reading, lines=True)
        if wanted := set(picked):
            others = (index for index, month in enumerate(by_row) if month not in wanted)
            grid.leave_out(others, msg("Another month"))
        return count if picked else 0, month_of

    def _check_month_columns(self) -> None:
        """Days or weeks of one month add up. The same header twice is another matter."""
        grid, seen = self.grid, set[tuple[object, str]]()
        for position, slot in self.columns.items():
            if (slot, grid.labels[position]) in seen:
                problem = msg(
                    "Two columns have this header. Give each its year, or remove one of them."
                )
                self.reading.fault(grid.fault(problem, None, position))
            seen.add((slot, grid.labels[position]))
        if len(self.columns) > len(set(self.columns.values())):
            self.reading.cautions.append(msg("Columns of the same month were added up."))

    def _weeks(self) -> float:
        """The months that an undated sheet covers, where a column numbers its weeks."""
        grid = self.grid
        for position in (p for p in positions_of(grid, "week") if p not in self.figures):
            if (weeks := len(set(grid.column(position)) - {""})) not in (0, 4, 5):
                question = msg(
                    "The rows cover {count} weeks. How should that become a month?", count=weeks
                )
                options = {
                    "scale": msg("Take a month's worth of them"),
                    "whole": msg("Count it as a whole month"),
                }
                answer = self.reading.ask(
                    f"{grid.prefix}.weeks", grid.fault(question, None, position), options
                )
                return weeks * 12 / 52 if answer == "scale" else 1
        return 1

    def _groups(
        self, id_of: dict[int, str | None], month_of: dict[int, Month | None] | None
    ) -> dict[int, Hashable]:
        """The same value for rows that are about one customer, product and month."""
        keys, months = self.goods.keys, month_of or {}
        return {
            number: (id_of[number] or number, months.get(number), *(cell_at(row, p) for p in keys))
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
        if unused := [
            p
            for p in grid.filled_positions()
            if p not in grid.uses and p not in grid.told and not is_row_counter(grid.labels[p])
        ]:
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

    def _places(self, ids: list[str | None], wanted: set[str]) -> Part:
        """What the first row of each new customer, or of every customer, says about it."""
        grid, known = self.grid, self.matcher.names
        first = dict(zip(reversed(ids), range(len(ids) - 1, -1, -1), strict=True))
        chosen = sorted(
            i
            for id, i in first.items()
            if id
            and (id in wanted or self.known.lists_customers)
            and (id not in known or self.known.lists_customers)
        )
        rows = replace(
            grid, rows=[grid.rows[i] for i in chosen], numbers=[grid.numbers[i] for i in chosen]
        )
        keys = [str(ids[index]) for index in chosen]
        written = [
            shown(cell_at(row, self.keys[-1])) or shown(cell_at(row, self.keys[0]))
            for row in rows.rows
        ]
        cells = {
            "id": keys,
            "name": [known.get(key, name) for key, name in zip(keys, written, strict=True)],
        }
        if role_at(grid, self.keys[0]).name == "id":
            cells["code"] = list(map(shown, rows.column(self.keys[0])))
        location = read_location(rows, self.location, self.reading, grid.prefix)
        return Part.of(rows, {**self.location, "id": self.keys[0]}, {**cells, **location})

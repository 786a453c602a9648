"""Which product each figure of a demand sheet is about, and which measure it counts in."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import pandas as pd

from ...network.columns import TABLES
from ...text.messages import Message, msg, some_of
from ..cells.conversions import Conversions
from ..cells.matching import Matcher
from ..cells.measures import MEASURES, PLAIN, measure_in, measure_named, size_in
from ..cells.naming import ADD, Names
from ..layout.grid import Grid
from ..layout.headers import OFFICIAL, header_words
from ..layout.row_words import demand_among
from ..layout.synonyms import CODE
from ..reading import Reading
from ..sheets.sheet import shown
from ..vocabulary import fold
from .layout import WIDEST, positions_of, role_at
from .quantities import Slots, full_label

LOAD = ""  # in place of a product: all of them together, in the network's unit
Columns = list[Sequence[str | None]]  # for each column of quantities, a value for each row


@dataclass(frozen=True)
class Catalogue:
    """What the network says of its goods."""

    products: Matcher
    loads: dict[str, float]
    unit: str  # as `measure_named` spells it, or blank
    by_product: bool  # its demand is, or may become, one for each product
    blank: bool  # it has no customers yet


def product_keys(grid: Grid) -> list[int]:
    """The column that names each row's product, or that of its code and that of its name."""
    found = [p for p in positions_of(grid, "product") if p not in grid.uses and grid.sample(p)]
    found = [p for p in found if p in grid.told or demand_among(set(grid.sample(p))) is None]
    codes = [p for p in found if (CODE | {"sku"}) & set(header_words(grid.labels[p]))]
    names = [p for p in found if p not in codes and not grid.holds_numbers(p)]
    names.sort(key=lambda position: -role_at(grid, position).rank)
    return codes[:1] + names[:1]


def measure_column(grid: Grid) -> int | None:
    """Known by its header, or by holding nothing but words such as dus and pcs."""
    for position in (p for p in range(min(len(grid.labels), WIDEST)) if p not in grid.uses):
        cells = {fold(shown(cell)) for cell in grid.sample(position)}
        headed = role_at(grid, position).name == "unit" or fold(grid.labels[position]) in (
            "unit",
            "pack",
        )
        if cells and (headed or (position not in grid.told and cells <= set(MEASURES))):
            return None if grid.holds_numbers(position) else position
    return None


class Goods:
    """`added` has a row for each new product, under the key that `of_figures` gives it."""

    def __init__(self, grid: Grid, catalogue: Catalogue, reading: Reading) -> None:
        self._grid, self._known, self._reading = grid, catalogue, reading
        self.keys = product_keys(grid)
        grid.uses |= dict.fromkeys(self.keys, "product")
        self.measure_position = measure_column(grid)
        if self.measure_position is not None:
            grid.uses[self.measure_position] = "unit"
        self.added: dict[str, dict[str, object]] = {}
        self.measure = ""  # the one that all figures are in, if they say so

    def of_figures(self, slots: Slots) -> Columns:
        """A product's code, LOAD, or None where the product is to be skipped."""
        grid, known, rows = self._grid, self._known, len(self._grid.rows)
        wide = [slot.product for slot in slots.values() if slot.product]
        if not wide and not self.keys:
            return [[self._sole_product(next(iter(slots)))] * rows] * len(slots)
        names = Names(
            known.products,
            self._reading,
            "product",
            can_add=True,
            strangers="" if known.loads else ADD,
        )
        if not known.by_product:
            self._note_added_up(wide or sorted(set(map(shown, grid.column(self.keys[-1]))) - {""}))
            return [[LOAD] * rows] * len(slots)
        if wide:
            positions = list(slots)
            ids = names.resolve(
                [(name,) for name in wide],
                lambda text, n: grid.sheet.fault(text, grid.header_number, positions[n]),
            )
            self.added = {key: {"name": wide[index]} for key, index in names.added.items()}
            return [[id] * rows for id in ids]
        coded = [p for p in self.keys if any(map(known.products.find, grid.sample(p)))]
        keys = coded[:1] or self.keys  # the file's codes may be its own
        ids = names.of_rows(grid, keys)
        for key, index in names.added.items():
            cells = (
                [shown(grid.column(p)[index]) for p in self.keys]
                if len(names.added) < 1000
                else [key]
            )
            self.added[key] = {
                "name": cells[-1] or cells[0] or "?",
                "code": cells[0] if len(cells) > 1 else "",
            }
        return [ids] * len(slots)

    def _note_added_up(self, products: list[str]) -> None:
        if len(products) > 1:
            note = msg("Different goods were added up: {goods}.", goods=some_of(products))
            self._reading.note(note, caution=True)

    def _sole_product(self, position: int) -> str | None:
        """For a sheet that names no product beside its figures."""
        grid, known = self._grid, self._known
        if not known.by_product or not known.loads:
            return LOAD
        options: dict[str, Message | str] = {"load": msg("All products together, in units")}
        options |= {id: known.products.label(id) for id in known.loads if id != "load"}
        said = (
            f" {fold(' '.join([full_label(grid, position), *grid.remarks[:5], grid.sheet.name]))} "
        )
        named = [
            id
            for id, name in known.products.names.items()
            if len(name or id) > 2 and f" {fold(name or id)} " in said
        ]
        in_load = role_at(grid, position).rank == OFFICIAL or (
            known.unit and measure_in(grid.labels[position]) == known.unit
        )
        likely = named if len(named) == 1 else ["load"] if in_load else list(known.loads)
        key, question = (
            f"{grid.prefix}.product",
            grid.fault(msg("Which product do these figures count?"), None, position),
        )
        if len(likely) == 1:
            answer: str | None = self._reading.assume(key, question, options, likely[0])
        else:
            answer = self._reading.ask(key, question, options)
        if answer == "load":
            self._reading.note(
                msg("The file names no products, so each customer keeps its mix of them."),
                caution=True,
            )
        return LOAD if answer in (None, "load") else answer

    def factors(self, slots: Slots, products: Columns) -> list[list[float]] | None:
        """What brings each figure to pieces of its product, or to units. None if all are."""
        grid = self._grid
        measures: list[Sequence[str]] = [
            [measure_in(full_label(grid, p))] * len(grid.rows) for p in slots
        ]
        if self.measure_position is not None:
            cells = grid.column(self.measure_position)
            spelt = {cell: measure_named(shown(cell)[:40]) for cell in set(cells)}
            measures = [[spelt[cell] for cell in cells]] * len(slots)
        used: dict[str | None, set[str]] = defaultdict(set)
        for pairs in (
            set(zip(*pair, strict=True)) for pair in zip(products, measures, strict=True)
        ):
            for product, measure in pairs:
                used[product] |= {measure} - {""}
        used.pop(None, None)
        named = set().union(*used.values())
        self.measure = next(iter(named)) if len(named) == 1 and named != {PLAIN} else ""
        position = next(iter(slots)) if self.measure_position is None else self.measure_position
        sizes = {
            (p, m): float(size)
            for p in sorted(map(str, used))
            for m, size in self._sizes(p, used[p], position).items()
            if size != 1
        }
        if not sizes:
            return None
        return [
            [sizes.get((str(p), m), 1.0) for p, m in zip(*pair, strict=True)]
            for pair in zip(products, measures, strict=True)
        ]

    def _sizes(self, product: str, measures: set[str], position: int) -> dict[str, Decimal]:
        grid, known = self._grid, self._known
        key = f"{grid.prefix}:{product.strip()}" if product else grid.prefix
        conversions = Conversions(grid, position, self._reading, key)
        if product == LOAD:
            becomes_unit = known.blank and not known.unit and len(measures) == 1
            return {} if becomes_unit else conversions.to_one_measure(measures, known.unit)
        weighed = {m: size for m in measures if known.unit and (size := size_in(m, known.unit))}
        pieces = measures - weighed.keys()
        load = known.loads.get(product) or self._new_load(product, pieces, bool(weighed), position)
        if weighed and load != 1:
            note = msg("Figures in units were turned into pieces, by the load of each product.")
            self._reading.note(note, caution=True)
        sizes = conversions.to_one_measure(pieces, "") if len(pieces) > 1 or not known.blank else {}
        return sizes | {measure: size / Decimal(repr(load)) for measure, size in weighed.items()}

    def _new_load(self, product: str, pieces: set[str], weighed: bool, position: int) -> float:
        known, cells = self._known, self.added[product]
        if (known.unit or known.loads) and (pieces or not weighed):
            question = msg('How many units is one piece of "{product}"?', product=cells["name"])
            where = self._grid.fault(question, None, position)
            cells["load"] = float(
                self._reading.ask(f"product.load:{cells['name']}", where, {}, kind="number") or 1
            )
        return float(str(cells.get("load", 1)))

    def new_products(self) -> pd.DataFrame:
        rows = [{"id": key, **cells} for key, cells in self.added.items()]
        return pd.DataFrame(
            rows, columns=[*TABLES["products"], "code"], index=range(-len(rows), 0), dtype=object
        )

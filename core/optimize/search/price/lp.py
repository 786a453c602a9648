"""A linear program in HiGHS that grows and shrinks, built from (row, column, value) triples."""

from typing import Any

import highspy
import numpy as np

from ...instance.arrays import Floats, Indexes
from ...mip.matrix import silent_highs

Entries = tuple[Any, Any, Any]  # rows, columns and values, broadcast against each other


class GrowingLP:
    def __init__(self, copy_of: "GrowingLP | None" = None) -> None:
        self.highs = silent_highs()
        if copy_of:
            self.highs.passModel(copy_of.highs.getLp())
        else:
            self.highs.setOptionValue("presolve", "off")
            self.highs.setOptionValue("simplex_scale_strategy", 0)  # its rows are scaled already
        self.rows: int = self.highs.getNumRow()
        self.columns: int = self.highs.getNumCol()

    def add_rows(self, shape: Any, low: Any, high: Any, *entries: Entries) -> Indexes:
        """Returns their numbers, in this shape. The entries count the new rows from 0."""
        count, edge = int(np.prod(shape)), np.zeros(shape)
        rows, columns, values = _joined(entries)
        matrix = _compressed(count, rows, columns, values)
        self.highs.addRows(count, (edge + low).ravel(), (edge + high).ravel(), *matrix)
        self.rows += count
        return np.arange(self.rows - count, self.rows).reshape(shape)

    def add_columns(self, costs: Floats, *entries: Entries) -> Indexes:
        """Returns their numbers. The entries count the new columns from 0."""
        count = len(costs)
        rows, columns, values = _joined(entries)
        matrix = _compressed(count, columns, rows, values)
        self.highs.addCols(count, costs, np.zeros(count), np.full(count, np.inf), *matrix)
        self.columns += count
        return np.arange(self.columns - count, self.columns)

    def drop(self, rows: Indexes, columns: Indexes) -> None:
        self.highs.deleteRows(len(rows), rows.astype(np.int32))
        self.highs.deleteCols(len(columns), columns.astype(np.int32))
        self.rows, self.columns = self.rows - len(rows), self.columns - len(columns)

    def basic(self) -> tuple[Indexes, Indexes]:
        """The rows and the columns in the basis."""
        basis = np.array(self.highs.getBasicVariables()[1], dtype=np.intp)
        return -1 - basis[basis < 0], basis[basis >= 0]

    def solve(self, seconds: float) -> tuple[float, Floats, Floats] | None:
        """The objective, the columns' values and the rows' duals."""
        highs = self.highs
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
        for _ in range(2):
            highs.run()
            if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                answer = highs.getSolution()
                values, duals = np.array(answer.col_value), np.array(answer.row_dual)
                return highs.getObjectiveValue(), values, duals
            highs.clearSolver()  # a basis can go bad after many changes
        return None


def _joined(entries: tuple[Entries, ...]) -> tuple[Indexes, Indexes, Floats]:
    """Without the entries in row -1, which stands for none."""
    tables = [np.zeros((3, 0))]
    for rows, columns, values in entries:
        table = np.empty((3, *np.broadcast(rows, columns, values).shape))
        table[0], table[1], table[2] = rows, columns, values
        tables.append(table.reshape(3, -1))
    table = np.concatenate(tables, axis=1)
    table = table[:, (table[0] >= 0) & (table[2] != 0)]
    return table[0].astype(np.intp), table[1].astype(np.intp), table[2]


def _compressed(count: int, major: Indexes, minor: Indexes, values: Floats) -> tuple[Any, ...]:
    """As HiGHS takes it, with entries in the same place added up."""
    keys = major.astype(np.int64) << 32 | minor
    order = keys.argsort()
    keys = keys[order]
    is_first = np.ones(len(keys), dtype=bool)
    is_first[1:] = keys[1:] != keys[:-1]
    sums, keys = np.add.reduceat(values[order], is_first.nonzero()[0]), keys[is_first]
    starts = (keys >> 32).searchsorted(np.arange(count))
    return len(keys), starts.astype(np.int32), (keys & 0xFFFFFFFF).astype(np.int32), sums

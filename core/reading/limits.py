"""How much a file may hold. Each limit is checked before the memory is spent."""

from ..text.faults import InputError
from ..text.messages import msg

MAX_FILE_MB = 20
MAX_UNPACKED_MB = 200
MAX_ROWS = 1_000_000  # in one sheet, besides a few titles and totals
MAX_CELLS = 3_000_000  # in all the files that are read together
MAX_SHEETS = 200
_SPARE_ROWS = 100


def check_file_size(size: int) -> None:
    if size > MAX_FILE_MB * 2**20:
        problem = msg(
            "The file is over the limit of {most} MB. Keep only the sheets and columns needed.",
            most=MAX_FILE_MB,
        )
        raise InputError([problem])


def check_rows(rows: int) -> None:
    if rows > MAX_ROWS + _SPARE_ROWS:
        problem = msg(
            "There are more than {most} rows. Keep fewer months, add the rows up first, "
            "or give distances as a matrix.",
            most=MAX_ROWS,
        )
        raise InputError([problem])


class Budget:
    """What the files of one reading may still use."""

    def __init__(self) -> None:
        self._cells, self._bytes, self._sheets = MAX_CELLS, MAX_UNPACKED_MB * 2**20, MAX_SHEETS

    def check_cells(self, cells: int) -> None:
        if cells > self._cells:
            problem = msg(
                "There are more than {most} cells. Keep only the sheets and columns needed.",
                most=MAX_CELLS,
            )
            raise InputError([problem])

    def spend_cells(self, cells: int) -> None:
        self.check_cells(cells)
        self._cells -= cells

    def spend_bytes(self, size: int) -> None:
        self._bytes -= size
        if self._bytes < 0:
            problem = msg(
                "Unpacked, the file is over the limit of {most} MB. "
                "Copy the cells that you need into a new workbook.",
                most=MAX_UNPACKED_MB,
            )
            raise InputError([problem])

    def spend_sheet(self) -> None:
        self._sheets -= 1
        if self._sheets < 0:
            problem = msg(
                "There are more than {most} sheets. Keep only those needed.", most=MAX_SHEETS
            )
            raise InputError([problem])

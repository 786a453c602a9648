"""Excel workbooks.

calamine reads the values quickly, but it gives an error or a formula without a result as a blank,
and it allocates the whole rectangle out to the farthest cell. So each sheet's XML is surveyed
first, and a sheet with a far stray cell goes to openpyxl, which streams.
"""

import io
import posixpath
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import Any
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineWorkbook

from ..limits import Budget, check_rows
from .sheet import UNCALCULATED, Area, Cell, Sheet, as_cell, percent_cell
from .version import VERSION_PROPERTY, check_version

_CHUNK = 2**22
_SPARE_CELLS = 1_000_000
_MOST_COPIED_TEXT = 300_000_000  # calamine copies a shared string into each cell that uses it
_ADDRESS = rb'\sr="([A-Z]{1,3})(\d{1,7})"'
_FILLED = re.compile(rb"<c\b[^<>]*?" + _ADDRESS + rb"[^<>]*(?<!/)>")
_FORMULA = rb"<f\b[^<>]*(?:/>|>[^<]*</f>)\s*"
_ERROR = (
    rb'<c\b(?=[^<>]*\st="e")[^<>]*?' + _ADDRESS + rb"[^<>]*>\s*(?:" + _FORMULA + rb")?<v>(#[^<]*)"
)


def xlsx_sheets(data: bytes, archive: ZipFile, budget: Budget) -> list[Sheet]:
    version = _format_version(archive)
    book_xml = archive.read("xl/workbook.xml")
    # Programs that write formulas without calculating them store 0 and ask Excel to calculate.
    zero_is_stale = bool(re.search(rb'fullCalcOnLoad="(1|true)"', book_xml))
    percent_styles, longest_text = _percent_styles(archive), _longest_shared_text(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    for name, path, hidden in _listed_sheets(archive, book_xml):
        budget.spend_sheet()
        xml = archive.read(path)
        if b"<sheetData" not in xml:
            xml = re.sub(rb"<(/?)\w+:", rb"<\1", xml)
        compact = _is_compact(xml, budget) and (
            longest_text * xml.count(b't="s"') < _MOST_COPIED_TEXT
        )
        mended = dict(_cells_without_value(xml, zero_is_stale))
        percents = _percent_cells(xml, percent_styles)
        areas = list(_merged_areas(xml))
        sheet = Sheet(name, hidden=hidden, hidden_rows=_hidden_rows(xml), version=version)
        del xml
        rows = _dense_rows(book, name) if compact else _streamed_rows(data, name, budget)
        _fill(sheet, rows, mended, percents, budget)
        sheet.fill_merged(areas, budget)
        sheets.append(sheet)
    return sheets


def _format_version(archive: ZipFile) -> int:
    for entry in _elements(archive, "docProps/custom.xml", "property"):
        if entry.get("name") == VERSION_PROPERTY:
            return check_version("".join(entry.itertext()))
    return 0


def _elements(archive: ZipFile, path: str, tag: str) -> list[ElementTree.Element]:
    if path not in archive.namelist():
        return []
    return ElementTree.fromstring(archive.read(path)).findall(f".//{{*}}{tag}")


def _listed_sheets(archive: ZipFile, book_xml: bytes) -> Iterator[tuple[str, str, bool]]:
    paths = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:]
        for link in _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
        if link.get("Type", "").endswith("/worksheet")
    }
    for entry in ElementTree.fromstring(book_xml).findall("{*}sheets/{*}sheet"):
        link = next((value for key, value in entry.items() if key.endswith("}id")), None)
        if link in paths:
            yield entry.get("name", ""), paths[link], entry.get("state", "visible") != "visible"


def _longest_shared_text(archive: ZipFile) -> int:
    if "xl/sharedStrings.xml" not in archive.namelist():
        return 0
    xml = archive.read("xl/sharedStrings.xml")
    longest = start = 0
    for end in re.finditer(rb"</(?:\w+:)?si>", xml):
        longest, start = max(longest, end.start() - start), end.end()
    return longest


def _position(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _is_compact(xml: bytes, budget: Budget) -> bool:
    """Whether the filled cells are known to lie in a rectangle that is not mostly empty."""
    cells = xml.count(b"</c>")
    budget.check_cells(cells)
    columns: set[bytes] = set()
    rows: set[bytes] = set()
    placed = start = 0
    while start < len(xml):
        end = xml.find(b">", start + _CHUNK) + 1 or len(xml)
        if found := _FILLED.findall(xml, start, end):
            letters, numbers = zip(*found, strict=True)
            columns.update(letters)
            rows.update(numbers)
            check_rows(len(rows))
        placed, start = placed + len(found), end
    area = (max(map(_position, columns), default=0) + 1) * max(map(int, rows), default=0)
    return placed == cells and area <= cells + _SPARE_CELLS


def _cells_without_value(xml: bytes, zero_is_stale: bool) -> Iterator[tuple[tuple[int, int], str]]:
    if b't="e"' in xml:
        for letters, number, error in re.findall(_ERROR, xml):
            yield (int(number), _position(letters)), error.decode()
    if b"<f>" in xml or b"<f " in xml:
        nothing = rb"(?:<v>0</v>|<v></v>|<v ?/>)?" if zero_is_stale else rb"(?:<v></v>|<v ?/>)?"
        start = rb'<c\b(?![^<>]*\st="str")[^<>]*?' + _ADDRESS + rb"[^<>]*>\s*"
        for letters, number in re.findall(start + _FORMULA + nothing + rb"\s*</c>", xml):
            yield (int(number), _position(letters)), UNCALCULATED


def _percent_styles(archive: ZipFile) -> list[int]:
    formats = {"9", "10"} | {
        entry.get("numFmtId", "")
        for entry in _elements(archive, "xl/styles.xml", "numFmts/{*}numFmt")
        if "%" in re.sub(r'"[^"]*"|\\.', "", entry.get("formatCode", ""))
    }
    styles = _elements(archive, "xl/styles.xml", "cellXfs/{*}xf")
    return [index for index, style in enumerate(styles) if style.get("numFmtId") in formats]


def _percent_cells(xml: bytes, styles: list[int]) -> list[tuple[int, int]]:
    wanted = b"|".join(b"%d" % style for style in styles)
    if not styles or not re.search(rb' s="(?:%s)"' % wanted, xml):
        return []
    pattern = rb'<c\b(?=[^<>]*\ss="(?:%s)")[^<>]*?%s[^<>]*(?<!/)>' % (wanted, _ADDRESS)
    return [(int(number), _position(letters)) for letters, number in re.findall(pattern, xml)]


def _merged_areas(xml: bytes) -> Iterator[Area]:
    pattern = rb'<mergeCell ref="([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})"'
    for found in re.finditer(pattern, xml):
        yield int(found[2]), _position(found[1]), int(found[4]), _position(found[3])


def _hidden_rows(xml: bytes) -> set[int]:
    pattern = rb'<row\b(?=[^<>]*\shidden="(?:1|true)")[^<>]*?\sr="(\d{1,7})"'
    return set(map(int, re.findall(pattern, xml)))


def _dense_rows(book: CalamineWorkbook, name: str) -> Iterator[list[Any]]:
    rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    rows.reverse()
    while rows:  # each raw row is freed as soon as it has been copied
        yield rows.pop()


def _streamed_rows(data: bytes, name: str, budget: Budget) -> Iterator[Iterable[Any]]:
    import openpyxl  # slow to import, and seldom needed

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    with closing(book):
        sheet = book[name]
        sheet.reset_dimensions()
        padding = 0
        for number, row in enumerate(sheet.iter_rows(values_only=True)):
            padding += len(row) + 1
            budget.check_cells(max(padding // 10, number))
            yield row


def _fill(
    sheet: Sheet,
    rows: Iterable[Iterable[Any]],
    mended: dict[tuple[int, int], str],
    percents: list[tuple[int, int]],
    budget: Budget,
) -> None:
    changes: dict[int, dict[int, str | None]] = {}
    for (number, position), text in (dict.fromkeys(percents) | mended).items():
        changes.setdefault(number, {})[position] = text

    def add(number: int, cells: list[Cell]) -> None:
        for position, text in changes.pop(number, {}).items():
            cells.extend([""] * (position + 1 - len(cells)))
            share = cells[position]
            cells[position] = text or (percent_cell(share) if isinstance(share, float) else share)
        sheet.add_row(number, cells, budget)

    for number, values in enumerate(rows, 1):
        if values or number in changes:
            add(number, list(map(as_cell, values)))
    for number in sorted(changes):
        add(number, [])

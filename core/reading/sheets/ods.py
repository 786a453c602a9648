"""OpenDocument spreadsheets, streamed, so that a repeated row or cell costs nothing until used."""

from datetime import date
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from ..limits import Budget
from .sheet import UNCALCULATED, Area, Cell, Sheet, as_cell, percent_cell
from .version import VERSION_PROPERTY, check_version

_TABLE, _OFFICE, _TEXT, _META, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}"
    for part in ("table", "office", "text", "meta", "style")
)
_RESULT_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def ods_sheets(archive: ZipFile, budget: Budget) -> list[Sheet]:
    version = _format_version(archive)
    sheets: list[Sheet] = []
    hidden_styles = set()
    areas: list[Area] = []
    number = 1
    with archive.open("content.xml") as content:
        for event, element in iterparse(content, ("start", "end")):
            if element.tag == f"{_TABLE}table":
                if event == "start":
                    budget.spend_sheet()
                    hidden = element.get(f"{_TABLE}style-name") in hidden_styles
                    name = element.get(f"{_TABLE}name", "")
                    sheets.append(Sheet(name, hidden=hidden, version=version))
                    areas, number = [], 1
                else:
                    sheets[-1].fill_merged(areas, budget)
                    element.clear()
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                number = _add_rows(sheets[-1], element, number, areas, budget)
                element.clear()
            elif event == "end" and element.tag == f"{_STYLE}style" and _hides(element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
    return sheets


def _format_version(archive: ZipFile) -> int:
    if "meta.xml" in archive.namelist():
        for entry in fromstring(archive.read("meta.xml")).iter(f"{_META}user-defined"):
            if entry.get(f"{_META}name") == VERSION_PROPERTY:
                return check_version(entry.text or "")
    return 0


def _hides(style: Element) -> bool:
    return any(part.get(f"{_TABLE}display") == "false" for part in style)


def _count(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", "1")), 1)


def _add_rows(sheet: Sheet, row: Element, number: int, areas: list[Area], budget: Budget) -> int:
    """Gives the number of the next row."""
    cells: list[Cell] = []
    position = 0
    for element in row:
        times = _count(element, "columns-repeated")
        if element.tag == f"{_TABLE}table-cell" and (value := _value(element)) != "":
            budget.check_cells(position + times)
            cells += [""] * (position - len(cells)) + [value] * times
            down, across = _count(element, "rows-spanned"), _count(element, "columns-spanned")
            if down * across > 1:
                areas.append((number, position, number + down - 1, position + across - 1))
        position += times
    times = _count(row, "rows-repeated")
    for repeat in range(number, number + times) if cells else ():
        sheet.add_row(repeat, cells.copy(), budget)
        if row.get(f"{_TABLE}visibility", "visible") != "visible":
            sheet.hidden_rows.add(repeat)
    return number + times


def _value(cell: Element) -> Cell:
    kind = cell.get(f"{_OFFICE}value-type")
    if cell.get(_RESULT_TYPE) != "error":
        if kind in ("float", "currency"):
            return as_cell(float(cell.attrib[f"{_OFFICE}value"]))
        if kind == "percentage":
            return percent_cell(float(cell.attrib[f"{_OFFICE}value"]))
        if kind == "date":
            return date.fromisoformat(cell.attrib[f"{_OFFICE}date-value"][:10])
        if kind == "boolean":
            return cell.attrib[f"{_OFFICE}boolean-value"].upper()
    paragraphs = cell.findall(f"{_TEXT}p")
    if not paragraphs and not kind and cell.get(f"{_TABLE}formula"):
        return UNCALCULATED
    return "\n".join(map(_text, paragraphs)).strip()


def _text(element: Element) -> str:
    spaces = " " * min(int(element.get(f"{_TEXT}c", "1")), 100)
    own = {f"{_TEXT}s": spaces, f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
    inner = "".join(_text(child) + (child.tail or "") for child in element)
    return own.get(element.tag, element.text or "") + inner

"""One result Table as a sheet: its title, notes, figures and chart."""

import math
from numbers import Real
from typing import Any

from ..text.numbers import Money, Percent
from ..text.table import Cell, Chart, Kind, Table
from .style import GREEN, Styles, money_pattern, write_header

WIDEST_COLUMN = 60  # characters
NARROWEST_NOTE = 90
WIDEST_UPRIGHT = 110  # still readable when shrunk to the width of an upright A4 page
CHARACTERS_UPRIGHT, CHARACTERS_SIDEWAYS = 88, 130  # across A4 at full size, with some to spare
LINE_HEIGHT = 15  # points
SERIES_COLOURS = (GREEN, "#E69F00", "#0072B2", "#CC79A7", "#56B4E9", "#D55E00")


def write_result(book: Any, sheet: Any, styles: Styles, table: Table) -> None:
    sheet.hide_gridlines(2)
    widths = _widths(table)
    for position, width in enumerate(widths):
        sheet.set_column(position, position, width)
    sheet.write_string(0, 0, str(table.title), styles.title)
    header = 2
    labels = [str(heading.label) for heading in table.headings]
    kinds = [heading.kind for heading in table.headings]
    write_header(sheet, styles, header, labels, [kind != "text" for kind in kinds])
    sheet.set_row(header, LINE_HEIGHT * _lines(labels, widths) + 6)
    for row, cells in enumerate(table.rows, header + 1):
        for position, (cell, kind) in enumerate(zip(cells, kinds, strict=False)):
            if figure := _figure(cell, kind, table.currency):
                sheet.write_number(row, position, figure[0], styles.pattern(figure[1], ruled=True))
            elif text := table.cell_text(cell, kind):
                sheet.write_string(row, position, text, styles.wrapped)
            else:
                sheet.write_blank(row, position, None, styles.wrapped)
    row = _write_notes(sheet, styles, table, header + len(table.rows) + 2, widths)
    _set_up_pages(sheet, table, header, max(sum(widths), NARROWEST_NOTE + 9))
    if table.chart and table.rows:
        chart = _chart(book, sheet.name, table, table.chart, header)
        if len(table.rows) <= 25 and sum(widths) > 50:
            sheet.insert_chart(row + 1, 0, chart)
        else:
            sheet.insert_chart(header + 1, len(widths) + 1, chart)
        if len(table.rows) <= 40:
            sheet.fit_to_pages(1, 1)


def _set_up_pages(sheet: Any, table: Table, header: int, width: int) -> None:
    upright = not table.chart and width <= WIDEST_UPRIGHT
    if upright:
        sheet.set_portrait()
    if table.page_by is not None:
        groups = [row[table.page_by] for row in table.rows]
        starts = [n for n in range(1, len(groups)) if groups[n] != groups[n - 1]]
        sheet.set_h_pagebreaks([header + 1 + n for n in starts])
        # Excel ignores page breaks while it fits a sheet to the page, so the scale is set here.
        across = CHARACTERS_UPRIGHT if upright else CHARACTERS_SIDEWAYS
        sheet.set_print_scale(max(10, min(100, 100 * across // width)))


def _figure(cell: Cell, kind: Kind, currency: str) -> tuple[float, str] | None:
    """A cell's number and number format, unless it is text."""
    if isinstance(cell, Money) and math.isfinite(cell.amount):
        return cell.amount, money_pattern(cell.currency, cell.amount, signed=cell.signed)
    if isinstance(cell, Percent):
        kind = "change" if cell.signed else "percent"
        cell = cell.points
    if not isinstance(cell, Real) or not math.isfinite(value := float(cell)):
        return None
    if kind == "money":
        return value, money_pattern(currency, value)
    decimals = "" if round(value, 2) == round(value) else ".0#"
    if kind == "change":
        return value / 100, f"+0{decimals}%;-0{decimals}%;0%"
    if kind == "percent":
        return value / 100, f"0{decimals}%"
    return value, f"#,##0{decimals}"


def _widths(table: Table) -> list[int]:
    widths = []
    for position, heading in enumerate(table.headings):
        sample = table.rows[:: 1 + len(table.rows) // 500]
        texts = [table.cell_text(_in_full(row[position]), heading.kind) for row in sample]
        longest = max(min(len(str(heading.label)), 20), *map(len, texts), 8)
        widths.append(min(longest + 4, WIDEST_COLUMN))
    return widths


def _in_full(cell: Cell) -> Cell:
    return Money(cell.amount, cell.currency, signed=True) if isinstance(cell, Money) else cell


def _lines(texts: list[str], widths: list[int]) -> int:
    needed = (len(text) / (width - 3) for text, width in zip(texts, widths, strict=True))
    return math.ceil(max(needed, default=1)) or 1


def _write_notes(sheet: Any, styles: Styles, table: Table, row: int, widths: list[int]) -> int:
    """Notes go below the figures, so that the frozen header stays short. Gives the next row."""
    spare = max(math.ceil((NARROWEST_NOTE - sum(widths)) / 9), 0 if len(widths) > 1 else 1)
    for note in map(str, table.notes):
        sheet.merge_range(row, 0, row, len(widths) + spare - 1, "", styles.note)
        sheet.write_string(row, 0, note, styles.note)
        sheet.set_row(row, LINE_HEIGHT * _lines([note], [sum(widths) + 9 * spare]) + 2)
        row += 1
    return row


def _chart(book: Any, sheet: str, table: Table, wanted: Chart, header: int) -> Any:
    def cells(position: int) -> list[object]:
        return [sheet, header + 1, position, header + len(table.rows), position]

    def axis(position: int, named: bool) -> dict[str, object]:
        kind = table.headings[position].kind
        patterns = {"money": money_pattern(table.currency, 0), "change": "+0%;-0%;0%"}
        return {
            "name": [sheet, header, position] if named else None,
            "num_format": patterns.get(kind, "0%" if kind == "percent" else "General"),
            "label_position": "low",
            "major_gridlines": {"visible": position != wanted.x, "line": {"color": "#E3E3E3"}},
        }

    chart = book.add_chart({"type": wanted.kind})
    for number, position in enumerate(wanted.y):
        colour = {"color": SERIES_COLOURS[number % len(SERIES_COLOURS)]}
        marker = {"type": "circle", "size": 6, "fill": colour, "border": colour}
        looks: dict[str, dict[str, object]] = {
            "line": {"line": colour, "marker": marker},
            "scatter": {"marker": marker},
        }
        chart.add_series(
            {
                "name": [sheet, header, position],
                "categories": cells(wanted.x),
                "values": cells(position),
                **looks.get(wanted.kind, {"fill": colour, "gap": 60}),
            }
        )
    across, up = axis(wanted.x, True), axis(wanted.y[0], len(wanted.y) == 1)
    if wanted.kind == "bar":  # XlsxWriter's x axis is the horizontal one
        across, up = up, {**across, "reverse": True}
    chart.set_x_axis(across)
    chart.set_y_axis(up)
    chart.set_title({"name": [sheet, 0, 0], "name_font": {"size": 12}})
    chart.set_legend({"position": "bottom"} if len(wanted.y) > 1 else {"none": True})
    chart.set_size({"width": 760, "height": 380})
    return chart

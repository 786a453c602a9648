"""The look that all exported sheets share."""

import re
from collections.abc import Sequence
from typing import Any

from ..text.numbers import currency_symbol

GREEN = "#1F5C45"
LONGEST_SHEET_NAME = 31
_LEFT = {"align": "left", "indent": 1}  # or text would touch the figure before it
_RULED = {"bottom": 1, "bottom_color": "#C8CEC9"}  # on paper, a line leads the eye along its row


class Styles:
    """Cell formats, each made once."""

    def __init__(self, book: Any, business: str) -> None:
        self._book = book
        self._business = " ".join(business.split())[:60].replace("&", "&&")  # & starts a code
        self._formats: dict[tuple[str, bool], Any] = {}
        self.text = book.add_format({"num_format": "@", "valign": "top", **_LEFT})
        self.wrapped = book.add_format({"text_wrap": True, "valign": "top", **_LEFT, **_RULED})
        self.title = book.add_format({"bold": True, "font_size": 14, "font_color": GREEN})
        self.note = book.add_format({"text_wrap": True, "valign": "top", "font_color": "#555555"})
        header = {"bold": True, "font_color": "white", "bg_color": GREEN, "text_wrap": True}
        self.headers = [
            book.add_format({**header, "valign": "vcenter", "align": side, "indent": 1})
            for side in ("left", "right")
        ]

    def new_sheet(self, name: str) -> Any:
        sheet = self._book.add_worksheet(name)
        sheet.set_paper(9)  # A4
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(left=0.5, right=0.5, top=0.6, bottom=0.75)
        sheet.set_footer(f"&L {self._business}&C&A&R&D    &P / &N")
        return sheet

    def pattern(self, pattern: str, *, ruled: bool = False) -> Any:
        if (pattern, ruled) not in self._formats:
            look = {"num_format": pattern, "valign": "top", "align": "right", "indent": 1}
            self._formats[pattern, ruled] = self._book.add_format(look | (_RULED if ruled else {}))
        return self._formats[pattern, ruled]

    def money(self, currency: str, amount: float, *, signed: bool = False) -> Any:
        return self.pattern(money_pattern(currency, amount, signed=signed))


def money_pattern(currency: str, amount: float, *, signed: bool = False) -> str:
    symbol = re.sub(r'["\\;\x00-\x1f]', "", currency_symbol(currency))[:8]
    whole = round(amount, 2) == round(amount) or (symbol == "Rp" and abs(amount) >= 1000)
    digits = f'"{symbol} "#,##0' + ("" if whole else ".00")
    return f"+{digits};-{digits};{digits}" if signed else digits


def write_header(
    sheet: Any,
    styles: Styles,
    row: int,
    labels: Sequence[str],
    numeric: Sequence[bool],
) -> None:
    for position, (label, right) in enumerate(zip(labels, numeric, strict=True)):
        sheet.write_string(row, position, label, styles.headers[right])
    sheet.freeze_panes(row + 1, 0)
    sheet.repeat_rows(0, row)


def sheet_name(title: str, taken: set[str]) -> str:
    """A name that Excel allows and no other sheet has. It is added to `taken`."""
    name = " ".join(re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", title).split()) or "-"
    number = 1
    while True:
        ending = f" ({number})" if number > 1 else ""
        room = LONGEST_SHEET_NAME - len(ending)
        free = (name if len(name) <= room else name[: room - 1].rstrip() + "…") + ending
        if free.lower() not in taken and free.lower() != "history":  # Excel reserves "History"
            taken.add(free.lower())
            return free
        number += 1

"""Files as people save them, and short ways to read them."""

import io
from datetime import date
from functools import cache

import xlsxwriter

from core.reading.network_reader import read_network, read_network_files
from core.reading.sheets.opening import Upload, uploads_at
from core.reading.tables.demand import read_demand
from tests.support.networks import ROOT, cilegon

FIXTURES = ROOT / "tests" / "fixtures"


def upload(content, name="file.csv"):
    """In text, " / " separates lines."""
    if isinstance(content, str):
        content = content.replace(" / ", "\n").encode()
    return Upload(name, content)


def workbook(draw=None, **sheets):
    """Each sheet is a list of rows. `draw(book)` may add more."""
    file = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False}
    with xlsxwriter.Workbook(file, options) as book:
        day = book.add_format({"num_format": "dd/mm/yyyy"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                for position, cell in enumerate(row):
                    sheet.write(number, position, cell, day if isinstance(cell, date) else None)
        if draw:
            draw(book)
    return file.getvalue()


def demand_reading(content, answers=None, network=None):
    return read_demand(network or cilegon(), [upload(content)], answers)


def demand_of(content, answers=None, network=None):
    """Only the demand that differs from the network's."""
    before = {customer.id: customer.demand for customer in (network or cilegon()).customers}
    after = demand_reading(content, answers, network).result().customers
    return {c.id: c.demand for c in after if before.get(c.id) != c.demand}


def cilegon_with(answers=None, **tables):
    """The Cilegon files, with some replaced, added or (None) left out."""
    kept = [u for u in uploads_at(ROOT / "data" / "cilegon") if u.name[:-4] not in tables]
    added = [upload(text, f"{name}.csv") for name, text in tables.items() if text is not None]
    return read_network_files(kept + added, answers)


def asked(reading):
    assert reading.network is None and not reading.faults, said(reading)
    return {question.key: list(question.options) for question in reading.open_questions}


def said(reading):
    return "\n".join(map(str, [*reading.faults, *reading.notes, *reading.cautions]))


def refusal(reading):
    assert reading.network is None and reading.faults, (reading.open_questions, said(reading))
    return "\n".join(map(str, reading.faults))


@cache
def snacks():
    return read_network("serang-snacks")

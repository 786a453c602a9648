"""Kinds of file, encodings, and the limits."""

import io
import re
import tracemalloc
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from core.reading import limits
from core.reading.network_reader import read_network_files
from core.reading.reading import Reading
from core.reading.sheets.opening import open_sheets
from tests.reading.making import (
    FIXTURES,
    cilegon_with,
    demand_of,
    demand_reading,
    refusal,
    said,
    upload,
    workbook,
)

PLAIN = {"C1": 70, "C2": 120}
ROWS = [["Toko", "Qty"], ["C1", 70], ["C2", 120]]
TEXT = "Toko;Qty;Catatan\nC1;70;café\nC2;120;\n"


def edited(data, part, change):
    file = io.BytesIO()
    with ZipFile(io.BytesIO(data)) as old, ZipFile(file, "w", ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name.endswith(part) else old.read(name))
    return file.getvalue()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize(
    ("separator", "end"), [(";", "\r\n"), (",", "\r"), ("\t", "\n"), ("|", "\n")]
)
def test_any_usual_encoding_and_separator(encoding, separator, end):
    data = TEXT.replace(";", separator).replace("\n", end).encode(encoding)
    (sheet,) = open_sheets([upload(data)], Reading())
    assert sheet.rows == [["Toko", "Qty", "Catatan"], ["C1", "70", "café"], ["C2", "120", ""]]


def test_a_code_page_that_cannot_be_told_is_asked_with_samples():
    data = TEXT.replace("café", "Магазин").encode("cp1251")
    (question,) = demand_reading(data).open_questions
    assert question.options["cp1251"] == "C1;70;Магазин"
    assert demand_of(data, {question.key: "cp1251"}) == PLAIN


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_workbooks_saved_by_libreoffice_keep_what_a_blank_would_hide(kind):
    data = (FIXTURES / f"saved.{kind}").read_bytes()
    sheets = {sheet.name: sheet for sheet in open_sheets([upload(data)], Reading())}
    assert [sheets["Odd"].rows[0][position] for position in (0, 1, 3)] == ["#DIV/0!", "10%", "a  b"]
    assert sheets["Odd"].hidden and not sheets["Orders"].hidden
    reading = demand_reading(data, {"period": "2026-12", "period.part": "whole"})
    assert [customer.demand for customer in reading.result().customers[:2]] == [70, 120]
    assert "1 row is hidden" in said(reading)


def test_an_error_in_an_optional_cell_is_not_a_blank():
    def broken(book):
        book.worksheets()[0].write_formula("C2", "=X1", None, "#REF!")
        book.worksheets()[0].write_formula("C3", "=100*2")

    rows = [["id", "investment", "capacity"], ["P1", 5], ["P2", 5]]
    faults = refusal(cilegon_with(dcs=workbook(broken, dcs=rows), inbound=None, outbound=None))
    assert "row 2, column capacity: The spreadsheet shows the error #REF!" in faults
    assert "row 3, column capacity: This formula has no stored result" in faults


@pytest.mark.parametrize("cell", ["A1048576", "K1048576", "XFD1048576", "XFD2"])
def test_a_stray_cell_far_away_is_an_ordinary_file(cell):
    assert demand_of(workbook(lambda book: book.worksheets()[0].write(cell, "x"), S=ROWS)) == PLAIN


def test_sheet_xml_as_other_programs_write_it():
    def prefixed(xml):
        return re.sub(rb"<(/?)(?=[a-z])", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")

    for change in (prefixed, lambda xml: re.sub(rb' r="\w+"', b"", xml)):
        assert demand_of(edited(workbook(S=ROWS), "sheet1.xml", change)) == PLAIN


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "file is empty"),
        (b" \n,,\n", "file is empty"),
        (b"%PDF-1.7\n", "not a spreadsheet"),
        (b"\x89PNG\r\n\x1a\n\x00\x01\x02\x03" * 9, "not a spreadsheet"),
        (b"<?xml version='1.0'?><Workbook/>", "not a spreadsheet"),
        (workbook(S=ROWS)[:900], "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (bytes(21 * 2**20), "over the limit of 20 MB"),
        (b"," * 19 * 2**20, "more than 3,000,000 cells"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_says_why(data, words):
    assert re.match(f"file.csv: .*{words}", refusal(demand_reading(data)))


def test_too_many_rows_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 1000)
    assert "more than 1,000 rows" in refusal(demand_reading(b"a,1\n" * 2000))


def refused_within(data, megabytes):
    tracemalloc.start()
    try:
        reading = demand_reading(data)
        assert tracemalloc.get_traced_memory()[1] < megabytes * 2**20
    finally:
        tracemalloc.stop()
    return refusal(reading)


def test_an_archive_that_unpacks_too_far_is_refused_unopened(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_MB", 10)
    data = edited(workbook(S=ROWS), "sheet1.xml", lambda xml: xml + b" " * 11 * 2**20)
    assert "Unpacked, the file is over the limit" in refused_within(data, 1)


def test_repeated_ods_cells_are_counted_before_they_are_made():
    cell = b'<table:table-cell table:number-columns-repeated="999999999" office:value-type="float" '
    row = b"<table:table-row>" + cell + b'office:value="1"/></table:table-row></table:table>'
    ods = (FIXTURES / "saved.ods").read_bytes()
    data = edited(ods, "content.xml", lambda xml: xml.replace(b"</table:table>", row, 1))
    assert "more than 3,000,000 cells" in refused_within(data, 5)


def test_a_network_past_its_limits_is_refused():
    dcs = "id,investment / " + " / ".join(f"D{number},1" for number in range(501))
    assert "501 rows is over the limit of 500" in refusal(
        cilegon_with(dcs=dcs, inbound=None, outbound=None)
    )


def test_a_workbook_from_a_newer_version_says_so():
    ours = (FIXTURES / "version-1.xlsx").read_bytes()
    newer = edited(ours, "custom.xml", lambda xml: xml.replace(b">1<", b">99<"))
    assert "from a newer Lumbung" in refusal(read_network_files([upload(newer)]))

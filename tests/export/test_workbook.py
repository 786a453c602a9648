import io
from dataclasses import replace
from zipfile import ZipFile

import openpyxl
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from core.export import input_sheets
from core.export import workbook as writer
from core.export.input_sheets import ONLY_WHEN_IN_USE
from core.export.workbook import write_workbook
from core.network.build import build_network
from core.network.changes import with_demand
from core.network.columns import SETTINGS, TABLE_TITLES, TABLES
from core.network.tables import to_tables
from core.reading.network_reader import read_network, read_network_files, read_table
from core.reading.sheets.version import migrated
from core.text.language import speaking
from core.text.messages import msg
from core.text.numbers import Money
from core.text.table import Chart, Heading, Table
from tests.reading.making import FIXTURES, upload
from tests.store.version_one import full_network
from tests.store.version_two import format_2_network
from tests.support.strategies import small_networks

AWKWARD = ["=1+1", "<b>x</b>", "[a](b)", "O'Neil", "`${x}`", "{{x}}", "NA", "007", "7", "1.250"]
AWKWARD += ["Total", "Jumlah", "-", "TRUE", "id", "*) x", "Catatan", "Des 2026", "a  b", "é", "E"]
AWKWARD += ["e", "@x", "+62", "http://a.b", "商店", "skip", "dc", "Kec. A", "A", "1e5"]


def read_back(data):
    return read_network_files([upload(data, "book.xlsx")]).result()


def opened(data):
    return openpyxl.load_workbook(io.BytesIO(data))


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


@st.composite
def awkward_networks(draw):
    tables = to_tables(draw(small_networks()))
    for table, end in (("plants", "plant"), ("dcs", "dc"), ("customers", "customer")):
        old = tables[table]["id"]
        words = st.lists(
            st.sampled_from(AWKWARD), min_size=len(old), max_size=len(old), unique=True
        )
        ids = dict(zip(old, draw(words), strict=True))
        tables[table] = tables[table].assign(id=old.map(ids), name=draw(words))
        for leg in ("inbound", "outbound"):
            if end in tables[leg]:
                tables[leg][end] = tables[leg][end].map(ids)
    tables["customers"]["demand"] *= draw(st.integers(1, 10**7)) / 1000
    tables["settings"].loc[1, "value"] = draw(st.sampled_from(AWKWARD))
    return build_network(tables)


@settings(max_examples=12, phases=[Phase.generate])
@given(awkward_networks(), st.integers(0, 999))
def test_a_workbook_loses_nothing_when_it_is_read_edited_and_read_again(network, demand):
    # openpyxl, which stands in for Excel here, saves fewer digits than a float has.
    network = with_demand(network, {c.id: round(c.demand, 3) for c in network.customers})
    data = write_workbook(network)
    assert read_back(data) == network
    with speaking("id"):
        assert read_back(write_workbook(network)) == network
    book = opened(data)
    book["customers"]["C2"] = demand
    for cell in (cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"):
        cell.data_type = "s"  # openpyxl, unlike Excel, would save the text "=1+1" as a formula
    assert read_back(saved(book)) == with_demand(network, {network.customers[0].id: demand})


def test_the_version_1_workbook_opens_whole():
    assert read_network(FIXTURES / "version-1.xlsx") == full_network()


@pytest.mark.parametrize("name", ["version-2.xlsx", "version-2.id.xlsx"])
def test_the_version_2_workbooks_open_whole(name):
    assert read_network(FIXTURES / name) == format_2_network()


@pytest.fixture(params=["en", "id"])
def language(request):
    with speaking(request.param):
        yield request.param


@pytest.mark.parametrize("make", [full_network, format_2_network, lambda: build_network({})])
def test_every_table_comes_back_in_either_language(make, language):
    assert read_back(write_workbook(make())) == make()


@pytest.mark.parametrize("make", [full_network, format_2_network])
def test_many_distances_are_written_as_a_matrix_and_come_back(monkeypatch, make, language):
    monkeypatch.setattr(input_sheets, "LONGEST_LANE_LIST", 2)
    data = write_workbook(make())
    assert any(name.endswith(("_km", "(km)")) for name in opened(data).sheetnames)
    assert read_back(data) == make()
    assert read_table(make(), "outbound", [upload(data)]).result() == make()


def test_an_indonesian_workbook_has_none_of_the_fixed_english_names():
    columns = [*SETTINGS.values(), *(c for table in TABLES.values() for c in table.values())]
    fixed = {*TABLES, *(c.name for c in columns), *(w for c in columns for w in c.choices or ())}
    with speaking("id"):
        book = opened(write_workbook(format_2_network()))
    words = {cell for sheet in book for row in sheet.values for cell in row}
    lists = [rule.formula1 for sheet in book for rule in sheet.data_validations.dataValidation]
    words |= {word for text in lists if text for word in text.strip('"').split(",")}
    assert {"Gudang", "Ya", "Investasi"} <= words
    assert fixed.isdisjoint(words | set(book.sheetnames))
    assert len(book.sheetnames) == len(TABLES)


def test_result_sheets_named_like_tables_are_not_taken_for_them(cilegon, language):
    headings = (Heading("id"), Heading("investment", "money"), Heading("demand", "number"))
    titles = [*TABLE_TITLES.values(), *TABLES, "Plan - fleet", "DC to customer (km)"]
    results = [Table(title, headings, (("P1", 1, 1),)) for title in titles * 2]
    assert read_back(write_workbook(cilegon, results)) == cilegon


def test_a_1_typed_beside_deliveries_per_month_is_not_migrated_away():
    lanes = {"outbound": pd.DataFrame({"shipments": [1.0, 4.0]})}
    settings = {"settings": pd.DataFrame({"setting": ["deliveries_per_month"], "value": [4]})}
    kept = [
        migrated(frames, version)["outbound"]["shipments"].count()
        for frames, version in ((lanes, 1), (lanes, 2), (lanes, 0), (lanes | settings, 1))
    ]
    assert kept == [1, 2, 2, 2]


def test_a_long_list_prints_upright_with_its_title_on_every_page(cilegon):
    table = Table(msg("Stop"), (Heading("Shop"), Heading("kg", "number")), (("a", None),) * 99)
    sheet = opened(write_workbook(cilegon, [table]))["Stop"]
    assert (sheet.page_setup.orientation, sheet.print_title_rows) == ("portrait", "$1:$3")
    assert (sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight) == (True, 0)
    assert sheet["B50"].border.bottom.style == "thin"


def test_each_round_prints_on_a_page_of_its_own(cilegon):
    table = Table(msg("Stop"), (Heading("Round"),), tuple(zip("aabbbc", strict=True)), page_by=0)
    sheet = opened(write_workbook(cilegon, [table]))["Stop"]
    assert [sheet.cell(end.id + 1, 1).value for end in sheet.row_breaks.brk] == ["b", "c"]
    assert sheet.page_setup.scale < 100


def test_the_demand_template_of_a_business_with_products_is_read_back(language):
    network = read_network("serang-snacks")
    book = opened(writer.demand_template(network))
    book.active["C2"] = 777
    expected = network.product_demand.copy()
    expected[0, 0] = 777
    after = read_table(network, "demand", [upload(saved(book), "book.xlsx")]).result()
    assert after.product_demand.tolist() == expected.tolist()


def test_rows_that_an_owner_adds_in_excel_are_understood(cilegon):
    book = opened(write_workbook(cilegon))
    for column, cell in enumerate(["C7", "Anyer", "40 unit"], 1):
        book["customers"].cell(8, column, cell)
    for column, cell in enumerate(["Total", None, 523], 1):
        book["customers"].cell(9, column, cell)
    customers = read_back(saved(book)).customers
    assert (customers[:6], customers[6].demand, len(customers)) == (cilegon.customers, 40, 7)


def test_results_are_real_numbers_with_formats_and_a_native_chart(cilegon):
    table = Table(
        msg("Change"),
        (Heading("=A1"), Heading("Change", "change"), Heading("Cost", "money")),
        (("=1+1", 5, 441_076_050), ("b", -2.5, Money(3.5, "USD"))),
        chart=Chart("line", 1, (2,)),
    )
    data = write_workbook(cilegon, [table])
    book = opened(data)
    sheet = book["Change"]
    assert book.sheetnames == ["Change", *(t for t in TABLES if t not in ONLY_WHEN_IN_USE)]
    assert [(cell.value, cell.data_type) for cell in sheet[4]] == [
        ("=1+1", "s"),
        (0.05, "n"),
        (441_076_050, "n"),
    ]
    assert [sheet[cell].number_format for cell in ("C4", "C5")] == ['"Rp "#,##0', '"USD "#,##0.00']
    assert sheet.column_dimensions["C"].width > len("Rp 441,076,050")
    assert (sheet.freeze_panes, book["dcs"].freeze_panes) == ("A4", "A2")
    assert b"Change!$C$4:$C$5" in ZipFile(io.BytesIO(data)).read("xl/charts/chart1.xml")


def test_no_name_becomes_a_formula_or_a_link(cilegon):
    names = zip(cilegon.customers, ["=1+1", "{=A1}", "http://a.b", "@x", "+1", "-1"], strict=True)
    network = replace(cilegon, customers=tuple(replace(c, name=name) for c, name in names))
    for data in (write_workbook(network), writer.demand_template(network)):
        with ZipFile(io.BytesIO(data)) as archive:
            sheets = [archive.read(name) for name in archive.namelist() if "worksheets/" in name]
        assert sheets and not any(
            b"<f" in xml.split(b"</sheetData>")[0] or b"<hyperlink" in xml for xml in sheets
        )

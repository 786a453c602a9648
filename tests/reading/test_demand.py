import json
import re
from datetime import date

import pytest

from core.cli.main import main
from core.export.workbook import demand_template, write_workbook
from core.network.changes import with_demand
from core.reading.sheets.opening import uploads_at
from core.reading.tables.demand import read_demand
from tests.reading.making import (
    FIXTURES,
    asked,
    demand_of,
    demand_reading,
    refusal,
    said,
    upload,
    workbook,
)
from tests.support.networks import ROOT, make_network

SHEETS = FIXTURES / "sheets"
CASES = json.loads((SHEETS / "expected.json").read_text())
PLAIN = {"C1": 70, "C2": 120}
DECEMBER = {"period": "2026-12"}


@pytest.mark.parametrize("case", CASES, ids=lambda case: " ".join([case["file"], *case["args"]]))
def test_the_command_reads_each_example_sheet(case, capsys):
    status = main(["read-demand", "cilegon", str(SHEETS / case["file"]), "--json", *case["args"]])
    output = json.loads(capsys.readouterr().out)
    if status and case.get("or_asks"):  # the plain answer is the first that the message offers
        plain = re.search(r'--answer "?([^"\[]+?)"? \[', output["errors"][0])[1]
        command = ["read-demand", "cilegon", str(SHEETS / case["file"]), "--json", *case["args"]]
        status = main([*command, "--answer", plain])
        output = json.loads(capsys.readouterr().out)
    if "demand" in case:
        assert (status, output["demand"]) == (0, case["demand"])
    else:
        assert status == 2
        assert [
            word for word in case["refused_naming"] if word not in " ".join(output["errors"])
        ] == []


def test_the_command_takes_the_answer_that_its_message_offers(capsys):
    command = ["read-demand", "cilegon", str(SHEETS / "misspelt.csv")]
    assert main(command) == 2
    assert "--answer customer:Ciaknde=C3" in capsys.readouterr().err
    assert main([*command, "--answer", "customer:Ciaknde=C3", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["demand"]["C3"] == 190


@pytest.mark.parametrize(
    "text",
    [
        "C1\t70 / C2\t120",
        "1\tKragilan\t70 / 2\tBalaraja\t120",
        "Kragilan 70 / Balaraja: 120 pcs",
        "1. Kragilan 70 / 2. Balaraja 120",
        'Toko;Qty / ="C1";="70" / C2;120*',
        "Rencana Januari Tahun 2027 / Toko;Qty / C1;70 / C2;120",
        "Toko      Jumlah / Kragilan  70 / Balaraja  120",
        "| Toko | Qty | / |---|---| / | Kragilan | 70 | / | Balaraja | 120 |",
        "Kragilan\tBalaraja / 70\t120",
        "Total,Balaraja,Kragilan,Lokasi / 190,120,70,Permintaan",
        "Lokasi,Kragilan,Balaraja,Remarks / Permintaan,70,120,checked",
        "CustomerID,OrderQty / c-1,70 / c-2,120",
        "Kode,Nama,Qty / C1,Kragilan,70 / ,Balaraja,120",
        "Pelanggan:;Semua / Cabang;Serang / No;Pelanggan;Qty / 1;C1;70 / 2;C2;120",
        "Pelanggan;Permintaan / (1);(2) / C1;70 / C2;120",
        "Pelanggan;Permintaan / ;(unit) / C1;70 / C2;120",
        "Toko;Kota;Qty / Kragilan;Cikande;70 / Balaraja;Cikande;120",
        "Toko;Qty;Harga;Jumlah / C1;70;1000;70000 / C2;120;1000;120000",
        "Toko;Penjualan (Rp);Penjualan (unit) / C1;700000;70 / C2;900000;120",
        "Toko;No Order;Jumlah / C1;5001;70 / C2;5002;120",
        "Toko;Emping;Keripik;Total / C1;30;40;70 / C2;100;20;120",
        "Toko;Qty / C1;30 / C1;40 / Total Kragilan;70 / C2;120 / Balaraja Total;120",
        "Toko;Barang;Qty / C1;A;30 / C1;B;40 / C1;Subtotal;70 / C2;A;120 / C2;Subtotal;120",
        "Toko;Qty / C1;70 / C2;120 / ;190",
        "Toko;Qty / TOTAL;190 / C1;70 / C2;120",
        "Toko;Qty / C1;70 / C2;120 / Rata-rata;95",
        "Toko;Qty / Wilayah Barat; / C1;70 / Toko;Qty / C2;120",
        "Toko;Qty / C1;70 / C2;120 / ; / Mengetahui;Dibuat oleh / Pimpinan;Admin",
        "Toko,Qty / C1,70 / C2,120 / Catatan: perkiraan, belum final",
        "Toko;Permintaan (ribu unit) / C1;0,07 / C2;0,12",
        "Toko;Permintaan per tahun / C1;840 / C2;1440",
        "Toko;Qty (botol 1000 ml) / C1;70 / C2;120",
        "<table><tr><th>Toko<th>Qty<tr><td rowspan=2>C1<td>30<tr><td>40<tr><td>C2<td>120</table>",
    ],
)
def test_an_ordinary_sheet_reads_like_a_clean_one(text):
    assert demand_of(text) == PLAIN


@pytest.mark.parametrize(
    "text",
    [
        "Toko;2026-11;2026-12 / C1;1;70 / C2;2;120",
        "Toko;Nov-26;Dec-26 / C1;1;70 / C2;2;120",
        "Toko;11/2026;12/2026 / C1;1;70 / C2;2;120",
        "Toko;11/1/2026;12/1/2026 / C1;1;70 / C2;2;120",
        "Toko;Nopember;Desember / C1;1;70 / C2;2;120",
        "Toko;Qty Nov 2026;Qty Des 2026;Total Nov-Des / C1;1;70;71 / C2;2;120;122",
        "Toko;Nov 2026;Des 2026 / C1;rusak;70 / C2;;120",
        "Toko;2025;;2026; / ;Nov;Des;Nov;Des / C1;1;2;3;70 / C2;1;2;3;120",
        "Toko;Nov 2026;;Des 2026; / ;Qty;Rp;Qty;Rp / C1;1;500;70;900 / C2;2;500;120;900",
        "Bulan;Kragilan;Balaraja / Nov 2026;1;2 / Des 2026;70;120 / Total;71;122",
        "Tahun;Bulan;Toko;Qty / 2025;12;C1;5 / 2026;12;C1;70 / 2026;12;C2;120",
        "Date,Customer,Qty / 12/17/2026,C1,70 / 12/02/2026,C2,120 / 02/12/2026,C2,5",
        "Date,Customer,Qty / 2026-12-01T08:30:00,C1,70 / 2026-12-31 23:59,C2,120 / 2027-01-01,C2,5",
        "Tgl;Toko;Qty / 3 Des 2026;C1;70 / 04-Dec-26;C2;120 / 12 Nov 2026;C2;5",
        "Tgl;Toko;Qty / 46360;C1;70 / 20261205;C2;120 / 46330;C2;5",
        "Tgl;Toko;Qty / 17/12/2026;C1;70 / 17/12/2026;C2;120 / 17/11/2026;Toko Lama;5",
        "November 2026 / Toko;Qty / C1;1 / C2;2 / Desember 2026 / Toko;Qty / C1;70 / C2;120",
        workbook(S=[["Toko", date(2026, 11, 1), date(2026, 12, 1)], ["C1", 1, 70], ["C2", 2, 120]]),
        workbook(
            **{
                "Nov 2026": [["Toko", "Qty"], ["C1", 1], ["C2", 2]],
                "Des 2026": [["Toko", "Qty"], ["C1", 70], ["C2", 120]],
            }
        ),
    ],
    ids=lambda text: text if isinstance(text, str) else "workbook",
)
def test_several_months_are_asked_about_and_one_is_taken(text):
    assert list(asked(demand_reading(text))) == ["period"]
    assert demand_of(text, DECEMBER) == PLAIN


@pytest.mark.parametrize(
    ("text", "key", "answer", "demand"),
    [
        ("Toko;Target;Forecast;Order / C1;1;70;3", "demand.quantity", "C", {"C1": 70}),
        ("Toko;Permintaan;Permintaan baru / C1;1;70", "demand.quantity", "C", {"C1": 70}),
        ("Toko;M1;M2;Total / C1;1;70;71", "demand.quantity", "C", {"C1": 70}),
        ("Toko;Mei;Budi;Total / C1;30;40;70", "demand.quantity", "D", {"C1": 70}),
        ("Toko;Jumlah Karyawan / C1;70", "demand.quantity", "B", {"C1": 70}),
        ("Toko;Kenaikan permintaan / C1;70", "demand.quantity", "B", {"C1": 70}),
        ("Toko;Permintaan Okt-Des 2026 / C1;210", "demand.quantity.months", "3", {"C1": 70}),
        ("Toko;Permintaan 3 bulan / C1;210", "demand.quantity.months", "3", {"C1": 70}),
        ("1/10/2026 s/d 31/12/2026 / Toko;Qty / C1;210", "demand.quantity.months", "3", {"C1": 70}),
        ("Laporan Tahun 2026 / Toko;Qty / C1;840", "demand.quantity.months", "12", {"C1": 70}),
        ("Toko;Harga / C1;70", "demand.quantity", "B", {"C1": 70}),
        ("Toko;Byk;Harga;Total / C1;70;10;700", "demand.quantity", "B", {"C1": 70}),
        ("C1\t1\t70 / C2\t5\t120", "demand.quantity", "C", PLAIN),
        ("Toko;Qty / C1;60-80", "demand.quantity.B2", "middle", {"C1": 70}),
        ("Toko;Qty / C1; / C2;120", "demand.empty", "zero", {"C1": 0, "C2": 120}),
        ("Toko;Qty / C1; / C2;120", "demand.empty", "skip", {"C2": 120}),
        ("Toko;Qty / C1;30 / ;40 / C2;120", "demand.unnamed", "above", PLAIN),
        ("Toko;Qty / C1;70 dus / C2;120 pcs", "demand.quantity.units", "same", PLAIN),
        ("Toko;Qty / C1;70 lusin / C2;120", "demand.quantity.units", "same", PLAIN),
        ("Toko;Qty;Satuan / C1;70;dus / C2;120;pcs", "demand.units", "same", PLAIN),
        ("Toko;Qty per hari / C1;2", "demand.quantity.days", "26", {"C1": 52}),
        ("Penjualan tahunan / Toko;Qty / C1;840", "demand.quantity.per", "year", {"C1": 70}),
        ("Toko;Qty / C1;0,07 / *) dalam ribuan", "demand.quantity.scale", "yes", {"C1": 70}),
        ("Toko;Qty / C1;30 / Toko;Qty / C1;40", "demand.rowsC", "add", {"C1": 70}),
        ("Tahun;Toko;Qty / 2025;C1;30 / 2026;C1;40", "demand.rowsA", "add", {"C1": 70}),
        ("Tgl;Toko;Qty / 02/12/2026;C1;70", "demand.dates", "day-first", {"C1": 70}),
        (
            "Tgl;Toko;Qty / 2026-12-01;C1;75 / 2026-12-02;C1;-5",
            "demand.negative",
            "subtract",
            {"C1": 70},
        ),
        ("Toko;Qty / C1 Balaraja;120", "customer:C1 Balaraja", "C2", {"C2": 120}),
        ("Kode;Nama;Qty / C1;Balaraja;120", "customer:C1 Balaraja", "C2", {"C2": 120}),
        ("Toko;Qty / C1;70 / C11;5", "customer:C11", "skip", {"C1": 70}),
        ("Toko;Qty / C1;70 / C2;120 / Total Buah;9", "demand.row4", "total", PLAIN),
    ],
)
def test_a_doubt_is_a_question(text, key, answer, demand):
    assert answer in asked(demand_reading(text))[key]
    assert demand_of(text, {key: answer}) == demand


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("customer,demand / C1,70 / C2,115,5", "row 3: This row has more cells"),
        ("customer,demand,note / C1,70,a / C2,1,250,b", "row 3: This row has more cells"),
        ("customer,demand / C1,1,250 / C2,2,500", "row 2: This row has more cells"),
        ("customer,demand / C1,Rp 70.000", '"Rp 70.000" is not a number'),
        ("customer,demand / C1,70 / #N/A,5", "error #N/A"),
        ("customer,demand / C1,1e30", "far too large"),
        ('customer,demand / "C1,70 / C2,120', "row 2: A quotation mark"),
        ("customer,demand", "no rows under the header"),
        ("customer / C1 / C2", "no column of quantities"),
        (
            "Tgl;Toko;Qty / 17/12/2026;C1;70 / 31/11/2026;C2;5",
            'row 3, column Tgl: "31/11/2026" is not',
        ),
        ("Toko;Des;Des / C1;1;2", "Two columns have this header"),
        ("Toko;C1;C2 / Qty;70;banyak", 'row 2, column C: "banyak"'),
    ],
)
def test_a_fault_names_its_place(text, words):
    assert words in refusal(demand_reading(text))


def test_the_notes_say_what_was_added_up_and_who_was_absent():
    notes = said(demand_reading((SHEETS / "partial.csv").read_bytes()))
    assert "added up: Cikande (C3) × 2" in notes
    assert "keep their demand: Kragilan (C1), Balaraja (C2), Binuang (C4) and Cipait (C6)" in notes


def test_a_total_that_does_not_add_up_is_pointed_out():
    assert "total differs" in said(demand_reading("Toko;Qty / C1;70 / C2;120 / Total;290"))
    assert "total differs" not in said(demand_reading("Toko;Qty / C1;70 / C2;120 / Total;190"))


def test_months_without_orders_count_as_nothing_sold():
    text = "Tgl;Toko;Qty / 2026-11-05;C1;40 / 2026-12-05;C2;120"
    assert demand_of(text, DECEMBER) == {"C1": 0, "C2": 120}
    assert demand_of(text, {"period": "mean"}) == {"C1": 20, "C2": 60}
    assert demand_of(text, {"period": "all"}) == {"C1": 40, "C2": 120}


def test_a_month_that_the_file_lacks_is_not_replaced_by_another():
    reading = demand_reading("Toko;Nov 2026 / C1;70", DECEMBER)
    assert "no figures for 2026-12" in str(reading.open_questions[0].text)


def test_dates_that_a_spreadsheet_swapped_are_noticed():
    rows = [["Tgl", "Toko", "Qty"], [date(2026, 2, 12), "C1", 70], ["17/12/2026", "C2", 120]]
    assert "demand.swapped" in asked(demand_reading(workbook(S=rows)))
    assert demand_of(workbook(S=rows), {"demand.swapped": "swapped"}) == PLAIN


def test_merged_cells_name_every_row_but_count_once():
    def merge(book):
        sheet = book.worksheets()[0]
        sheet.merge_range("A2:A3", "C1")
        sheet.merge_range("A4:A5", "C2")
        sheet.merge_range("C4:C5", 120)

    rows = [["Toko", "Barang", "Qty"], [None, "a", 30], [None, "b", 40], [None, "a"], [None, "b"]]
    assert demand_of(workbook(merge, S=rows)) == PLAIN


def test_two_sheets_of_demand_are_a_question():
    book = workbook(Lama=[["Toko", "Qty"], ["C1", 5]], Baru=[["Toko", "Qty"], ["C1", 70]])
    assert asked(demand_reading(book)) == {"sheet": ["Lama", "Baru"]}
    assert demand_of(book, {"sheet": "Baru"}) == {"C1": 70}


def test_an_unknown_customer_is_added_with_its_location():
    text = "Kode;Nama;Qty;Lintang;Bujur / C9;Anyer;40;-6,070;105,920"
    added = demand_reading(text, {"customer:C9 Anyer": "add"}).result().customers[-1]
    assert (added.id, added.name, added.demand, added.point) == ("C9", "Anyer", 40, (-6.07, 105.92))


def test_many_unknown_customers_are_one_question_but_a_near_miss_keeps_its_own():
    text = "Toko;Qty / Ciaknde;190 / " + " / ".join(f"Warung {n};5" for n in range(100, 120))
    assert set(asked(demand_reading(text))) == {"customer.unknown", "customer:Ciaknde"}
    assert set(asked(demand_reading(text, {"customer.unknown": "add"}))) == {"customer:Ciaknde"}
    reading = demand_reading(text, {"customer.unknown": "add", "customer:Ciaknde": "C3"})
    assert reading.result().total_demand == 483 - 181 + 190 + 20 * 5
    assert "no plan until these have a location" in said(reading)


def test_codes_that_look_like_numbers_or_words_are_codes():
    customers = [{"id": id, "demand": 1} for id in ("007", "2", "NA", "Total")]
    network = make_network(dcs=[{"id": "D", "investment": 0}], customers=customers)
    book = workbook(S=[["No", "Kode", "Qty"], [1, 7, 2], [2, 2, 7], [3, "NA", 9], [4, "Total", 18]])
    assert demand_of(book, network=network) == {"007": 2, "2": 7, "NA": 9, "Total": 18}


def test_a_name_that_two_customers_share_is_a_question():
    customers = [{"id": id, "name": "Toko Maju", "demand": 1} for id in "AB"]
    network = make_network(dcs=[{"id": "D", "investment": 0}], customers=customers)
    reading = demand_reading("Toko;Qty / Toko Maju;5", network=network)
    assert asked(reading) == {"customer:Toko Maju": ["A", "B", "add", "skip"]}
    assert demand_of("Kode;Nama;Qty / B;Toko Maju;5", network=network) == {"B": 5}


@pytest.mark.parametrize("write", [demand_template, write_workbook])
def test_our_own_workbooks_are_demand_files(cilegon, write):
    changed = with_demand(cilegon, {"C1": 1.125})
    assert read_demand(cilegon, [upload(write(changed))]).result() == changed


def test_the_sample_sheet_is_read_once_a_month_is_chosen(cilegon):
    sample = uploads_at(ROOT / "data" / "sample-demand.xlsx")
    assert list(asked(read_demand(cilegon, sample))) == ["period"]
    reading = read_demand(cilegon, sample, {"period": "2027-03"})
    assert (reading.result().total_demand, reading.cautions) == (540, [])

"""Columns, rows and headers that change what a figure of demand means."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.reading.preview import shown_rows
from core.reading.tables.demand import read_demand
from tests.reading.making import asked, demand_of, demand_reading, said, snacks, upload, workbook
from tests.support.networks import cilegon, make_network

PLAIN = {"C1": 70, "C2": 120}


@pytest.mark.parametrize(
    "text",
    [
        "Order ID,Customer,Status,Qty / 11,C1,Delivered,70 / 12,C2,Shipped,120 / 13,C3,Cancelled,9",
        "Toko;Status;Qty / C1;Lunas;30 / C1;Belum Lunas;40 / C2;Lunas;120",
        "Toko;Tahap;Qty / C1;Final;30 / C1;FINAL;40 / C2;final;120",
        "Toko;Jenis Toko;Qty / C1;Grosir;70 / C2;Warung;120",
        "Toko;Ket;Qty / C1;pagi;30 / C1;;40 / C2;titip satpam;120",
        "Customer;Ref;Qty / C1;A-100;30 / C1;A-101;40 / C2;A-102;120",
        "No SO;Sales;Toko;Qty;Bayar / S1;Budi;C1;30;Tunai / S2;Ani;C1;40;Transfer / S3;Ani;C2;120;",
        "Toko;Uraian;Nilai / C1;Permintaan;70 / C1;Harga;4500 / C2;Permintaan;120 / C2;Stok;12",
        "Customer;Item;Value / C1;Demand;70 / C1;Price;4500 / C2;Demand;120",
        "Toko;Qty;Retur / C1;70;0 / C2;120;0",
        "Toko;Qty / C1;70 / C2;120 / Batal / C3;5",
        "Toko;Barang;Qty / C1;;70 / ;A;30 / ;B;40 / C2;;120 / ;A;120",
        "Toko;Barang;Qty / C1;; / ;A;30 / ;B;40 / ;Subtotal;70 / C2;; / ;A;120 / Total;;190",
        "Row Labels;Sum of Qty / C1;70 / Emping;30 / Sambal;40 / C2;120 / Emping;120 / Total;190",
        "Barang;Qty / Toko: C1 / A;30 / B;40 / Total;70 / Toko: C2 / A;120",
        "Barang;Qty / Kragilan / Emping;30 / Sambal;40 / Balaraja / Emping;120",
        "Toko;Qty / C1;70 / C2;120 / Jumlah toko;2 / Minimum;70 / Median;95 / Nilai tertinggi;120",
        "Customer;Qty / C1;70 / C2;120 / Total;190 / Target;200 / Achievement;95%",
        "Periode 01/12/2026 s/d 31/12/2026 / Toko;Qty / C1;70 / C2;120",
        "Toko;Minggu 1;Minggu 2;Minggu 3;Minggu 4 / C1;10;20;20;20 / C2;30;30;30;30",
        "Tgl;Jatuh Tempo;Toko;Qty / 2026-12-01;2027-01-01;C1;70 / 2026-12-30;2027-01-30;C2;120",
        "Toko;Harga;Total / C1;45000;3150000 / C2;45000;5400000",
        "Customer;Demand_k / C1;0.07 / C2;0.12",
        "Customer;Demand (K units) / C1;0.07 / C2;0.12",
        "Customer;Demand (in hundreds) / C1;0.7 / C2;1.2",
        "Toko;Permintaan (x10) / C1;7 / C2;12",
    ],
)
def test_what_the_file_makes_clear_is_not_asked(text):
    assert demand_of(text) == PLAIN


@pytest.mark.parametrize(
    ("text", "key", "answer", "quantity"),
    [
        ("Toko;Doc;Qty / C1;SO;70 / C1;CM;5", "demand.rowsB", "so", 70),
        ("Toko;Versi;Qty / C1;Target;80 / C1;Realisasi;70", "demand.rowsB", "realisasi", 70),
        ("Toko;Case;Qty / C1;Low;30 / C1;Base;40 / C1;High;90", "demand.rowsB", "low+base", 70),
        ("Toko;Code;Qty / C1;P10;30 / C1;P20;40", "demand.rowsB", "add", 70),
        ("Toko;Status;Qty / C1;Delivered;70 / C2;Awaiting;9", "demand.rowsB", "delivered", 70),
        ("Toko;is_void;Qty / C1;0;70 / C2;1;9", "demand.rowsB", "0", 70),
        ("Toko;Ket;Qty / C1;;70 / C1;batal;9", "demand.cancelledB", "skip", 70),
        ("Toko;Type;Qty / C1;Invoice;75 / C1;Credit Note;5", "demand.returnedB", "subtract", 70),
        ("No Faktur;Toko;Qty / INV-1;C1;75 / RET-1;C1;5", "demand.returnedA", "subtract", 70),
        ("Toko;Qty / C1;75 / RETUR / C1;5", "demand.returnedC", "subtract", 70),
        ("Toko;Qty;Retur / C1;75;5", "demand.returnsC", "yes", 70),
        ("Toko;Qty;Cancelled / C1;75;5", "demand.returnsC", "yes", 70),
        ("Toko;Qty;Isi / C1;5;12 / C1;1;10", "demand.packC", "yes", 70),
        ("Toko;Qty;Stn / C1;50;kg / C1;0,02;ton", "demand.units", "kg", 70),
        ("Toko;Qty (lusin) / C1;6", "demand.quantity.size.lusin", "12", 72),
        ("Toko;Qty (10 pcs) / C1;7", "demand.quantity.scale", "yes", 70),
        ("Toko;Omzet / C1;3.150.000", "demand.price", "45000", 70),
        ("Toko;Penjualan / C1;3150000", "demand.price", "45000", 70),
        ("Toko;Qty / Kab. Kragilan;9 / Kec. Kragilan;70", "customer.which:C1", "kec kragilan", 70),
        ("Week;Toko;Qty / 1;C1;10 / 2;C1;20", "demand.weeks", "scale", 65),
        ("Penjualan 1-6 Des 2026 / Toko;Qty / C1;72", "demand.quantity.months", "days", 365),
        ("Toko;1 Des;2 Des;3 Des / C1;1;2;3", "period.part", "scale", 62),
    ],
)
def test_what_could_change_the_meaning_is_one_question(text, key, answer, quantity):
    assert list(asked(demand_reading(text))) == [key]
    network = demand_reading(text, {key: answer}).result()
    assert [c.demand for c in network.customers[:2]] == [pytest.approx(quantity), 115]


_WORDS = st.text("bcdfghjklmnpqvwz", min_size=4, max_size=8)


@settings(max_examples=25)
@given(_WORDS, st.lists(_WORDS, min_size=2, max_size=4, unique=True), st.integers(0, 2))
def test_rows_that_any_unknown_word_tells_apart_are_never_added_unasked(header, values, at):
    rows = [["Toko", "Qty"], *(["C1", str(n + 1)] for n in range(len(values)))]
    for row, cell in zip(rows, [header, *values], strict=True):
        row.insert(at, cell)
    text = " / ".join(map(";".join, rows))
    (key,) = asked(demand_reading(text))
    assert demand_of(text, {key: values[1]}) == {"C1": 2}


def test_the_answers_of_the_first_release_still_settle_their_files():
    text = "Toko;Qty;Status / C1;61;Lunas / C1;9;Batal"
    assert demand_of(text, {"demand.cancelled": "count"}) == {"C1": 70}
    assert demand_of("Tahun;Toko;Qty / 2025;C1;30 / 2026;C1;40", {"demand.blocks": "add"}) == {
        "C1": 70
    }


def test_packs_are_converted_by_a_size_that_the_owner_gives():
    text, answers = "Toko;Qty;Kemasan / C1;5;karton / C1;10;pcs", {"demand.units": "unit"}
    assert list(asked(demand_reading(text, answers))) == ["demand.size.dus"]
    assert demand_of(text, {**answers, "demand.size.dus": "12"}) == {"C1": 70}


def test_a_part_month_stays_out_of_the_average():
    reading = demand_reading("Toko;Nov 2026;Des 2026 (s/d tgl 4) / C1;70;9", {"period": "mean"})
    assert reading.result().customers[0].demand == 70
    assert "not a whole month: December 2026" in said(reading)


@pytest.mark.parametrize(
    "text", ["Toko Baru;50 / C1;70", "Toko;Barang;Qty / C1;A;70 / Toko Baru;; / ;A;50"]
)
def test_an_unknown_name_is_not_taken_for_a_title(text):
    network = demand_reading(text, {"customer:Toko Baru": "add"}).result()
    assert (network.customers[0].demand, network.customers[-1].demand) == (70, 50)


def test_many_regencies_or_many_slips_are_one_question():
    names = ("Kab. Bandung", "Kab. Bandung Barat", "Kota Bandung", "Kab. Ciamis", "Kab. Cikarang")
    text = "Kabupaten;Qty / " + " / ".join(f"{name};5" for name in names)
    assert list(asked(demand_reading(text))) == ["customer.unknown"]
    assert len(asked(demand_reading(text, {"customer.unknown": "each"}))) == len(names)
    slips = "Toko;Qty / Kragilann;1 / Balarja;2 / Cikade;3 / Binaung;4"
    assert list(asked(demand_reading(slips))) == ["customer.near"]
    assert demand_of(slips, {"customer.near": "accept"}) == {"C1": 1, "C2": 2, "C3": 3, "C4": 4}


def test_addresses_tell_customers_of_one_name_apart():
    places = {"A": "Labuan, Pandeglang", "B": "Cibinong, Bogor"}
    customers = [{"id": id, "name": "Maju", "demand": 1, "address": a} for id, a in places.items()]
    network = make_network(dcs=[{"id": "D", "investment": 0}], customers=customers)
    text = "Toko;Kecamatan;Qty / Maju;Cibinong;5 / Maju;Labuan;7"
    assert demand_of(text, network=network) == {"A": 7, "B": 5}


def orders_of(text, answers=None):
    """The first shop's, which are 17, 7 and 7 before."""
    return [n for _, n in demand_reading(text, answers, snacks()).result().customers[0].orders]


@pytest.mark.parametrize(
    ("text", "pieces"),
    [
        ("Toko;Produk;Qty / Toko Berkah;Keripik;1 / T1;Sambal;2 / T2;Emping;3", [1, 2, 0]),
        ("Toko;Keripik;Sambal;Emping;Total / T1;;2;3;5 / T2;1;1;1;3", [0, 2, 3]),
        ("Toko;Keripik (kg);Sambal (kg) / T1;10;16", [5, 2, 7]),
        (
            "Toko;Kode Barang;Barang;Qty;Satuan / T1;K1;Keripik;5;dus / T1;S1;Sambal;16;kg",
            [5, 2, 7],
        ),
        ("Penjualan Sambal / Toko;Qty / T1;10", [17, 10, 7]),
        ("Toko;Permintaan (kg) / T1;250", [34, 14, 14]),
        ("Produk;Toko Berkah;Warung Berkah / Keripik;1;2 / Sambal;3;4", [1, 3, 7]),
        ("Toko;Nov 2026;;Des 2026; / ;Keripik;Sambal;Keripik;Sambal / T1;1;2;3;4", [3, 4, 7]),
        ("Toko;Produk;Nov 2026;Des 2026 / T1;Keripik;1;3 / ;Sambal;2;4", [3, 4, 7]),
        (
            workbook(Keripik=[["Toko", "Qty"], ["T1", 1]], Emping=[["Toko", "Qty"], ["T1", 3]]),
            [1, 7, 3],
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_demand_by_product(text, pieces):
    assert orders_of(text, {"period": "2026-12"}) == pieces


def test_a_figure_of_no_product_or_of_a_new_one_is_asked_about():
    assert list(asked(demand_reading("Toko;Qty / T1;10", None, snacks()))) == ["demand.product"]
    text, answers = "Toko;Produk;Qty / T1;Dodol;2", {"product:Dodol": "add"}
    assert list(asked(demand_reading(text, answers, snacks()))) == ["product.load:Dodol"]
    network = demand_reading(text, {**answers, "product.load:Dodol": "4"}, snacks()).result()
    assert network.customers[0].demand == snacks().customers[0].demand + 8


def test_every_row_and_column_has_a_role_that_the_owner_can_change():
    text = "Laporan / No;Toko;Status;Qty;Revisi / 1;C1;OK;7;70 / 2;C2;Batal;9;120 / ;Total;;16;190"
    (grid,) = demand_reading(text).grids
    assert grid.uses == {1: "name", 2: "filter", 3: "demand"}
    assert [str(row.why) for row in shown_rows(grid)] == [
        "A title",
        "None",
        'Because of "Status"',
        "A total or summary",
    ]
    assert demand_of(text, {"demand.columnE": "demand", "demand.row4": "data"}) == PLAIN
    assert demand_of(text, {"demand.columnC": "skip", "demand.row3": "skip"}) == {"C2": 9}


def test_the_header_can_be_moved():
    text = "Toko;Qty / C1;5 / Pelanggan;Jumlah / C2;120"
    assert demand_of(text, {"demand.header": "3"}) == {"C2": 120}


def remembering(first, answers):
    earlier = demand_reading(first, answers)
    assert earlier.network
    stored = {earlier.memory.layout: earlier.memory.dump()}
    return lambda text: read_demand(cilegon(), [upload(text)], None, stored.get)


def test_next_months_file_needs_no_question():
    answers = {"period": "2026-12", "demand.rowsB": "jual", "customer:Ciaknde": "C3"}
    read = remembering(
        "Toko;Tipe;Nov 2026;Des 2026 / Ciaknde;Jual;1;2 / Ciaknde;Titip;3;4", answers
    )
    header = "Toko;Tipe;Nov 2026;Des 2026;Jan 2027"
    reading = read(f"{header} / Ciaknde;Titip;3;4;5 / Ciaknde;Jual;1;2;190")
    assert reading.result().customers[2].demand == 190
    assert reading.recalled == set(answers)
    # What the earlier file did not have is asked afresh.
    assert list(asked(read(f"{header} / C3;Jual;1;2;3 / C3;Tukar;3;4;5"))) == ["demand.rowsB"]
    assert list(asked(read("Pelanggan;Qty / Ciaknde;5"))) == ["customer:Ciaknde"]


def test_a_row_that_was_struck_out_once_is_not_remembered():
    read = remembering("Toko;Qty / C1;70 / C2;120", {"demand.row3": "skip"})
    assert read("Toko;Qty / C1;70 / C2;120").result().customers[1].demand == 120

"""One table at a time, as carriers and owners write them, and networks in one sheet."""

import json
import math
import runpy

import pytest

from core.cli.main import main
from core.cli.network_out import csv_files
from core.network.build import build_network
from core.network.changes import with_place
from core.network.tables import to_table
from core.reading.network_reader import read_network, read_network_files, read_table
from core.reading.sheets.opening import uploads_at
from tests.reading.making import FIXTURES, asked, refusal, said, snacks, upload, workbook
from tests.store.version_two import format_2_network
from tests.support.networks import SHARED, cilegon, clean_tables, needs_shared

SHEETS = FIXTURES / "sheets"
CASES = json.loads((SHEETS / "tables.json").read_text())
BUSINESSES = sorted(path.parent.name for path in SHARED.glob("businesses/*/plants.csv"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_the_command_reads_each_example_table(case, capsys):
    file = str(SHEETS / case["file"])
    reads = ["read-table", case.get("network", "cilegon"), case.get("table"), file]
    status = main([*(reads if "table" in case else ["solve", file]), "--json", *case["args"]])
    output = json.loads(capsys.readouterr().out)
    assert status == 2 * ("refused_naming" in case), output
    assert all(word in " ".join(output["errors"]) for word in case.get("refused_naming", ()))
    if "solves_to" in case:
        assert output["total_cost"] == pytest.approx(case["solves_to"])
    for table, rows in case.get("rows", {}).items():
        for wanted in rows:
            assert any(wanted.items() <= row.items() for row in output["tables"][table]), wanted


@pytest.mark.parametrize("out", ["after", "after.xlsx"])
def test_the_command_writes_a_network_that_opens_again(out, tmp_path):
    prices = SHEETS / "ongkir.xlsx"
    command = ["read-table", "serang-snacks", "tariffs", str(prices), "--out", str(tmp_path / out)]
    assert main(command) == 0
    assert (
        read_network(tmp_path / out) == read_table(snacks(), "tariffs", uploads_at(prices)).result()
    )


def test_the_command_does_not_write_over_other_files(tmp_path, capsys):
    (tmp_path / "letter.txt").write_text("keep")
    command = ["read-table", "cilegon", "demand", str(SHEETS / "clean.csv"), "--out", str(tmp_path)]
    assert main(command) == 2 and "holds other things" in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["letter.txt"]


@pytest.mark.parametrize("name", ["=1+1", "+62, Budi", "'-x", '@a "b"', "a,'=b", "Total", "1.250"])
def test_csv_files_hold_no_formula_and_come_back(name):
    network = format_2_network()
    network = with_place(network, "customers", network.customers[0].id, name=name, address=name)
    files = csv_files(network)
    assert not any(f"{start}{name}" in files["customers"] for start in ',"' if name[0] in "=+@")
    uploads = [upload(text.encode(), f"{table}.csv") for table, text in files.items()]
    assert read_network_files(uploads).result() == network


@needs_shared
@pytest.mark.parametrize("name", BUSINESSES)
def test_every_shared_business_is_read_exactly(name):
    folder = SHARED / "businesses" / name
    assert read_network(folder) == build_network(clean_tables(folder))


@needs_shared
def test_a_published_instance_with_a_fleet_is_read_exactly(tmp_path):
    public = runpy.run_path(str(SHARED / "tools" / "public.py"))
    public["write"](tmp_path, public["convert"]("prodhon", "coord20-5-1"))
    assert read_network(tmp_path) == build_network(clean_tables(tmp_path))


def reading_of(table, text, answers=None, network=None):
    return read_table(network or snacks(), table, [upload(text)], answers)


def rows_of(table, text, columns, answers=None, network=None):
    """The rows that the file added or changed, in these columns."""
    before, after = network or snacks(), reading_of(table, text, answers, network).result()
    old, new = (to_table(n, table).astype(object).fillna("") for n in (before, after))
    changed = new[[row not in old.to_numpy().tolist() for row in new.to_numpy().tolist()]]
    return [tuple(row) for row in changed[columns.split()].to_numpy().tolist()]


@pytest.mark.parametrize(
    ("text", "columns", "rows"),
    [
        (
            "Destination;Rate per kg;Min weight (kg);Lead time / Bogor;3000;10;2 / Other;6000;20;5",
            "to_area rate minimum_qty per",
            [("Bogor", 3000, 10, "shipment"), ("", 6000, 20, "shipment")],
        ),
        (
            "Asal;Tujuan;Tarif/kg / Serang;Lebak;2.500 / ;Depok, Bekasi;3.000",
            "from_area to_area rate",
            [("Serang", "Lebak", 2500), ("Serang", "Depok", 3000), ("Serang", "Bekasi", 3000)],
        ),
        (
            "Tujuan;0-50 kg;>50 kg / Bogor;3000;2500 / Lebak;3500;-",
            "to_area from_qty to_qty rate",
            [("Bogor", 0, 50, 3000), ("Bogor", 50, "", 2500), ("Lebak", 0, 50, 3500)],
        ),
        (
            "Tujuan;Berat;Harga/kg / Bogor;1 - 10 kg;5000 / ;> 10 kg;4000",
            "from_qty to_qty rate",
            [(0, 10, 5000), (10, "", 4000)],
        ),
        (
            "Tujuan;Pickup (800 kg);CDE (2 ton) / Bogor;500.000;800.000",
            "kind to_qty fixed",
            [("trucks", 800, 5e5), ("trucks", 2000, 8e5)],
        ),
        (
            "Kendaraan;Muatan (ton);Harga per rit / Engkel;2;450.000",
            "kind to_qty fixed per",
            [("trucks", 2000, 4.5e5, "shipment")],
        ),
        (
            "Kota;Kecamatan;Harga per ton / Kab. Serang;Anyar;250.000",
            "to_area rate",
            [("Kec. Anyar, Kab. Serang", 250)],
        ),
        ("Tujuan;Harga/kg;Minimum / Bogor;3000;10", "minimum minimum_qty", [(0, 10)]),
        ("Tujuan;Harga/kg;Minimum / Bogor;3000;25.000", "minimum minimum_qty", [(25000, 0)]),
    ],
)
def test_a_carriers_price_list(text, columns, rows):
    assert rows_of("tariffs", text, columns) == rows


def test_a_price_list_is_a_new_carrier_from_the_origin_in_its_title():
    reading = read_table(snacks(), "tariffs", uploads_at(SHEETS / "ongkir.xlsx"))
    network = reading.result()
    assert (network.settings.inbound_tariff, network.settings.outbound_tariff) == ("truk", "ongkir")
    assert network.outbound.usable.any(axis=1).tolist() == [True, False, False, False, False]
    assert "The list has no price for" in said(reading)


@pytest.mark.parametrize(
    ("table", "text", "key"),
    [
        ("tariffs", "Tujuan;REG;YES / Bogor;9000;18000", "tariffs.rate"),
        ("tariffs", "Tujuan;Harga/kg / Tangeran;2500", "area:Tangeran"),
        ("tariffs", "Tujuan;Harga per dus / Bogor;9000", "tariffs.rate.size.dus"),
        ("tariffs", "Tujuan;CDD / Bogor;900.000", "tariffs.payload:CDD"),
        ("outbound", ";T1;T2 / G1;1500;2500", "outbound.figures"),
        ("outbound", ";T1;T2 / G1;1.5;2.5 / G2;1.1;3", "outbound.figures"),
        ("outbound", "Gudang;T1;T2 / G1;Rp 1.500;Rp 2.500", "outbound.price"),
        ("outbound", "Gudang;Toko;Tarif / G1;T1;1500", "outbound.price"),
        ("outbound", "Dari;Ke;Moda;Jarak / G1;T1;Tol;12 / G1;T1;Arteri;15", "outbound.rowsC"),
        ("dcs", "Gudang;Investasi per bulan / G1;3 jt", "dcs.monthly_cost"),
        ("dcs", "Gudang;Sewa (Rp/m2) / G1;30.000", "dcs.monthly_cost.measure"),
        ("customers", "Toko;Status / Toko Berkah;Aktif / Toko Jaya;Tutup", "customers.rowsB"),
    ],
)
def test_a_table_that_could_mean_two_things_is_one_question(table, text, key):
    assert list(asked(reading_of(table, text))) == [key]


@pytest.mark.parametrize(
    ("table", "text", "words"),
    [
        ("dcs", "Gudang;Investasi / G1;3 jt/bulan", "an investment is paid once"),
        ("dcs", "Gudang;Kapasitas / G1;10 kg/hari", "is for one day"),
        ("dcs", "Gudang;Sewa / G1;500/kg", 'does not fit "Rent a month"'),
        ("outbound", "Ongkos per rit / Gudang;T1;T2 / G1;150000;250000", "for a whole trip"),
        ("supply", "Produk;Kapasitas / Keripik;5000", 'No plant makes "sambal"'),
        ("products", "Produk;Berat (kg) / Keripik;0", "row 2, column Berat (kg): 0 is not"),
    ],
)
def test_a_figure_that_contradicts_its_column_is_refused(table, text, words):
    assert words in refusal(reading_of(table, text))


@pytest.mark.parametrize(
    ("table", "text", "columns", "rows"),
    [
        ("dcs", "Gudang;Sewa / G1;48 jt/tahun", "id monthly_cost", [("G1", 4e6)]),
        (
            "dcs",
            "Nama Gudang;Alamat;Sewa per bulan;Sudah dipakai / Anyer;Kec. Anyar, Serang;4 jt;ya",
            "name investment today located",
            [("Anyer", 0, "yes", "district")],
        ),
        ("products", "Nama Barang;Berat (gram) / Keripik;2500", "id load", [("keripik", 2.5)]),
        (
            "fleet",
            "Kendaraan;Muatan (ton);BBM per km;Uang jalan;Maks toko / Van;1,2;1.800;120.000;12",
            "vehicle payload per_km per_trip max_stops",
            [("Van", 1200, 1800, 120000, 12)],
        ),
        (
            "supply",
            "Kapasitas;Keripik;Sambal;Emping / Dapur;5000;400;900",
            "product capacity",
            [("keripik", 5000), ("sambal", 400), ("emping", 900)],
        ),
        (
            "outbound",
            "Cost per ton;T1;T2 / G1;1500;-",
            "unit_price allowed",
            [(1.5, "yes"), ("", "no")],
        ),
        ("direct", "Toko;Jarak / T1;5", "plant customer km", [("D", "T1", 5)]),
        ("between", "Dari;Ke;Jarak / T1;T2;7", "from to km", [("T1", "T2", 7)]),
    ],
)
def test_the_tables_of_format_2_under_an_owners_headers(table, text, columns, rows):
    assert rows_of(table, text, columns) == rows


def test_half_a_square_matrix_fills_every_leg_and_skips_other_towns():
    text = "Jarak;Merak;Cilegon;Kragilan;Garut / Merak;- / Cilegon;9;- / Kragilan;40;26;- / "
    reading = reading_of("outbound", text + "Garut;1;2;3;-", network=cilegon())
    network = reading.result()
    assert (network.inbound.km[0, 0], network.outbound.km[0, 0]) == (9, 26)
    assert "Skipped as unknown: Garut" in said(reading)


def test_one_upload_makes_shops_places_products_and_demand():
    network = read_table(build_network({}), "customers", uploads_at(SHEETS / "shops.xlsx")).result()
    assert [product.name for product in network.products] == ["Keripik", "Sambal", "Emping"]
    assert (network.product_demand == snacks().product_demand).all()
    for read, real in zip(network.customers, snacks().customers, strict=True):
        assert (read.name, read.located) == (real.name, "district")
        assert math.dist(read.point, real.point) < 0.01


def test_doubtful_addresses_are_questions_and_namesakes_stay_apart():
    text = "Nama;Alamat / Maju;Labuan, Pandeglang / Maju;Cibinong, Bogor / Sri;Sukamaju"
    empty = build_network({})
    (question,) = reading_of("customers", text, None, empty).open_questions
    assert (question.key, question.kind) == ("address:Sukamaju", "place")
    village = next(iter(question.options))
    for answer, located in ((village, "village"), ("-6.5,106.1", "exact"), ("none", "exact")):
        customers = reading_of("customers", text, {question.key: answer}, empty).result().customers
        assert [c.located for c in customers] == ["district", "district", located]
        assert (customers[2].point is None) == (answer == "none")


def test_a_new_address_moves_only_a_point_that_was_rough():
    text = "Nama;Alamat / Kragilan;Menes, Pandeglang / Cipait;Menes, Pandeglang"
    before, after = (
        cilegon().customers,
        reading_of("customers", text, None, cilegon()).result().customers,
    )
    assert after[0].point == before[0].point
    assert (after[5].located, after[5].stand_in) == ("district", False)


def test_a_map_link_is_found_under_any_header():
    text = "Toko;Link;Qty / A;https://maps.google.com/?q=-6.1,106.2;5"
    assert reading_of("customers", text, None, build_network({})).result().customers[0].point == (
        -6.1,
        106.2,
    )


@pytest.mark.parametrize(
    "text",
    [
        ",X,Y,Supply / A,4,6,50 / B,5,M,60 / Demand,30,40,70",
        "Cost per unit / To,A,B,Demand / X,4,5,30 / Y,6,,40 / Capacity,50,60,",
        "Asal;Tujuan;;Kapasitas / ;X;Y; / A;4;6;50 / B;5;-;60 / Kebutuhan;30;40;",
    ],
)
def test_a_transport_tableau_is_a_network(text):
    network = read_network_files([upload(text)]).result()
    assert [(p.id, p.capacity) for p in network.plants] == [("A", 50), ("B", 60)]
    assert [(c.id, c.demand) for c in network.customers] == [("X", 30), ("Y", 40)]
    assert network.direct.usable.tolist() == [[True, True], [True, False]]
    assert network.direct.typed.unit_price[0].tolist() == [4, 6]


def test_sources_with_a_fixed_cost_are_dcs():
    text = "Warehouse,X,Y,Fixed cost,Capacity / A,4,6,1000,50 / B,5,3,800,60 / Demand,30,40,,"
    network = read_network_files([upload(text)]).result()
    assert [(dc.monthly_cost, dc.capacity) for dc in network.dcs] == [(1000, 50), (800, 60)]
    assert network.inbound.usable.all() and network.outbound.usable.all()


def test_an_owners_workbook_with_addresses_products_and_a_fleet():
    book = workbook(
        Toko=[["Toko", "Kecamatan", "Keripik (dus)", "Sambal (dus)"], ["A", "Menes", 3, 1]],
        Pabrik=[["Nama", "Alamat"], ["Dapur", "Cipocok Jaya, Kota Serang"]],
        Gudang=[["Gudang", "Alamat", "Sewa per bulan"], ["G", "Karawaci, Tangerang", "3 jt"]],
        Produk=[["Produk", "Berat (kg)"], ["Keripik", 2], ["Sambal", 8]],
        Armada=[["Kendaraan", "Muatan", "Biaya per km"], ["Pikap", 800, 2000]],
        Ongkir=[["Tujuan", "Harga/kg"], ["Banten", 500]],
        Pengaturan=[["Satuan", "kg"], ["Nama usaha", "Camilan"]],
    )
    network = read_network_files([upload(book)]).result()
    assert (network.total_demand, network.dcs[0].monthly_cost) == (14, 3e6)
    assert network.inbound.usable.all() and network.outbound.drivable.all()

import io
import math
from zipfile import ZipFile

import numpy as np
import pytest

from core.cli.main import main
from core.export.workbook import write_workbook
from core.reading.network_reader import read_network, read_network_files
from core.reading.sheets.opening import uploads_at
from core.reading.table_reader import read_table
from core.text.faults import InputError
from tests.reading.making import asked, cilegon_with, refusal, said, upload, workbook
from tests.support.networks import ROOT, SHARED, make_network, needs_shared, shared_network

FOLDER = ROOT / "data" / "cilegon"
NETWORKS = sorted(path.parent.name for path in SHARED.glob("networks/*/dcs.csv"))


def text_of(table):
    return (FOLDER / f"{table}.csv").read_text().strip()


def matrix_text(network, turned=False):
    leg = network.outbound
    rows = [["Jarak (km)", *(customer.name for customer in leg.destinations)]]
    rows += [[dc.name, *map(str, km)] for dc, km in zip(leg.origins, leg.km, strict=True)]
    return "\n".join(map(";".join, zip(*rows, strict=True) if turned else rows))


@needs_shared
@pytest.mark.parametrize("name", NETWORKS)
def test_every_shared_network_is_read_exactly(name):
    assert read_network(SHARED / "networks" / name) == shared_network(name)


def test_the_built_in_case_is_read_without_a_caution(cilegon):
    reading = cilegon_with()
    assert (reading.network, reading.cautions) == (cilegon, [])


def test_a_zipped_folder_and_renamed_files_are_a_network(cilegon):
    file = io.BytesIO()
    with ZipFile(file, "w") as archive:
        for each in uploads_at(FOLDER):
            archive.writestr(f"folder/Jaringan - {each.name[:-4].upper()} (1).csv", each.data)
    assert read_network_files([upload(file.getvalue(), "all.zip")]).result() == cilegon


def test_files_with_meaningless_names_are_known_by_their_contents(cilegon):
    files = [u for u in uploads_at(FOLDER) if u.name != "plants.csv"]
    unnamed = [upload(each.data, f"{number}.csv") for number, each in enumerate(files)]
    unnamed.append(upload((FOLDER / "plants.csv").read_bytes(), "x.csv"))
    assert asked(read_network_files(unnamed))["plants.sheet"][-2:] == ["x.csv", "none"]
    assert read_network_files(unnamed, {"plants.sheet": "x.csv"}).result() == cilegon


def test_an_owners_own_indonesian_workbook():
    book = workbook(
        Sampul=[["Rencana gudang 2027"]],
        Pabrik=[["Nama Pabrik", "Kapasitas"], ["Merak", "1.000 unit/bulan"], ["Anyer", "2,5"]],
        **{
            "Calon Gudang": [
                ["DAFTAR CALON GUDANG"],
                [],
                [
                    "No",
                    "Nama Gudang",
                    "Kapasitas (unit)",
                    "Investasi (juta Rp)",
                    "Koordinat",
                    "Ket",
                ],
                [1, "Cilegon", 200, 200, "-6.02, 106.06", "milik sendiri"],
                [2, "Total Logistik", "tanpa batas", "75,5", "-6,01; 106,28"],
                ["Jumlah", None, 200, 275.5],
                ["*) harga tahun ini"],
            ]
        },
        Toko=[["Toko", "Kebutuhan"], ["Kragilan", 62], ["Balaraja", "115 unit"]],
        Jarak=[
            [None, "Kragilan", "Balaraja"],
            ["Cilegon", 30, 46],
            ["Total Logistik", 12, "tidak"],
        ],
        Ongkir=[["Jumlah", "Harga per unit per km"], ["0 - 100", "Rp 250"], ["> 100", "Rp 150"]],
        Pengaturan=[
            ["Nama usaha", "Emping"],
            ["Horizon months", "36 bulan"],
            ["whole_units", True],
        ],
    )
    answers = {
        "tariffs.kind.all": "incremental",
        "plants.capacity.units": "same",
        "dcs.row5": "data",
    }
    assert "tariffs.kind.all" in asked(read_network_files([upload(book)]))
    network = read_network_files([upload(book)], answers).result()
    assert [(dc.id, dc.capacity, dc.investment, dc.point) for dc in network.dcs] == [
        ("Cilegon", 200, 2e8, (-6.02, 106.06)),
        ("Total Logistik", math.inf, 7.55e7, (-6.01, 106.28)),
    ]
    assert network.outbound.usable.tolist() == [[True, True], [True, False]]
    assert network.outbound.km[0].tolist() == [30, 46]
    assert [(b.from_qty, b.to_qty, b.rate) for b in network.tariffs[0].bands] == [
        (0, 100, 250),
        (100, math.inf, 150),
    ]
    rules = network.settings
    assert (rules.name, rules.horizon_months, rules.whole_units) == ("Emping", 36, True)
    assert (network.plants[0].capacity, network.total_demand) == (1000, 177)


@pytest.mark.parametrize("turned", [False, True])
def test_a_matrix_of_names_reads_like_the_list(cilegon, turned):
    assert cilegon_with(outbound=matrix_text(cilegon, turned)).result() == cilegon


def test_one_plant_needs_no_column_of_its_own(cilegon):
    text = "Gudang;Jarak (m) / Cilegon;14000 / Taktakan;30000 / Mancak;38000 / Pontang;36000"
    assert cilegon_with(inbound=text).result() == cilegon


def test_a_matrix_whose_sides_share_their_codes_is_asked_about():
    network = make_network(
        dcs=[{"id": id, "investment": 0} for id in "12"],
        customers=[{"id": id, "demand": 1} for id in "12"],
    )
    files = [upload(";1;2 / 1;0;5 / 2;9;0")]
    assert asked(read_table(network, "outbound", files)) == {"outbound.rows": ["dc", "customer"]}
    read = read_table(network, "outbound", files, {"outbound.rows": "customer"}).result()
    assert read.outbound.km.tolist() == [[0, 9], [5, 0]]


def test_faults_in_a_matrix_name_their_cells(cilegon):
    text = ";C1;C2;Kragilan / P1;-3;jauh;4"
    faults = refusal(read_table(cilegon, "outbound", [upload(text)]))
    assert "row 2, column C1: -3 cannot be a distance" in faults
    assert 'row 2, column C2: "jauh" is not a number' in faults
    assert 'column D: "C1" is in the matrix twice, also at B1' in faults


@pytest.mark.parametrize(
    ("answer", "km", "allowed"), [("zero", 0, True), ("forbidden", None, False)]
)
def test_a_dash_for_a_distance_is_a_question(cilegon, answer, km, allowed):
    files = [upload(";C1;C2 / P1;-;7")]
    assert list(asked(read_table(cilegon, "outbound", files))) == ["outbound.km.dash"]
    lanes = (
        read_table(cilegon, "outbound", files, {"outbound.km.dash": answer}).result().outbound_lanes
    )
    assert (None if np.isnan(lanes.km[0, 0]) else lanes.km[0, 0], lanes.allowed[0, 0]) == (
        km,
        allowed,
    )
    assert lanes.allowed.sum() == 23 + allowed


def test_all_faults_come_at_once_by_table_row_and_column():
    reading = cilegon_with(
        dcs="Judul / Kode,Kapasitas,Investasi / P1,-5,mahal / P1,3, / P2,#REF!,7",
        tariffs=text_of("tariffs").replace("100,200", "150,200"),
        customers="id,demand / C1,5",
        inbound="plant,dc,km / FP,P1,1 / FP,P1,2",
        outbound=None,
    )
    assert {(fault.table, fault.row, fault.column) for fault in reading.faults} == {
        ("dcs.csv", 3, "Kapasitas"),
        ("dcs.csv", 3, "Investasi"),
        ("dcs.csv", 4, "Kode"),
        ("dcs.csv", 4, "Investasi"),
        ("dcs.csv", 5, "Kapasitas"),
        ("tariffs.csv", 3, "from_qty"),
        ("inbound.csv", 3, "dc"),
    }
    assert len(reading.faults) == 7


def test_a_long_run_of_faults_is_counted_rather_than_listed():
    rows = " / ".join(f"C{number},x" for number in range(500))
    faults = cilegon_with(customers=f"id,demand / {rows}", outbound=None).faults
    assert (len(faults), str(faults[-1])) == (51, "450 more cells have faults.")


@pytest.mark.parametrize("header", ["Daya muat", "capacty", "Kapasitas terpakai"])
def test_a_capacity_under_a_strange_header_does_not_become_unlimited(cilegon, header):
    text = text_of("dcs").replace("capacity", header)
    assert list(asked(cilegon_with(dcs=text))) == ["dcs.capacity"]
    assert cilegon_with({"dcs.capacity": "E"}, dcs=text).result() == cilegon


def test_a_misspelt_optional_column_is_not_dropped_silently():
    text = "id,capacity,investment,monthly_cots / P1,1,2,3"
    assert list(asked(cilegon_with(dcs=text, inbound=None, outbound=None))) == ["dcs.columnD"]


def test_a_table_may_run_across(cilegon):
    rows = [line.split(",") for line in text_of("dcs").splitlines()]
    assert cilegon_with(dcs="\n".join(map(",".join, zip(*rows, strict=True)))).result() == cilegon


def test_a_near_miss_on_a_lane_is_suggested(cilegon):
    text = text_of("inbound").replace("P3", "Mancakk")
    assert asked(cilegon_with(inbound=text)) == {"dc:Mancakk": ["P3", "skip"]}
    assert cilegon_with({"dc:Mancakk": "P3"}, inbound=text).result() == cilegon


def test_a_tariff_may_be_named_in_another_case(cilegon):
    assert (
        cilegon_with(settings=text_of("settings").replace("contract", "CONTRACT")).result()
        == cilegon
    )


def test_a_cell_that_shows_ten_percent_is_ten_percent(cilegon):
    def rate(book):
        book.worksheets()[0].write(0, 1, 0.1, book.add_format({"num_format": "0%"}))

    files = [upload(workbook(rate, S=[["discount_rate"], ["road_factor", "1.400"]]))]
    rules = read_table(cilegon, "settings", files).result().settings
    assert (rules.discount_rate, rules.road_factor, rules.name) == (10, 1.4, "Cilegon")


def test_a_missing_table_or_path_is_named(tmp_path):
    assert refusal(cilegon_with(tariffs=None)).startswith("tariffs: This table is missing")
    with pytest.raises(InputError, match="does not exist"):
        read_network(tmp_path / "nowhere")
    with pytest.raises(InputError, match="no spreadsheet here"):
        read_network(tmp_path)


def test_other_files_in_a_folder_do_not_change_the_network(cilegon, tmp_path, capsys):
    for each in uploads_at(FOLDER):
        (tmp_path / each.name).write_bytes(each.data)
    (tmp_path / "answer.xlsx").write_bytes(write_workbook(cilegon))
    (tmp_path / "~$answer.xlsx").write_bytes(b"\x01" * 99)
    (tmp_path / "demand.csv").write_text("customer,demand\nC1,70\n")
    assert read_network(tmp_path) == cilegon
    assert main(["read-demand", str(tmp_path), str(tmp_path / "demand.csv")]) == 0
    assert "Sheets that were not read: demand.csv" in capsys.readouterr().err


def test_one_table_changes_only_what_it_names(cilegon):
    reading = read_table(cilegon, "dcs", [upload("Gudang\tInvestasi / Pontang\t90 jt / P1\t1 jt")])
    assert [(dc.id, dc.name, dc.capacity, dc.investment) for dc in reading.result().dcs] == [
        ("P1", "Cilegon", 200, 1e6),
        ("P2", "Taktakan", 200, 1.5e8),
        ("P3", "Mancak", 150, 1e8),
        ("P4", "Pontang", 100, 9e7),
    ]
    assert reading.network.outbound_lanes == cilegon.outbound_lanes
    assert "unchanged: Taktakan (P2) and Mancak (P3)" in said(reading)


def test_new_places_may_replace_the_old_ones(cilegon):
    files = [upload("Nama;Investasi / Cilegon;5 / Anyer;7 / Pontan;9")]
    assert set(asked(read_table(cilegon, "dcs", files))) == {"dcs:Pontan"}
    network = read_table(
        cilegon, "dcs", files, {"dcs.absent": "remove", "dcs:Pontan": "P4"}
    ).result()
    assert [(dc.id, dc.name) for dc in network.dcs] == [
        ("P1", "Cilegon"),
        ("P4", "Pontang"),
        ("P5", "Anyer"),
    ]
    assert network.inbound_lanes.km[0, :2].tolist() == [14, 36]


def test_an_uploaded_tariff_replaces_the_one_of_its_name(cilegon):
    files = [upload("Dari;Sampai;Harga / 0;50;300 / 50;;200")]
    assert set(asked(read_table(cilegon, "tariffs", files))) == {
        "tariffs.kind.all",
        "tariffs.per.all",
    }
    answers = {"tariffs.kind.all": "all_units", "tariffs.per.all": "shipment"}
    (tariff,) = read_table(cilegon, "tariffs", files, answers).result().tariffs
    assert (tariff.name, tariff.per, [b.rate for b in tariff.bands]) == (
        "contract",
        "shipment",
        [300, 200],
    )

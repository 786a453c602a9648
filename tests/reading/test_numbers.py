import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.network.columns import TABLES
from core.reading.cells.numbers import parse_coordinate, parse_number
from core.reading.cells.typed_cell import cell_text, parse_cell
from core.reading.table_reader import read_table
from core.text.faults import InputError
from core.text.language import counting_in, speaking
from tests.reading.making import (
    asked,
    cilegon_with,
    demand_of,
    demand_reading,
    refusal,
    said,
    upload,
)

DCS = TABLES["dcs"]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("115,5", 115.5),
        ("1.073,25", 1073.25),
        ("1,073.25", 1073.25),
        ("0,125", 0.125),
        ("1 250", 1250),
        ("1'250", 1250),
        ("Rp 200.000.000,-", 2e8),
        ("Rp. 12.500,-", 12500),
        ("IDR 200,000,000.00", 2e8),
        ("200 jt", 2e8),
        ("1,5 miliar", 1.5e9),
        ("800rb", 8e5),
        ("70 unit", 70),
        ("70 pcs/bulan", 70),
        ("-", 0),
        ("Rp -", 0),
        ("(120)", -120),
        ("120-", -120),
        ("−120", -120),
        ("1.2E+02", 120),
        ("１２０", 120),
    ],
)
def test_a_number_with_one_meaning(text, value):
    typed = parse_number(text)
    assert (float(typed.value(".")), float(typed.value(","))) == (value, value)


@pytest.mark.parametrize(
    "text", ["", "banyak", "1.2.3", "12,34,5", "70 80", "70²", "1/2", "nan", "inf", "4-5", "1e999"]
)
def test_what_is_not_a_number(text):
    assert parse_number(text) is None


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("-6.130", -6.13),
        ("106,290", 106.29),
        ("6°30' LS", -6.5),
        ("-6.13E+00", -6.13),
        ("(6.1)", -6.1),
    ],
)
def test_a_coordinate_never_has_thousands(text, degrees):
    assert parse_coordinate(text) == degrees


@given(st.floats(0, 1e15), st.sampled_from(["en", "id"]))
def test_an_editor_gets_back_the_number_that_it_shows(value, language):
    with speaking(language):
        assert parse_cell(cell_text(value, DCS["investment"]), DCS["investment"]) == value


def test_a_typed_cell_follows_the_language_and_its_column():
    assert parse_cell("1.250", DCS["capacity"]) == 1.25
    with speaking("id"):
        assert parse_cell("1.250", DCS["capacity"]) == 1250
    assert math.isnan(parse_cell("tanpa batas", DCS["capacity"]))
    assert parse_cell("Wajib buka", DCS["status"]) == "open"
    for text in ("4,5 - 5 JT", "70 km", "banyak"):
        with pytest.raises(InputError, match=text):
            parse_cell(text, DCS["investment"])


@pytest.mark.parametrize(
    ("text", "quantity"),
    [
        ("Toko;Qty / C1;1.250 / C2;115,5", 1250),
        ("Toko;Qty / C1;1.250 / C2;115.5", 1.25),
        ("Toko;Qty / C1;1,250 / C2;115.5", 1250),
        ("Toko;Qty / C1;1.250 / C2;1.000.000", 1250),
        ("Toko;Qty;Omzet / C1;1.250;15.625.000", 1250),
        ("Toko;Qty;Omzet / C1;1,250;15,625.00", 1250),
        ("Toko;Nov;Des / C1;10,5;1.250", 1250),
        ("Bulan;Toko;Qty / Nov;C1;10,5 / Des;C1;1.250", 1250),
    ],
)
def test_the_file_settles_the_decimal_mark(text, quantity):
    assert demand_of(text, {"period": "12"})["C1"] == quantity


@pytest.mark.parametrize(
    "text",
    [
        "Toko;Qty / C1;1.250",
        'Toko,Qty / C1,"1,250"',
        "Toko;Qty / C1;1.250 / C2;1,5 / C3;2.5",
        "No;Toko;Qty / 1.1;C1;1.250",
        "Toko;Qty;Lintang;Bujur / C1;1.250;-6.13;106.29",
    ],
)
def test_without_evidence_the_decimal_mark_is_asked(text):
    assert asked(demand_reading(text)) == {"demand.quantity.decimal": [",", "."]}
    readings = {demand_of(text, {"decimal": mark})["C1"] for mark in ",."}
    assert readings == {1.25, 1250}


def test_a_flag_that_the_column_contradicts_is_not_obeyed_silently():
    reading = demand_reading("Toko;Qty / C1;1.250 / C2;115,5", {"decimal": "."})
    assert list(asked(reading)) == ["demand.quantity.decimal"]


def one_dc(header, cells, answers=None):
    return cilegon_with(answers, dcs=f"id;{header} / P1;{cells}", inbound=None, outbound=None)


@pytest.mark.parametrize(
    ("header", "cell", "investment"),
    [
        ("Investasi (000 IDR)", "200000", 2e8),
        ("Investasi (juta Rp)", "200,5", 2.005e8),
        ("Investment (Rp '000)", "200000", 2e8),
        ("Investasi (x1.000)", "200000", 2e8),
        ("investasi_juta", "200", 2e8),
        ("Investasi (juta Rp)", "1,5 miliar", 1.5e9),
        ("Investasi", "Rp 200.000", 2e5),
        ("Investasi", "200.000", 2e5),
        ("Investasi 2000", "5", 5),
    ],
)
def test_a_header_scales_its_column(header, cell, investment):
    assert one_dc(header, cell).result().dcs[0].investment == investment


@pytest.mark.parametrize(
    ("header", "cell", "key", "answer", "investment"),
    [
        ("Investasi", "4,5 - 5 JT", "dcs.investment.B2", "low", 4.5e6),
        ("Investasi", "1,5 M", "dcs.investment.B2", "billion", 1.5e9),
        ("Investasi (Rp M)", "2", "dcs.investment.scale", "million", 2e6),
        ("Investasi (juta)", "1.250", "dcs.investment.decimal", ",", 1.25e9),
        ("Investasi", "Rp 1.250 jt", "dcs.investment.decimal", ".", 1.25e6),
    ],
)
def test_money_that_could_be_two_amounts_is_a_question(header, cell, key, answer, investment):
    assert list(asked(one_dc(header, cell))) == [key]
    assert one_dc(header, cell, {key: answer}).result().dcs[0].investment == investment


def test_each_column_has_its_own_convention_and_period():
    reading = one_dc(
        "investasi;kapasitas;lat;lon;sewa per tahun", "1.500.000;1.250;-6.130;106.290;24 jt"
    )
    dc = reading.result().dcs[0]
    assert (dc.capacity, dc.point, dc.monthly_cost) == (1250, (-6.13, 106.29), 2e6)
    assert "converted to one month's worth" in said(reading)


@pytest.mark.parametrize(("header", "cell"), [("Investasi (USD)", "5"), ("Investasi", "$5")])
def test_another_currency_is_a_fault(header, cell):
    assert "the network's currency is IDR" in refusal(one_dc(header, cell))


def test_a_program_that_writes_points_everywhere_may_write_three_decimals():
    reading = cilegon_with(inbound="plant,dc,km / FP,P1,14.125")
    assert reading.result().inbound.km[0, 0] == 14.125
    assert "14.125" in str(reading.cautions[0])
    assert list(asked(cilegon_with(inbound="plant,dc,km / FP,P1,1.200"))) == ["inbound.km.decimal"]


@pytest.mark.parametrize(
    ("table", "text", "key"),
    [
        ("dcs", "Gudang;Investasi / P1;200 jt / P2;150", "dcs.investment.tiny"),
        ("dcs", "Gudang;Kapasitas (m2) / P1;500", "dcs.capacity.measure"),
        ("dcs", "Gudang;Kapasitas (m2);Foto M1 / P1;500;ada", "dcs.capacity.measure"),
        ("outbound", "Waktu tempuh (menit);C1;C2 / P1;5;6", "outbound.km.measure"),
        ("tariffs", "kind;Dari (km);rate / all_units;0;5", "tariffs.from_qty.measure"),
    ],
)
def test_a_figure_of_the_wrong_kind_is_not_taken_unasked(cilegon, table, text, key):
    assert list(asked(read_table(cilegon, table, [upload(text)]))) == [key]


def test_a_measure_in_the_header_is_pointed_out():
    assert "One ton was read as one unit" in said(demand_reading("Toko;Qty (ton) / C1;70"))


def test_a_typed_period_or_measure_is_converted_or_refused():
    assert parse_cell("36 jt/tahun", DCS["monthly_cost"]) == 3e6
    for text in ("3 jt/bulan", "3 jt sebulan", "36 jt per tahun"):
        with pytest.raises(InputError, match='paid once. Put it under "Rent a month"'):
            parse_cell(text, DCS["investment"])
    with counting_in("kg"):
        assert parse_cell("2 ton", DCS["capacity"]) == 2000
        assert parse_cell("Rp 500000/ton", DCS["handling_cost"]) == 500
        for text, column in (("70 dus", "capacity"), ("500/bulan", "handling_cost")):
            with pytest.raises(InputError, match="does not fit"):
                parse_cell(text, DCS[column])

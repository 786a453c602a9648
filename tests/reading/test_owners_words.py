"""What a sheet's headers and title already say is used, and not asked again."""

import pytest

from core.reading.table_reader import read_table
from tests.reading.making import upload, workbook
from tests.support.networks import cilegon


def test_a_bare_figure_is_in_the_measure_of_its_header():
    text = "Nama Toko;Tahu (kg/bulan);Tempe (kg/bulan) / Cikande;60;30 / Balaraja;65 kg;20"
    reading = read_table(cilegon(), "customers", [upload(text)])
    assert not [q.key for q in reading.open_questions if "units" in q.key or "size" in q.key]


@pytest.mark.parametrize(
    ("sheet", "title", "name"),
    [
        ("Tarif", "DAFTAR HARGA LINTAS BANTEN - 2026", "Lintas Banten"),
        ("Sheet1", "Daftar harga", "Carrier"),
        ("Kilat", "Daftar harga Lintas Banten", "Kilat"),
    ],
)
def test_a_price_list_is_named_after_its_firm(sheet, title, name):
    rows = [[title], [], ["Tujuan", "Harga per unit"], ["Kota Serang", 800], ["Lebak", 900]]
    file = upload(workbook(**{sheet: rows}), "tarif.xlsx")
    assert name in read_table(cilegon(), "tariffs", [file]).result().tariff_names

import pytest

from core.export.workbook import write_workbook
from core.store.scenarios import open_store
from tests.reading.making import FIXTURES
from tests.store.version_one import full_network
from tests.support.app import field, open_page, page_text, press, settle, unescaped


@pytest.fixture
def app():
    return open_page("pages/upload.py")


def send(app, content, name="januari.csv"):
    data = content.encode() if isinstance(content, str) else content
    return settle(app.file_uploader[0].set_value((name, data, "text/plain")).run())


def buttons(app):
    return {unescaped(button.label) for button in app.button}


def saved_demand():
    store = open_store()
    return {entry.name: store.load(entry.id).network.total_demand for entry in store.entries()}


def test_demand_is_previewed_then_kept_beside_the_earlier_scenario(app):
    text = page_text(send(app, "Toko;Qty\nCikande;100\nCikande;121\n"))
    assert "Total demand goes from 483 to 523 units a month (+8.3%)" in text
    assert "added up: Cikande (C3) × 2" in text and "5 customers have no figure" in text
    assert saved_demand() == {"Cilegon": 483}
    press(app, "Save as a new scenario")
    assert saved_demand() == {"Cilegon": 483, "Cilegon · januari": 523}
    assert "Open Cilegon, Taktakan and Mancak" in page_text(app)


def test_questions_come_before_the_preview_and_can_be_changed(app):
    send(app, (FIXTURES / "sheets" / "months.csv").read_bytes())
    assert "Save as a new scenario" not in buttons(app)
    assert "to 515 units" in page_text(settle(app.radio[0].set_value("2026-12").run()))
    assert "to 455 units" in page_text(settle(app.radio[0].set_value("2026-10").run()))
    assert send(app, "Toko;Okt 2026;Nov 2026\nC1;1;2\n").radio[0].value is None


def test_the_column_that_was_chosen_can_be_overruled(app):
    send(app, "Toko;Qty;Revisi\nC1;63;72\n")
    (picker,) = (box for box in app.selectbox if "Revisi" in box.label)
    assert "to 493 units" in page_text(settle(picker.set_value("demand").run()))


def test_a_bad_file_lists_its_faults_and_changes_nothing(app):
    text = page_text(send(app, (FIXTURES / "sheets" / "faults.csv").read_bytes()))
    assert all(word in text for word in ("row 3", "-120", "banyak", "#REF!"))
    assert "Use in this scenario" not in buttons(app)
    assert saved_demand() == {"Cilegon": 483}


def test_pasted_cells_change_one_table_and_can_be_undone():
    app = open_page("pages/upload.py", view="table")
    app.text_area[0].set_value("Gudang\tInvestasi\nPontang\t80 jt")
    assert "Rp 75,000,000 Rp 80,000,000" in page_text(press(app, "Read the pasted cells"))
    press(app, "Use in this scenario")
    scenario = open_store().last_used()
    assert (scenario.name, scenario.network.dc("P4").investment) == ("Cilegon", 8e7)
    assert scenario.can_undo


def test_a_whole_network_in_indonesian():
    app = open_page("pages/upload.py", view="network", language="id")
    text = page_text(send(app, write_workbook(full_network()), "jaringan.xlsx"))
    assert "Investasi tertinggi Rp 200.000.000" in text
    press(app, "Simpan sebagai skenario baru")
    scenario = open_store().last_used()
    assert (scenario.name, scenario.network) == ("Emping <b>Ibu</b>", full_network())


def role_box(app, header):
    (box,) = (box for box in app.selectbox if header in unescaped(box.label))
    return box


def test_the_sheet_shows_each_rows_fate_and_its_text_as_text(app):
    send(app, "Judul\nToko;Status;Qty\nC1;OK;70\n<b>x</b>;Batal;9\nTotal;;79\n")
    rows = app.dataframe[0].value
    assert rows["use"].tolist() == [False, True, False, False]
    assert rows["why"].tolist() == ["A title", "", 'Because of "Status"', "A total or summary"]
    assert (rows["0"][2], role_box(app, "B · Status").value) == ("<b>x</b>", "filter")


def test_the_choices_for_a_layout_are_remembered_once_it_is_used(app):
    send(app, "Toko;Tipe;Omzet\nC1;Jual;700\nC1;Titip;90\n")
    settle(app.pills[-1].set_value(["jual"]).run())
    assert "to 491 units" in page_text(settle(app.text_input[0].set_value("Rp 10").run()))
    press(app, "Use in this scenario")
    again = send(open_page("pages/upload.py"), "Toko;Tipe;Omzet\nC1;Titip;50\nC1;Jual;800\n")
    assert "to 501 units" in page_text(again) and "laid out like an earlier one" in page_text(again)
    assert "Which rows count?" in page_text(press(again, "Ask me again"))


def test_doubtful_addresses_are_settled_in_one_table():
    app = open_page("pages/upload.py", view="table")
    settle(field(app, "Which table?").set_value("customers").run())
    assert "1 address could not be placed" in page_text(send(app, "Toko;Alamat\nSri;Sukamaju\n"))
    box = role_box(app, "Sukamaju")
    settle(box.set_value(box.options[0]).run())
    press(press(app, "Use these places"), "Use in this scenario")
    assert open_store().last_used().network.customers[-1].located == "village"


def test_a_file_of_another_table_is_offered_as_that_table():
    app = open_page("pages/upload.py", view="table")
    app.query_params["table"] = "fleet"
    assert field(settle(app.run()), "Which table?").value == "fleet"
    send(app, "Tujuan;Harga per unit\nKota Serang;800\nLebak;900\n")
    press(app, 'Read it as "Tariffs"')
    assert "The file makes these changes" in page_text(app)

"""What an owner does, from start to end, in a real browser with no internet."""

import openpyxl
from playwright.sync_api import expect

from core import load_network
from core.network.changes import with_place
from core.store.scenarios import open_store
from tests.support.browser import PHONE, click, drawn_map, idle, new_page, sees, type_in_cell, visit
from tests.support.networks import ROOT

SHEETS = ROOT / "tests" / "fixtures" / "sheets"


def test_raise_a_cost_see_the_answer_change_and_undo(page, server):
    visit(page, server)
    sees(page, "Open Cilegon, Taktakan and Pontang: Rp 441,076,050")
    expect(drawn_map(page).locator("path.flow")).to_have_count(10)
    expect(drawn_map(page).locator(".name.closed")).to_have_text("Mancak")

    click(page, "Your data", "link")
    type_in_cell(page, 3, 2, "120 jt")
    sees(page, "+ Rp 25.3 million; Mancak replaces Pontang")
    click(page, "Recommendation", "link")
    expect(drawn_map(page).locator(".name.closed")).to_have_text("Pontang")

    click(page, "Undo")
    sees(page, "Rp 441,076,050")
    expect(drawn_map(page).locator(".name.closed")).to_have_text("Mancak")


def test_upload_demand_compare_and_export(page, server, tmp_path):
    visit(page, server, "upload")
    page.locator("input[type=file]").set_input_files(SHEETS / "title-and-total.xlsx")
    sees(page, "515")
    click(page, "Save as a new scenario")
    sees(page, "Open Cilegon, Taktakan and Mancak")
    expect(drawn_map(page).locator(".name.closed")).to_have_text("Pontang")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download Excel").click()
    download.value.save_as(tmp_path / "plan.xlsx")
    assert load_network(tmp_path / "plan.xlsx") == open_store().last_used().network

    click(page, "Compare", "link")
    sees(page, "Cilegon costs the least")
    expect(page.get_by_role("row", name="Cikande: Demand")).to_contain_text("181190")
    expect(drawn_map(page, 1).locator(".name.closed")).to_have_text("Pontang")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download Excel").click()
    download.value.save_as(tmp_path / "comparison.xlsx")
    assert "Inputs that differ" in openpyxl.load_workbook(tmp_path / "comparison.xlsx").sheetnames


def test_set_up_another_business_from_nothing_on_a_phone(browser, server):
    page = new_page(browser, language="id", size=PHONE)

    def add(**fields):
        for label, text in fields.items():
            page.get_by_role("textbox", name=label).fill(text)
        click(page, "Tambah")

    visit(page, server)
    click(page, "Pakai data saya sendiri", "link")
    page.get_by_role("textbox", name="Nama usaha").fill("Keripik Malang")
    click(page, "Mulai")
    add(Nama="Dapur", Lokasi="-7,98; 112,63")
    sees(page, "Tambahkan sedikitnya satu calon gudang")
    click(page, "Lanjut")
    add(Nama="Batu", Investasi="40 jt", Lokasi="https://www.google.com/maps/@-7.87,112.52,14z")
    add(Nama="Kepanjen", Investasi="Rp 55.000.000,-", Lokasi="-8.13, 112.57")
    click(page, "Lanjut")
    add(Nama="Toko Lawang", Permintaan="120", Lokasi="-7.83, 112.70")
    drawn_map(page).locator(".leaflet-container").click(position={"x": 250, "y": 200})
    expect(page.get_by_role("textbox", name="Lokasi")).not_to_have_value("")
    add(Nama="Pasar", Permintaan="80")

    click(page, "Rekomendasi", "link")
    sees(page, "Jaringan ini belum lengkap")
    click(page, "Lanjutkan panduan awal", "link")
    click(page, "Per truk")
    click(page, "Lanjut")
    click(page, "Lanjut")
    page.get_by_role("textbox", name="Jangka hitung").fill("1 tahun")
    page.keyboard.press("Enter")
    idle(page)
    click(page, "Lihat rekomendasi", "link")
    sees(page, "Buka gudang Batu: Rp ")
    sees(page, "12 bulan")
    sees(page, "hanya contoh")
    sees(page, "jarak taksiran")
    latitude, longitude = open_store().last_used().network.customers[1].point
    assert -8.3 < latitude < -7.6 and 112.4 < longitude < 112.9
    page.context.close()


def test_make_it_infeasible_and_repair_it(page, server):
    visit(page, server, "data?view=customers")
    type_in_cell(page, 2, 2, "350")
    sees(page, "652 units exceed the 650")
    page.locator('[class*="st-key-repair-0"] button').first.click()
    sees(page, "Open Cilegon, Taktakan, Mancak and Pontang")


def test_work_survives_a_killed_server_on_every_page(page, server):
    visit(page, server, "data?view=rules")
    page.get_by_role("textbox", name="Months counted").fill("12")
    page.keyboard.press("Enter")
    sees(page, "Rp 617,912,600")
    server.kill()
    server.start()
    for name in sorted(path.stem for path in ROOT.glob("pages/[!_]*.py")):
        visit(page, server, name)
        expect(page.get_by_role("button", name="Undo")).to_be_enabled()
        expect(page.get_by_role("link", name="Recommendation").first).to_be_visible()
        expect(page.get_by_test_id("stAlertContentError")).to_have_count(0)
    visit(page, server)
    sees(page, "Rp 617,912,600")


def test_each_tab_keeps_its_scenario_through_a_refresh(page, server, cilegon):
    visit(page, server)
    click(page, "Details", "link")
    open_store().create("Other", with_place(cilegon, "dcs", "P4", status="closed"))
    page.reload()
    idle(page)
    sees(page, "Rp 441,076,050")
    page.get_by_role("combobox", name="Scenario").click()
    click(page, "Other", "option")
    sees(page, "Rp 466,373,750")

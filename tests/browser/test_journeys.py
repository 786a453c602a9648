"""What an owner does, from start to end, in a real browser with no internet."""

import openpyxl
from playwright.sync_api import expect

from core import load_network
from core.network.changes import with_place
from core.store.scenarios import open_store
from tests.support.browser import click, drawn_map, idle, sees, type_in_cell, visit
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

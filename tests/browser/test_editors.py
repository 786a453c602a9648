"""The grids, which only a browser can drive."""

import re
import time

from playwright.sync_api import expect

from core.store.scenarios import open_store
from tests.support.browser import click, fill_cell, idle, sees, type_in_cell, visit

ANSWER = re.compile(r"^Open .*: Rp")


def saved():
    return open_store().last_used().network


def wait_until_saved(page, read, expected):
    """The grid sends an edit a moment after it is made, so an idle page may not have it yet."""
    deadline = time.monotonic() + 60
    while read(saved()) != expected and time.monotonic() < deadline:
        page.wait_for_timeout(100)
    assert read(saved()) == expected


def assert_saved(page, read, expected):
    wait_until_saved(page, read, expected)
    idle(page)


def first_demands(network):
    return [customer.demand for customer in network.customers[:3]]


def test_good_edits_are_saved_beside_a_faulty_one_which_waits_through_other_edits(page, server):
    visit(page, server, "data?view=customers")
    type_in_cell(page, 0, 2, "1,5 M")
    sees(page, "M could be million or billion")
    idle(page)
    fill_cell(page, 1, 2, "110")
    click(page, "Rules and money", "radio")  # with the cell still open
    assert_saved(page, first_demands, [62, 110, 181])
    page.get_by_role("textbox", name="Months counted").fill("12")
    click(page, "Scenarios", "link")
    expect(page.get_by_role("heading", name="Scenarios")).to_be_visible()
    click(page, "Your data", "link")
    click(page, "Customers", "radio")
    sees(page, "M could be million or billion")
    idle(page)
    type_in_cell(page, 0, 2, "60")
    assert_saved(page, first_demands, [60, 110, 181])
    assert saved().settings.horizon_months == 12


def test_edits_in_a_row_faults_and_new_rows(page, server):
    visit(page, server, "data?view=customers")
    # Each edit is awaited: a slow solve shows its progress, which moves the grid under the mouse.
    for row, (text, demand) in enumerate({"60": 60, "110": 110, "23,4": 23.4}.items()):
        type_in_cell(page, row, 2, text)
        assert_saved(page, lambda n, row=row: n.customers[row].demand, demand)
    assert first_demands(saved()) == [60, 110, 23.4]

    type_in_cell(page, 0, 2, "-5")
    sees(page, "Customers, row 1 (Kragilan), column Demand (units a month): -5 is negative")
    idle(page)
    type_in_cell(page, 1, 2, "banyak")
    sees(page, "row 2 (Balaraja)")
    sees(page, "No answer for these figures yet")
    expect(page.get_by_text(ANSWER)).to_have_count(0)
    assert saved().customers[0].demand == 60
    click(page, "Discard these edits")
    sees(page, ANSWER)
    idle(page)

    type_in_cell(page, 5, 2, "230")
    sees(page, "23 became 230")
    idle(page)

    grid = page.get_by_test_id("stDataFrame")
    grid.hover()
    grid.get_by_role("button", name="Add row").click()
    for column, text, fault in ((1, "Anyer", "row 7 (Anyer)"), (3, "-6.07", "Give both latitude")):
        type_in_cell(page, 6, column, text)
        sees(page, fault)
        idle(page)
    type_in_cell(page, 6, 4, "105.9")
    type_in_cell(page, 6, 2, "5")
    assert_saved(
        page, lambda n: (n.customers[-1].id, n.customers[-1].point), ("C7", (-6.07, 105.9))
    )

    box = grid.bounding_box()
    page.mouse.click(box["x"] + 15, box["y"] + 52)
    grid.get_by_role("button", name="Delete row").click()
    assert_saved(page, lambda n: [c.id for c in n.customers], [f"C{n}" for n in range(2, 8)])
    assert saved().outbound.km[0, 0] == 46

    visit(page, server, "data?view=distances")
    type_in_cell(page, 5, 1, "12,5")
    assert_saved(page, lambda n: n.outbound.km[0, 5], 12.5)
    type_in_cell(page, 0, 1, "")
    assert_saved(page, lambda n: (n.outbound.km[0, 5], n.outbound.estimated[0, 0]), (12.5, True))

    visit(page, server, "data?view=tariffs")
    type_in_cell(page, 1, 0, "120")
    sees(page, "The price jumps up just past 120 units")


def test_a_link_to_another_section_holds_through_an_edit(page, server):
    visit(page, server, "data?view=more")
    click(page, "A warehouse already", "link")
    expect(page).to_have_url(re.compile("view=dcs"))
    type_in_cell(page, 3, 2, "120 jt")
    sees(page, "Mancak replaces Pontang")
    expect(page.get_by_role("radio", name="DCs")).to_be_checked()

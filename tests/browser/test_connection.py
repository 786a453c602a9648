"""What is on screen is what is saved, or says that it is not, whatever the connection does."""

from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from tests.browser.test_editors import assert_saved, first_demands, saved, wait_until_saved
from tests.support.browser import click, idle, sees, type_in_cell, visit


class Link:
    """Stands between the page and its server."""

    def __init__(self, page):
        self.silent = False
        self.held = None  # the server's answers, while they are delayed
        self.to_server = None
        page.route_web_socket("ws://127.0.0.1:*/_stcore/stream", self._join)

    def _join(self, socket):
        self.to_page, self.to_server = socket, socket.connect_to_server()
        server = self.to_server
        socket.on_message(lambda message: self.silent or server.send(message))
        server.on_message(self._answer)

    def _answer(self, message):
        if self.held is None:
            self.to_page.send(message)
        else:
            self.held.append(message)

    @contextmanager
    def delayed(self):
        self.held = []
        yield
        while self.held:
            self.to_page.send(self.held.pop(0))
        self.held = None

    def cut(self):
        self.silent = False
        self.to_server.close()
        self.to_page.close()


@pytest.fixture
def link(page):
    return Link(page)


def months(page):
    return page.get_by_role("textbox", name="Months counted")


def cell(page, row, column):
    return page.get_by_test_id(f"glide-cell-{column + 1}-{row}").first


def test_after_a_restart_lost_edits_leave_the_screen_and_the_first_new_one_is_saved(
    page, server, link
):
    visit(page, server, "data?view=customers")
    link.silent = True
    type_in_cell(page, 0, 2, "77")
    sees(page, "may not be saved yet")
    server.kill()
    link.silent = False
    server.start()
    sees(page, "Connected again")
    expect(cell(page, 0, 2)).to_have_text("62")
    type_in_cell(page, 1, 2, "110")
    assert_saved(page, first_demands, [62, 110, 181])

    click(page, "Rules and money", "radio")
    expect(months(page)).to_be_visible()
    idle(page)
    link.silent = True
    months(page).fill("7")
    months(page).press("Enter")
    page.get_by_text("Whole units only").click()
    server.kill()
    link.silent = False
    server.start()
    sees(page, "Connected again")
    expect(months(page)).to_have_value("1")
    expect(page.get_by_label("Whole units only").first).not_to_be_checked()
    click(page, "Undo")
    assert_saved(page, lambda n: n.customers[1].demand == 110, False)


def test_an_edit_made_on_a_dead_link_is_saved_when_the_link_returns(page, server, link):
    visit(page, server, "data?view=rules")
    link.silent = True
    months(page).fill("7")
    months(page).press("Enter")
    sees(page, "may not be saved yet")
    assert saved().settings.horizon_months == 1
    link.cut()
    sees(page, "Connected again")
    assert_saved(page, lambda n: n.settings.horizon_months, 7)

    visit(page, server, "data?view=customers")
    type_in_cell(page, 0, 2, "60")
    assert_saved(page, first_demands, [60, 115, 181])
    link.silent = True
    type_in_cell(page, 1, 2, "110")
    sees(page, "may not be saved yet")
    link.cut()
    sees(page, "Connected again")
    assert_saved(page, first_demands, [60, 110, 181])
    expect(cell(page, 0, 2)).to_have_text("60")
    type_in_cell(page, 2, 2, "170")
    assert_saved(page, first_demands, [60, 110, 170])


def test_a_field_that_has_not_heard_of_an_undo_does_not_save_its_old_value(page, server, link):
    def rules(network):
        return network.settings.horizon_months, network.settings.whole_units

    visit(page, server, "data?view=rules")
    months(page).fill("7")
    months(page).press("Enter")
    assert_saved(page, rules, (7, False))
    with link.delayed():
        page.get_by_role("button", name="Undo").click()
        wait_until_saved(page, rules, (1, False))
        page.get_by_text("Whole units only").click()  # sends every field as the browser has it
        wait_until_saved(page, lambda n: n.settings.whole_units, True)
    expect(months(page)).to_have_value("1")
    assert_saved(page, rules, (1, True))
    expect(page.get_by_label("Whole units only").first).to_be_checked()

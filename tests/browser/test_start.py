"""From the first screen to the saving against today, with the owner's own sheet."""

import re

import pytest
from playwright.sync_api import expect

from core.store.scenarios import open_store
from tests.support.browser import LAPTOP, PHONE, new_page, visit
from tests.support.networks import ROOT

MOST_ACTIONS = 25
SEARCH = 300_000  # ms; only a limit for a hung page


class Owner:
    """Counts each click, filled field and chosen file."""

    def __init__(self, page):
        self.page, self.actions = page, 0

    def press(self, name, role="button"):
        self.actions += 1
        self.page.get_by_role(role, name=name).locator("visible=true").first.click(timeout=SEARCH)

    def upload(self, path):
        self.actions += 1
        self.page.locator("input[type=file]").set_input_files(path)

    def answer(self, question, fields):
        expect(self.page.get_by_role("heading", name=question)).to_be_visible()
        for label, text in fields.items():
            self.actions += 1
            self.page.get_by_role("textbox", name=label).fill(text)


def describe_the_business(owner, server, warehouse):
    visit(owner.page, server)
    owner.press("Pakai data saya sendiri", "link")
    owner.upload(ROOT / "tests" / "fixtures" / "sheets" / "shops.xlsx")
    owner.press("Lanjut")
    owner.answer("Berapa berat", {"Keripik": "2", "Sambal": "8", "Emping": "5"})
    owner.press("Lanjut")
    owner.answer("Di mana barang dibuat", {"barang dibuat": "Cipocok Jaya, Serang", **warehouse})
    owner.press("Lanjut")
    owner.answer("Bagaimana Anda mengirim", {"Pengiriman per bulan": "8"})
    owner.press("Lanjut")


@pytest.mark.parametrize("size", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_one_sheet_and_a_few_answers_lead_to_the_saving(browser, server, size):
    owner = Owner(page := new_page(browser, language="id", size=size))
    describe_the_business(owner, server, {"gudang Anda": "Anyer, Serang", "Sewa": "3 jt/bulan"})
    site = {"Lokasi": "Karawaci, Tangerang", "Sewa": "2,5 jt", "Dibayar sekali": "15 jt"}
    owner.answer("Di mana Anda mungkin", site)
    owner.press("Lihat rekomendasi")

    saving = re.compile(r"Karawaci.*hemat Rp\s[\d,]+ juta.*balik modal")
    expect(page.get_by_role("heading", name=saving)).to_be_visible(timeout=SEARCH)
    expect(page.get_by_text("Daya angkut dan biaya Pikap hanya contoh")).to_be_visible()
    assert owner.actions <= MOST_ACTIONS
    network = open_store().last_used().network
    assert (len(network.customers), network.customers[0].demand) == (40, 17 * 2 + 7 * 8 + 7 * 5)
    assert all(customer.point for customer in network.customers)
    assert page.evaluate("document.documentElement.scrollWidth") <= size["width"]
    page.context.close()

"""Every screen, with hostile names: they stay text, fit a phone and pass axe-core."""

import io
from dataclasses import replace

import openpyxl
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from core.network.changes import with_place
from core.network.edits import with_tariff_renamed
from core.store.scenarios import open_store
from tests.reports.plans import two_towns
from tests.support.browser import PHONE, click, drawn_map, idle, new_page, sees, visit

DCS = ["=1+1", "<b>x</b>", "[a](b)", "O'Neil `q`"]
CUSTOMERS = [
    "${x}",
    "{{x}}",
    "<img src=x onerror=alert(1)>",
    ":smile: $a$",
    "\\n %{y}",
    "</script>",
]
SCREENS = {
    "Details": ["Costs", "Cost for each customer"],
    "Your data": ["Locations", "Tariffs", "Rules and money"],
    "Upload": [],
    "Questions": [
        "What are my other options?",
        "More questions",
        "What matters most?",
        "What if a DC stops?",
        "When should I build?",
    ],
    "Compare": [],
    "Scenarios": [],
}
# In the file uploader, which Streamlit draws itself.
NOT_OURS = {"presentation-role-conflict"}


def hostile(cilegon):
    def renamed(places, names):
        return tuple(replace(p, name=name) for p, name in zip(places, names, strict=True))

    network = with_tariff_renamed(cilegon, "contract", "*t* <i>t</i>")
    return replace(
        network, dcs=renamed(network.dcs, DCS), customers=renamed(network.customers, CUSTOMERS)
    )


def faults(page):
    main = page.get_by_test_id("stMain")
    found = [
        f"{violation['id']}: {node['html'][:200]}"
        for violation in Axe().run(page, "[data-testid=stMain]").response["violations"]
        for node in violation["nodes"]
        if violation["id"] not in NOT_OURS
    ]
    markup = main.locator(
        "b, i, em, img[src=x], a[href=b], .katex, [data-testid=stAlertContentError]"
    )
    if main.evaluate("main => main.scrollWidth > main.clientWidth"):
        found.append("wider than the screen")
    return found + markup.evaluate_all("nodes => nodes.map(node => node.outerHTML)")


def test_hostile_names_on_every_screen(browser, server, cilegon):
    open_store().create("Plain", with_place(hostile(cilegon), "dcs", "P4", investment=120e6))
    open_store().create("**s** <u>s</u>", hostile(cilegon))
    page, found = new_page(browser, size=PHONE, theme="dark"), {}
    page.on("dialog", lambda dialog: found.update(script=[dialog.message]))
    page.on("pageerror", lambda error: found.update(script=[error]))

    visit(page, server)
    sees(page, "Open =1+1, <b>x</b> and O'Neil `q`: Rp 441,076,050")
    sees(page, "Why not open [a](b)?")
    expect(drawn_map(page).locator(".name.closed")).to_have_text("[a](b)")
    tips = []
    for mark in drawn_map(page).locator(".leaflet-interactive:not(.flow)").all():
        mark.dispatch_event("mouseover")
        tips.append(drawn_map(page).locator(".leaflet-tooltip strong").last.text_content())
    assert set(tips) == {"Merak", *DCS, *CUSTOMERS}
    with page.expect_download() as download:
        page.get_by_role("button", name="Download Excel").click()
    book = openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes()))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {*DCS, *CUSTOMERS} <= {cell.value for cell in cells}
    assert not [cell for cell in cells if cell.data_type == "f"]
    found["Recommendation"] = faults(page)

    for screen, sections in SCREENS.items():
        click(page, screen, "link")
        if screen == "Details":
            labels = page.locator(".node-label")
            expect(labels).to_have_count(10)
            assert set(labels.all_text_contents()) == {"Merak", *DCS, *CUSTOMERS} - {"[a](b)"}
        found[screen] = faults(page)
        for section in sections:
            click(page, section, "radio")
            found[section] = faults(page)
    visit(page, server, "compare?view=paper")
    sees(page, "The paper's model says")
    found["The paper's model"] = faults(page)
    page.context.close()
    listed = "\n".join(f"{screen}: {fault}" for screen in found for fault in found[screen])
    assert not listed, listed


def test_hostile_names_in_rounds_products_and_addresses(browser, server):
    shops, address, product = CUSTOMERS[1:4], "<i>Jl.</i> [a](b)", "<b>*p*</b>"
    open_store().create("Rounds", two_towns(shops, address, product))
    page, found = new_page(browser, size=PHONE, theme="dark"), []
    page.on("pageerror", found.append)

    visit(page, server)
    sees(page, "Open Bogor as well")
    expect(drawn_map(page).locator(".leaflet-container.dark path.round")).to_have_count(2)
    expect(drawn_map(page).locator(".name.open")).to_have_text(["Serang", "Bogor"])
    expect(drawn_map(page).locator(".leaflet-marker-icon .closed")).to_have_count(0)
    assert len(drawn_map(page).locator("path.land").get_attribute("d")) > 1000
    found += faults(page)

    click(page, "See each round", "link")
    page.get_by_role("combobox", name="See a round stop by stop").click()
    click(page, "2 stops", "option")
    expect(drawn_map(page).locator(".symbol.stop")).to_have_text(["1", "2"])
    drawn_map(page).locator(".leaflet-marker-icon:has(.stop)").first.dispatch_event("mouseover")
    expect(drawn_map(page).locator(".leaflet-tooltip")).to_contain_text(address)
    expect(page.get_by_role("cell", name=shops[1])).to_be_visible()
    found += faults(page)
    click(page, "Cost for each product", "radio")
    sees(page, product)
    found += faults(page)

    visit(page, server, "data")
    page.get_by_test_id("data-grid-canvas").first.hover(force=True)
    idle(page)
    toolbar = page.get_by_test_id("stElementToolbarButtonContainer").first.bounding_box()
    tabs = page.get_by_role("radiogroup", name="Section").bounding_box()
    assert toolbar["y"] >= tabs["y"] + tabs["height"]
    page.context.close()
    assert not found

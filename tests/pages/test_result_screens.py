"""The screens that show a plan, for a business with today's DCs, products and rounds."""

import re

from core.network.changes import with_place
from core.store.scenarios import open_store
from tests.reports.plans import two_towns
from tests.support.app import field, open_page, page_text, press, settle
from tests.support.networks import make_network


def test_the_first_screen_leads_with_the_saving_in_the_owners_unit():
    text = page_text(open_page(network=two_towns()))
    assert re.search(r"Open Bogor as well: saves Rp [\d,]+ a month, pays back in \d months", text)
    assert "Rent Rp 100 more" in text and "32 kg, no limit" in text and "8 trips by pikap" in text
    assert "an example" not in text and not re.search(r"\bunits?\b", text)


def test_details_go_stop_by_stop_and_product_by_product():
    app = open_page("pages/details.py", network=two_towns())
    assert "Stops, in order" in page_text(app)
    text = page_text(settle(field(app, "See a round stop by stop").set_value(1).run()))
    assert "Load up" in text and "Jl. Raya 1" in text and "Chips (pieces)" in text
    assert "Chips 24 " in page_text(open_page("pages/details.py", view="products"))


def test_today_is_compared_unasked_and_typed_lanes_are_driven():
    app = open_page("pages/compare.py", network=two_towns(), view="today")
    assert "DCs open Serang Serang and Bogor" in page_text(app)
    assert "The recommended plan saves" in page_text(press(app, "Start from today's DCs"))
    assert "nothing cheaper" in page_text(press(app, "Start from the recommendation"))


def test_a_business_without_dcs_tariffs_or_coordinates_has_every_result():
    network = make_network(
        {"direct_delivery": "yes"},
        dcs=[],
        tariffs=[],
        customers=[{"id": "C", "demand": 3}],
        direct=[{"plant": "F", "customer": "C", "unit_price": 2}],
    )
    assert "Open no DC, and deliver from the plant: Rp 6" in page_text(open_page(network=network))
    for view in ("flows", "costs", "customers"):
        assert "Rp 6" in page_text(open_page("pages/details.py", view=view))
    app = press(open_page("pages/compare.py", view="today"), "Start from the recommendation")
    assert "Your flows cost Rp 6." in page_text(app)


def test_trips_for_single_shops_are_warned_of():
    trucks = [{"tariff": "pikap", "kind": "trucks", "to_qty": 100, "fixed": 2}]
    text = page_text(open_page(network=two_towns(fleet=[], tariffs=trucks)))
    assert "fill only 4% of it" in text and "Add your own vehicles" in text


def test_the_papers_model_is_offered_only_with_its_case_but_keeps_its_address(cilegon):
    def offered(app):
        return "The paper's model" in app.pills[0].options

    assert offered(open_page("pages/compare.py"))
    own = with_place(cilegon, "customers", "C1", name="Toko Baru")
    assert not offered(open_page("pages/compare.py", network=own))
    assert "The paper's model says" in page_text(open_page("pages/compare.py", view="paper"))


def test_compare_starts_with_a_scenario_of_the_same_business(cilegon):
    store = open_store()
    kin = store.create("Lebaran", with_place(cilegon, "dcs", "P4", investment=120e6))
    store.create("Another business", two_towns())
    app = open_page("pages/compare.py", network=cilegon)
    assert field(app, "Scenarios to compare").value[0] == kin.id


def test_the_examples_say_so_and_lead_to_each_other():
    app = open_page()
    assert "Cilegon is an example" in page_text(app) and "Use my own data" in page_text(app)
    (button,) = (b for b in app.button if b.label == "Example with delivery rounds")
    assert "prices are invented" in page_text(button.click().run())
    assert "Rp 441,076,050" in page_text(press(app, "The Cilegon example"))
    assert [entry.name for entry in open_store().entries()] == ["Cilegon", "Camilan Serang"]

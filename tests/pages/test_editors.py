import math

import pandas as pd
import pytest

from core.network.build import build_network
from core.network.edits import tariff_rows, with_tables
from core.store.scenarios import open_store
from pages.widgets.editors.choice import EDITORS
from tests.support.app import field, open_page, page_text, press, settle


def saved():
    return open_store().last_used().network


def typed(app, label, text):
    return settle(field(app, label).set_value(text).run())


def offered(app):
    return [str(option) for option in app.button_group[-1].options]


def test_editors_for_unused_features_stay_out_of_sight():
    app = open_page("pages/data.py")
    assert offered(app) == [
        *("DCs", "Customers", "Plants", "Locations", "Distances", "Tariffs"),
        *("Rules and money", "More…"),
    ]


@pytest.mark.parametrize("view", EDITORS)
def test_every_editor_opens_on_an_empty_network(view):
    assert open_page("pages/data.py", network=build_network({}), view=view, language="id").title


def test_a_refused_rule_hides_the_answer_until_it_is_corrected(cilegon):
    app = typed(open_page("pages/data.py", view="rules"), "Months counted", "-3")
    assert "Months counted: -3 is out of range" in page_text(app)
    assert "Rp 441" not in page_text(app) and saved() == cilegon
    assert "Rp 457,152,100" in page_text(typed(app, "Months counted", "2"))
    assert field(press(app, "Undo"), "Months counted").value == "1"
    assert "Rp 467,064,100" in page_text(typed(app, "One DC for each customer", True))


def test_a_second_carrier_with_trucks():
    app = press(open_page("pages/data.py", view="tariffs"), "Per truck")
    typed(app, "Name", "Truk <b>")
    typed(app, "Tariff from DC to customer", ["contract", "Truk <b>"])
    typed(app, "Minimum charge", "300 rb")
    text = page_text(typed(app, "Distance (km)", "10"))
    assert "Pickup: 1 × Rp 4,000 × 10 km Rp 40,000 Base fee Rp 100,000" in text
    assert "Up to the minimum charge Rp 160,000 Total Rp 300,000" in text
    assert "Truk <b> 1 × Light truck" in page_text(open_page("pages/details.py"))
    press(app, "Remove")
    assert saved().settings.outbound_tariff == "contract"


def test_adding_and_moving_a_place():
    app = open_page("pages/data.py", view="locations")
    for label, text in (("Name", "Anyer"), ("Location", "105.9, -6.07")):
        field(app, label).set_value(text)
    text = page_text(press(app, "Add"))
    assert "swapped" in text and "Demand (units a month): This cell is empty" in text
    for label, text in (("Demand (units a month)", "10"), ("Location", "6.07, 105.9")):
        field(app, label).set_value(text)
    press(press(app, "Add"), "Move Anyer to -6.07000, 105.90000")
    assert saved().customer("C7").point == (-6.07, 105.9)

    settle(app.segmented_control(key="location:action").set_value("move").run())
    field(app, "Customer").set_value("C6")
    field(app, "Location").set_value("Kec. Labuan, Pandeglang")
    press(app, "Move")
    moved = saved().customer("C6")
    assert (moved.located, moved.stand_in) == ("district", False)
    assert math.dist(moved.point, (-6.37, 105.83)) < 0.05


def test_an_example_vehicle_is_marked_until_it_is_confirmed():
    app = press(open_page("pages/data.py", view="fleet"), "Pickup")
    assert "The payload and costs of Pickup are only an example" in page_text(app)
    assert saved().fleet[0].payload == 32  # 800 kg of units that weigh 25
    assert saved().outbound.usable.all()
    assert "only an example" not in page_text(press(app, "These figures are right for my vehicles"))


def test_plain_demand_is_split_by_product_without_changing_its_load(cilegon):
    products = pd.DataFrame([{"id": "A", "load": 2}, {"id": "B", "load": 5}])
    app = open_page(
        "pages/data.py", network=with_tables(cilegon, products=products), view="products"
    )
    assert "The products play no part yet" in page_text(app)
    assert "Rp 441,076,050" in page_text(press(app, "Split demand by product"))
    assert saved().customer("C1").orders == (("A", 31.0),)


def test_a_price_list_starts_as_an_example():
    press(open_page("pages/data.py", view="tariffs"), "A price list by destination")
    (row,) = tariff_rows(saved(), "Illustrative 1").to_dict("records")
    assert (row["per"], row["rate"], row["minimum_qty"]) == ("shipment", 68_800, 0.44)

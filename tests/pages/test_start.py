import pytest

from core.network.build import build_network
from core.store.scenarios import open_store
from pages.widgets.start.steps import QUESTIONS
from tests.support.app import field, open_page, page_text, press, settle


def saved():
    return open_store().last_used().network


def filled(app, button, **fields):
    for label, text in fields.items():
        field(app, label).set_value(text)
    return press(app, button)


def at_the_sources():
    app = press(open_page("pages/start.py", view="new"), "I have no file: type them in")
    shop = {"Location": "Labuan, Pandeglang", "Demand (units a month)": "40"}
    filled(app, "Add another", Name="Toko A", **shop)
    filled(app, "Next", **shop | {"Location": "Balaraja, Tangerang"})
    return filled(
        app, "Next", **{"You count your goods in": "dus", "What one of them weighs (kg)": "10"}
    )


def test_going_on_saves_a_filled_form_and_a_blank_rent_is_not_taken_for_none():
    app = at_the_sources()
    assert [(c.label, c.located) for c in saved().customers] == [
        ("Toko A", "district"),
        ("Balaraja", "district"),
    ]
    places = {"Where the goods are made": "Kota Cilegon", "Where your warehouse is now": "Ciruas"}
    assert "Type what it costs a month" in page_text(filled(app, "Next", **places))
    assert not saved().plants
    filled(app, "Next", **{"Rent a month (Rp)": "3 jt/bulan"})
    (dc,) = saved().dcs
    assert (dc.name, dc.today, dc.monthly_cost, dc.investment) == ("Ciruas", True, 3e6, 0)

    filled(app, "Next", **{"Deliveries a month": "4"})
    (pickup,) = saved().fleet
    assert (pickup.payload, pickup.illustrative) == (80, True)
    site = {"Location": "Cikupa", "Rent a month (Rp)": "2 jt"}
    filled(app, "Add another", **site, **{"Paid once, to move in or build (Rp)": "3 jt/bulan"})
    assert len(saved().dcs) == 1 and "Not saved yet" in page_text(app)
    filled(app, "See the recommendation", **{"Paid once, to move in or build (Rp)": ""})
    assert len(saved().dcs) == 2
    assert "Cikupa" in page_text(open_page())


def test_a_doubtful_address_is_asked_about_and_no_warehouse_means_direct_delivery():
    app = filled(at_the_sources(), "Next", **{"Where the goods are made": "Sukamaju"})
    assert not saved().plants
    field(app, 'Which "Sukamaju" do you mean?').set_value(0)
    press(app, "Next")
    assert saved().plants[0].address.startswith("Sukamaju, ") and saved().settings.direct_delivery

    settle(app.button_group[-2].set_value("carrier").run())
    press(filled(app, "Next", **{"Deliveries a month": "2"}), "A price list by destination")
    assert not saved().fleet and saved().direct.usable.all()
    assert "only an example" in page_text(open_page())


@pytest.mark.parametrize("view", [*QUESTIONS, "months"])
def test_every_step_opens_on_an_empty_network(view):
    assert open_page("pages/start.py", network=build_network({}), view=view, language="id").title

import os
from dataclasses import replace
from pathlib import Path

from core.network.build import build_network
from core.network.changes import scaled, with_place
from core.store.scenarios import open_store
from pages.widgets import jobs
from pages.widgets.sections import recommendation
from tests.support.app import field, open_page, page_text, press, settle


def test_it_opens_solved():
    text = page_text(open_page(language="id"))
    for words in (
        "Buka gudang Cilegon, Taktakan dan Pontang: Rp 441.076.050",
        "Rp 425.000.000",
        "Rp 16.076.050",
        "188 dari 200 unit (94%)",
        "3,52%",
        "Cipait",
        "Mengapa tidak membuka Mancak?",
        "+ Rp 25.297.700",
    ):
        assert words in text


def test_forcing_a_dc_changes_the_answer_and_undo_takes_it_back():
    app = open_page()
    settle(field(app, "Status of Pontang").set_value("closed").run())
    assert "+ Rp 25.3 million; Mancak replaces Pontang" in page_text(app)
    assert "Rp 441,076,050" in page_text(press(app, "Undo"))
    assert field(app, "Status of Pontang").value == "candidate"
    assert "Rp 466,373,750" in page_text(press(app, "Redo"))


def test_a_longer_horizon_is_offered_once():
    text = page_text(press(open_page(), "Count 1 year"))
    assert f"Rp {425_000_000 + 12 * 16_076_050:,}" in text
    assert "Only one month" not in text


def test_no_plan_is_explained_and_repaired(cilegon):
    app = open_page(network=scaled(cilegon, "demand", 35))
    assert "652" in page_text(app) and "650" in page_text(app)
    assert "Open Cilegon" in page_text(settle(app.button(key="repair:0").click().run()))


def test_a_large_network_waits_for_the_button(cilegon, monkeypatch):
    monkeypatch.setattr(jobs, "MOST_LANES_SOLVED_UNASKED", 10)
    app = open_page(network=with_place(cilegon, "dcs", "P1", investment=200_000_007))
    assert "Rp 441" not in page_text(app)
    assert "Rp 441,076,057" in page_text(press(app, "Find the best plan"))


def test_a_network_without_coordinates_has_no_map(cilegon):
    nowhere = {
        table: tuple(replace(p, latitude=None, longitude=None) for p in getattr(cilegon, table))
        for table in ("plants", "dcs", "customers")
    }
    app = open_page(network=replace(cilegon, **nowhere))
    assert "Rp 441,076,050" in page_text(app)
    assert not app.get("component_instance") and open_page(network=cilegon).get(
        "component_instance"
    )


def test_estimated_distances_are_owned_up_to(cilegon):
    blank = cilegon.with_lanes("inbound", km=cilegon.inbound.km * float("nan"))
    assert "3 lanes in this plan have estimated distances" in page_text(open_page(network=blank))


def test_an_unfinished_network_says_what_is_missing():
    assert "Add a plant" in page_text(open_page(network=build_network({})))


def test_two_tabs_do_not_overwrite_each_other():
    first, second = open_page(), open_page()
    press(first, "Count 1 year")
    assert "changed in another tab" in page_text(press(second, "Count 5 years"))
    assert open_store().last_used().network.settings.horizon_months == 12


def test_the_language_choice_is_kept():
    app = open_page()
    settle(app.segmented_control(key="language:switch").set_value("id").run())
    assert "Buka gudang" in page_text(open_page(language=None))


def test_a_failure_shows_words_and_no_traceback(monkeypatch):
    app = open_page()
    monkeypatch.setattr(recommendation, "headline", lambda *_: 1 / 0)
    text = page_text(app.run())
    assert "a fault of its own" in text and "ZeroDivision" not in text and not app.exception


def test_a_home_that_cannot_be_written_is_explained():
    Path(os.environ["LUMBUNG_HOME"]).write_text("a file where the folder should be")
    assert "cannot use the folder" in page_text(open_page())

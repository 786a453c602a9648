import json
from dataclasses import replace

import pytest

from core.analysis import study
from core.network.changes import scaled
from core.store.scenarios import open_store
from tests.analysis.businesses import no_dc, rounds
from tests.analysis.oracles import contested
from tests.support.app import open_page, page_text, press, settle

WHAT_IF, OPTIONS = "pages/what_if.py", "pages/options.py"
SECTIONS = [
    *((WHAT_IF, view) for view in ("change", "matters", "map", "risk", "outage")),
    *((OPTIONS, view) for view in ("others", "schedule", "green")),
]


def field(widgets, label):
    (widget,) = (w for w in widgets if w.label.replace("\\", "").replace("\u2060", "") == label)
    return widget


def type_in(app, label, text):
    return settle(field(app.text_input, label).set_value(text).run())


def charts(app):
    return [json.loads(chart.proto.spec) for chart in app.get("plotly_chart")]


@pytest.mark.parametrize(("path", "view"), SECTIONS)
def test_each_section_answers_unasked_and_names_stay_text(path, view):
    network = contested(1)
    dcs = tuple(replace(dc, name=f"<b>{dc.id}</b>") for dc in network.dcs)
    app = open_page(path, network=replace(network, dcs=dcs), language="id", view=view)
    assert "</b>" in page_text(app) and not app.error
    assert not any(
        "<b>A" in html.proto.body or "<b>B" in html.proto.body for html in app.get("html")
    )
    (chart,) = charts(app)
    assert not any(f"<b>{dc.id}</b>" in json.dumps(chart) for dc in dcs)
    assert "&lt;b&gt;" in json.dumps(chart)
    assert app.get("download_button")


@pytest.mark.parametrize(("path", "view"), SECTIONS)
def test_each_section_explains_a_network_with_no_plan(path, view):
    app = open_page(path, network=scaled(contested(1), "demand", 900), view=view)
    assert "units exceed the" in page_text(app) and not charts(app)


def test_the_demand_chart_shows_tipping_points_and_steps_without_a_plan(cilegon):
    app = type_in(open_page(WHAT_IF, network=cilegon), "To (%)", "45")
    (chart,) = charts(app)
    labels = [label["text"] for label in chart["layout"]["annotations"]]
    assert labels == [f"<b>+{x}&#37;</b>" for x in ("3.52", "13.87", "34.58")]
    assert len({trace["marker"]["color"] for trace in chart["data"]}) == 4
    assert (chart["data"][-1]["name"], chart["data"][-1]["x"][:3]) == ("No plan", [35, 40, 45])


def test_one_dcs_investment(cilegon):
    app = open_page(WHAT_IF, network=cilegon)
    settle(field(app.selectbox, "What changes").select_index(1).run())
    settle(field(app.selectbox, "Where").select_index(4).run())
    assert "Above +33.73% the best choice is Cilegon, Taktakan and Mancak." in page_text(app)


def test_nonsense_replaces_the_answer_until_it_is_corrected():
    app = open_page(OPTIONS, network=contested(1), view="schedule")
    for text, words in (("soon", "is not a number"), ("0", "whole number from 1"), ("", "empty")):
        assert words in page_text(type_in(app, "Years", text)) and not charts(app)
    type_in(app, "Growth (% a year)", "2,5%")
    assert "changes by +2.5% a year" in page_text(type_in(app, "Years", "2"))


def test_inputs_outlast_another_section_and_another_language():
    app = type_in(
        open_page(WHAT_IF, network=contested(1), view="matters"), "Move each figure by (%)", "2.5"
    )
    app.query_params["view"] = "outage"
    settle(app.run())
    app.query_params["view"], app.session_state["language"] = "matters", "id"
    assert settle(app.run()).text_input[0].value == "2,5"


def test_one_click_turns_an_option_into_a_scenario(cilegon):
    app = press(open_page(OPTIONS, network=cilegon), "Save option 2 as a scenario")
    made = open_store().last_used()
    assert made.name == "Option 2: Cilegon, Taktakan and Mancak"
    assert [dc.status for dc in made.network.dcs] == ["open", "open", "open", "closed"]
    assert "so no others were compared" in page_text(app)


def test_a_large_network_waits_to_be_asked(monkeypatch):
    monkeypatch.setattr(study, "MOST_LANES_QUICK", 1)
    app = open_page(WHAT_IF, network=contested(1))
    assert not charts(app)
    assert charts(press(app, "Calculate"))


def test_four_questions_come_first_and_the_rest_one_step_further_in():
    def offered(app):
        return [len(group.options) for group in app.get("button_group") if "questions" in group.key]

    assert offered(open_page(WHAT_IF, network=contested(1), view="others")) == [5]
    further = open_page(WHAT_IF, view="more")
    assert offered(further) == [5, 6] and not charts(further)
    assert "Whichever DC stops" in page_text(open_page(OPTIONS, view="outage"))


def test_the_papers_model_is_offered_only_with_the_papers_case():
    app = open_page(WHAT_IF, network=contested(1))
    assert "Freight model" not in [box.label for box in app.selectbox]


def test_a_click_adds_a_suggested_site_at_the_rent_typed_and_never_at_none():
    app = open_page(WHAT_IF, network=no_dc(), view="sites")
    assert "Look around" in page_text(app) and "needs no investment" in page_text(app)
    settle(app.button(key="site:2").click().run())
    assert "First type the rent" in page_text(app) and not open_store().last_used().network.dcs
    app.text_input[0].set_value("2 rb")
    settle(app.button(key="site:2").click().run())
    (added,) = open_store().last_used().network.dcs
    assert (added.monthly_cost, added.status) == (2000, "candidate")
    assert f"2. {added.name}" in page_text(app) and app.button(key="site:2").disabled


def test_own_vehicles_are_compared_with_a_cargo_firm_or_asked_for():
    app = press(open_page(WHAT_IF, network=rounds(9), view="delivery"), "Calculate")
    assert "Deliver yourself: it saves" in page_text(app) and charts(app)
    assert "Add your own vehicle" in page_text(open_page(WHAT_IF, network=no_dc(), view="delivery"))

import pytest

from core.network.build import build_network
from core.network.changes import scaled, with_place
from core.store.scenarios import open_store
from pages.widgets.editors.grid import Row, edited_rows
from tests.support.app import field, open_page, page_text, press, settle
from tests.support.networks import ROOT

VIEWS = {
    "data": "dcs customers plants locations distances tariffs lanes rules",
    "details": "flows costs customers",
    "compare": "scenarios today paper",
    "start": "new plants dcs customers tariffs distances",
}


def saved():
    return open_store().last_used().network


def typed(app, label, text):
    return settle(field(app, label).set_value(text).run())


@pytest.mark.parametrize("state", ["empty", "no plan"])
def test_every_screen_copes_without_an_answer(cilegon, state):
    open_store().create("Other", cilegon)
    open_store().create(
        "This", scaled(cilegon, "demand", 99) if state == "no plan" else build_network({})
    )
    for path in ROOT.glob("pages/[!_]*.py"):
        for view in VIEWS.get(path.stem, "first").split():
            assert open_page(f"pages/{path.name}", view=view, language="id").title


@pytest.mark.parametrize(
    ("page", "view", "words"),
    [
        ("details", "flows", "Cilegon Balaraja 115 46 100 to 200 units 85 Rp 3,093,500"),
        ("details", "costs", "Total Rp 16,076,050 Rp 441,076,050 100%"),
        ("details", "customers", "Total 483 Rp 16,076,050"),
        ("compare", "paper", "a difference of Rp 17,178,200"),
        ("compare", "paper", "these flows cost Rp 442,546,550"),
    ],
)
def test_results(page, view, words):
    assert words in page_text(open_page(f"pages/{page}.py", view=view))


def test_own_flows_are_priced_and_kept():
    press(open_page("pages/compare.py", view="today"), "Fill in the paper's Table 4")
    text = page_text(open_page("pages/compare.py", view="today"))
    assert "Your flows cost Rp 442,546,550. The recommended plan saves Rp 1,470,500." in text


def test_scenarios_are_copied_renamed_deleted_and_restored():
    def names():
        return [entry.name for entry in open_store().entries()]

    app = press(open_page("pages/scenarios.py"), "Copy")
    settle(app.text_input[1].set_value("Lebaran").run())
    assert names() == ["Cilegon", "Lebaran"]
    settle(app.button(key="delete:2").click().run())
    assert names() == ["Cilegon"] and field(app, "Scenario").value == 1
    press(press(app, "Restore"), "Start again from the Cilegon case")
    assert names() == ["Cilegon", "Lebaran", "Cilegon (2)"]


def test_scenarios_side_by_side(cilegon):
    open_store().last_used()
    dearer = with_place(cilegon, "dcs", "P4", investment=120e6)
    text = page_text(open_page("pages/compare.py", network=dearer))
    assert "Cilegon costs the least: Rp 25,297,700 less than Test." in text
    assert "Pontang: Investment Rp 75,000,000 Rp 120,000,000" in text


def test_grid_rows_keep_their_origin_past_a_deletion():
    edits = {
        "edited_rows": {2: {"name": " x ", "demand": None}},
        "deleted_rows": [0],
        "added_rows": [{}, {"name": "new"}],
    }
    assert edited_rows(3, edits) == [
        Row(1, 1, {}),
        Row(2, 2, {"name": "x", "demand": ""}),
        Row(4, None, {"name": "new"}),
    ]

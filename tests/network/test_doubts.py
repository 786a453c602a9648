from dataclasses import replace

import pytest

from core import solve
from core.analysis.brief import decision_brief
from core.export.brief_page import brief_html
from core.network.build import build_network
from core.network.changes import with_settings
from core.network.checks.warnings import doubts
from core.network.edits import with_new_place, with_tariff, with_tariff_renamed
from core.network.tariffs.presets import preset_rows
from core.reports.plan_tables import summary_table
from tests.support.app import open_page, page_text


def told(network):
    return {doubt.topic: str(doubt.message) for doubt in doubts(network)}


def test_sound_and_unfinished_networks_raise_none(cilegon):
    assert told(cilegon) == told(build_network({})) == {}


@pytest.mark.parametrize(
    ("table", "cells"),
    [("plants", {}), ("dcs", {"investment": 1}), ("customers", {"demand": 5})],
)
def test_a_place_without_distances_is_named(cilegon, table, cells):
    assert (
        "through Anyer" in told(with_new_place(cilegon, table, name="Anyer", **cells))["distances"]
    )
    located = with_new_place(cilegon, table, name="Anyer", latitude=-6.1, longitude=105.9, **cells)
    assert told(located) == {}


@pytest.mark.parametrize("kind", ["all_units", "incremental", "trucks"])
def test_preset_prices_are_doubted_while_used_and_unchanged(cilegon, kind):
    unused = with_tariff(cilegon, "Example", preset_rows(kind))
    assert told(unused) == {}
    used = with_settings(unused, outbound_tariff="contract|Example")
    assert '"Dakota"' in told(with_tariff_renamed(used, "Example", "Dakota"))["tariffs"]
    assert told(with_tariff(used, "Example", preset_rows(kind).assign(fixed=7))) == {}


def test_a_customer_listed_twice_is_named(cilegon):
    first = cilegon.customers[0]
    cells = {"name": first.name, "latitude": first.latitude, "longitude": first.longitude}
    twice = with_new_place(cilegon, "customers", demand=first.demand, **cells)
    assert first.name in told(twice)["customers"]
    assert told(with_new_place(cilegon, "customers", demand=first.demand + 1, **cells)) == {}


def test_a_doubt_goes_wherever_the_answer_goes(cilegon):
    network = with_new_place(cilegon, "dcs", name="Anyer", investment=1)
    plan = solve(network)
    for text in (
        page_text(open_page(network=network)),
        page_text(open_page("pages/data.py")),
        brief_html(decision_brief(network, plan)),
        " ".join(map(str, summary_table(network, plan).notes)),
    ):
        assert "No goods can pass through Anyer" in text


def test_a_misplaced_customer_is_queried_on_the_first_screen(cilegon):
    first, *others = cilegon.customers
    network = replace(cilegon, customers=(replace(first, latitude=-first.latitude), *others))
    assert f"{first.name} lies far from your other places" in page_text(open_page(network=network))

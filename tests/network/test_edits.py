import numpy as np
import pandas as pd
import pytest

from core.network import edits
from core.network.changes import with_demand, with_place
from core.network.checks.odd_terms import oddities
from core.network.checks.tenfold import tenfold_changes
from core.network.coordinates import misplaced, parse_point
from core.network.tables import to_table
from core.network.tariffs.presets import preset_rows
from core.network.tariffs.tariff import Band, Tariff
from core.text.faults import InputError


def km(network, dc, customer):
    return network.outbound.km[network.outbound.position(dc, customer)]


def test_distances_follow_a_new_code_and_leave_with_a_removed_place(cilegon):
    frame = to_table(cilegon, "dcs").drop(2).replace({"P1": "CLG"})
    edited = edits.with_places(cilegon, "dcs", frame, {"P1": "CLG", "P3": "P3", "P4": "P4"})
    assert [dc.id for dc in edited.dcs] == ["CLG", "P3", "P4"]
    assert edited.outbound.km.tolist() == cilegon.outbound.km[[0, 2, 3]].tolist()


def test_a_new_place_gets_estimates_and_the_usual_shipments(cilegon):
    weekly = cilegon.with_lanes("outbound", shipments=np.full((4, 6), 4.0))
    cells = {"name": "Anyer", "demand": 9, "latitude": -6.02, "longitude": 105.96}
    edited = edits.with_new_place(weekly, "customers", **cells)
    assert km(edited, "P1", "C7") == pytest.approx(11.06 * 1.3, rel=1e-3)
    assert edited.outbound.estimated.sum(axis=0).tolist() == [0] * 6 + [4]
    assert (edited.outbound_lanes.shipments == 4).all()
    assert edits.lane_rules(edited, "outbound").empty


def test_typed_distances_win_over_a_move(cilegon):
    assert km(with_place(cilegon, "dcs", "P1", latitude=-7.0), "P1", "C1") == 30


def test_lane_rules_keep_distances_and_can_be_taken_back(cilegon):
    none = edits.lane_rules(cilegon, "outbound")
    rule = pd.DataFrame([{"dc": "P1", "customer": "C2", "allowed": "no"}], [1], none.columns)
    banned = edits.with_lane_rules(cilegon, "outbound", rule)
    assert np.argwhere(~banned.outbound.usable).tolist() == [[0, 1]]
    assert km(banned, "P1", "C2") == 46
    assert edits.with_lane_rules(banned, "outbound", none) == cilegon


def test_a_tariff_keeps_its_lanes_when_renamed_and_frees_them_when_removed(cilegon):
    two = edits.with_tariff(cilegon, "truk", preset_rows("trucks"))
    two = edits.with_setting_cells(two, outbound_tariff="contract|truk")
    assert edits.with_tariff_renamed(two, "truk", "JNE").settings.outbound_tariff == "contract|JNE"
    assert edits.with_tariff_renamed(two, "truk", None) == cilegon


@pytest.mark.parametrize(
    "text",
    [
        "-6.02, 106.06",
        "(−6.02 106.06)",
        "-6,02; 106,06",
        "-6,02, 106,06",
        "6°01'12\"S 106°03'36\"E",
        "6,02 LS 106,06 BT",
        "https://maps.google.com/?q=-6.02%2C106.06",
        "https://www.google.com/maps/place/X/@-6.5,106.5,17z/data=!3m1!3d-6.02!4d106.06",
    ],
)
def test_pasted_points(text):
    assert parse_point(text) == (-6.02, 106.06)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("106.06, -6.02", "swapped. Try -6.02, 106.06"),
        ("https://maps.app.goo.gl/abc", "no pin"),
        ("https://www.google.com/maps/@-6.02,106.06,15z", "no pin"),
        ("Jalan Raya 12", "not coordinates"),
    ],
)
def test_refused_points(text, words):
    with pytest.raises(InputError, match=words):
        parse_point(text)


def test_a_lost_minus_sign_is_noticed(cilegon):
    assert misplaced(cilegon) == []
    ((table, place, guess),) = misplaced(with_place(cilegon, "dcs", "P1", latitude=6.02))
    assert (table, place.id, guess) == ("dcs", "P1", (-6.02, 106.06))


def test_only_a_tenfold_change_is_flagged(cilegon):
    (leap,) = tenfold_changes(cilegon, with_demand(cilegon, {"C6": 234, "C1": 600, "C2": 0}))
    assert "Cipait" in str(leap) and "23 became 234" in str(leap)
    typed = np.where(cilegon.outbound.km == 66, 6.6, cilegon.outbound.km)
    (leap,) = tenfold_changes(cilegon, cilegon.with_lanes("outbound", km=typed))
    assert "Mancak → Balaraja" in str(leap)


def test_odd_contracts():
    def said(kind, *rates, **terms):
        bands = tuple(Band(10 * n, 10 * n + 10, 0, rate) for n, rate in enumerate(rates))
        return " ".join(map(str, oddities(Tariff("t", kind, bands, **terms), 1)))

    assert "Shipping more costs less" in said("all_units", 100, 75)
    assert "dearer a unit" in said("incremental", 75, 100)
    assert said("all_units", 100, 75, bill_up=True) == said("incremental", 100, 75) == ""

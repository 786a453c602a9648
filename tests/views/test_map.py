import random
from xml.etree import ElementTree

import numpy as np
import pytest

from core.export.brief_map import brief_map
from core.network.changes import with_place
from core.optimize.plan import Plan
from core.views.base_map import base_map
from core.views.map_features import map_features, map_legend, one_round
from core.views.map_overlay import SHADES, Shading, Spot, shaded_cells
from core.views.palette import dc_colours
from tests.reports.plans import with_one_round
from tests.support.businesses import BOGOR, LABUAN, SERANG, business
from tests.support.networks import make_network


def of_kind(features, *kinds):
    return [feature for feature in features if feature["properties"]["kind"] in kinds]


@pytest.mark.parametrize("size", ["small", "large"])
def test_a_closed_size_never_lies_on_the_open_one(size):
    features = map_features(business(), Plan("optimal", open_dcs=(size,)))
    (drawn,) = (feature["properties"] for feature in of_kind(features, "open", "closed"))
    assert (drawn["kind"], drawn["lines"][0]) == ("open", size)


@pytest.mark.parametrize("count", [2, 11, 120])
def test_no_two_open_dcs_share_a_colour(count):
    dcs = [{"id": f"D{n}", "investment": 0} for n in range(150)]
    network = make_network(dcs=dcs, customers=[{"id": "C", "demand": 1}])
    opened = ["D0", "D10", *(dc["id"] for dc in random.Random(count).sample(dcs[11:], count - 2))]
    colours = dc_colours(network, opened)
    assert len(set(colours.values())) == count
    assert colours["D0"] == dc_colours(network, ["D0"])["D0"]


def test_a_round_is_drawn_in_order_and_its_stops_are_numbered():
    network, plan = with_one_round()
    features = map_features(network, plan)
    (line,) = of_kind(features, "round", "delivery")
    assert [p[::-1] for p in line["geometry"]["coordinates"]] == [SERANG, BOGOR, LABUAN, SERANG]
    assert "delivery" not in dict(map_legend(features, decided=True))
    _plan, overlay = one_round(network, plan, 1)
    assert [(m.badge, m.label) for m in overlay.marks[1:]] == [("1", "Toko B"), ("2", "Toko A")]


def test_a_round_is_drawn_past_a_stop_that_has_no_coordinates():
    network, plan = with_one_round()
    network = with_place(network, "customers", "B", latitude=None, longitude=None)
    (line,) = of_kind(map_features(network, plan), "round")
    assert len(line["geometry"]["coordinates"]) == 3


def test_the_brief_has_land_towns_and_credits_and_keeps_names_as_text():
    network, plan = with_one_round(("<b>x</b>", "</svg>"))
    figure = ElementTree.fromstring(brief_map(network, plan))
    names = {text.text: text.get("class") for text in figure.iter("text")}
    assert names["<b>x</b>"] == "customer" and names["small"] == "open"
    assert "town" in names.values() and "OpenStreetMap" in figure.find(".//small").text
    assert len(figure.find(".//path[@class='land']").get("d")) > 1000


@pytest.mark.parametrize("points", [[SERANG], [(89, 179.9), (-89, -179.9)], [(0, -30)]])
def test_the_base_map_is_small_anywhere(points):
    levels = base_map(points)["levels"]
    assert 0 < sum(len(ring) for level in levels for ring in level["rings"]) <= 6500


@pytest.mark.parametrize("count", [1, 2, 60])
def test_each_shaded_cell_is_nearest_to_its_own_spot(count):
    draw = np.random.default_rng(count)
    points = draw.uniform((-0.5, 106), (0.5, 107), (count, 2))
    spots = tuple(Spot(tuple(point), value) for value, point in enumerate(points, 1))
    cells = shaded_cells(Shading("", (*spots, Spot((0.0, 110.0), -1))), "IDR")["cells"]
    assert len(cells) == count and cells[-1]["colour"] == SHADES[-1]
    for own, cell in enumerate(cells):
        apart = np.linalg.norm(np.array(cell["ring"])[:, None] - points, axis=2)
        assert (apart[:, own] <= apart.min(axis=1) + 1e-3).all()

import random

import numpy as np
import pytest

from core.geo.roads import map_file, routes
from core.geo.roads.table import RoadQuery
from core.network.build import build_network
from core.network.roads import with_road_km
from core.network.tables import to_tables
from core.text.faults import InputError
from tests.geo.road_sources import at, business, write_map
from tests.support.networks import SHARED, needs_shared

ROAD, FERRY = {"highway": "primary"}, {"route": "ferry"}
VAN = [{"vehicle": "van", "payload": 10}]


@pytest.fixture
def measure(tmp_path):
    return lambda network, *ways: with_road_km(network, write_map(tmp_path / "m.osm.pbf", *ways))


def km(measured):
    return pytest.approx(measured.network.outbound.typed.km[0].tolist(), abs=0.01, nan_ok=True)


def all_pairs(path, points, hubs=None):
    query = RoadQuery(np.array(points), np.ones((len(points),) * 2, bool), hubs or len(points))
    return routes.table_from_map(path, query, lambda *_: None)


def test_one_way_streets_are_driven_one_way(measure):
    block = ({**ROAD, "oneway": "yes"}, (0, 0), (0, 10), (2, 10), (2, 0), (0, 0))
    measured = measure(business((0, 5), (0, 7), (0, 4), fleet=VAN), block)
    assert km(measured) == [2, 23]
    assert measured.network.between_km == pytest.approx(np.array([[0, 21], [3, 0]]), abs=0.01)
    assert build_network(to_tables(measured.network)) == measured.network


def test_the_quickest_open_road_is_taken(measure):
    ways = [
        ({"highway": "footway"}, (0, 0), (0, 10)),
        ({**ROAD, "motor_vehicle": "no"}, (0, 0), (0.5, 5), (0, 10)),
        ({"highway": "track"}, (0, 0), (-0.5, 5), (0, 10)),
        (ROAD, (0, 0), (2, 0), (2, 10), (0, 10)),
    ]
    assert km(measure(business((0, 0), (0, 10)), *ways)) == [14]


def test_ferries_join_islands_and_the_rest_is_named(measure):
    ways = [
        (ROAD, (0, 0), (0, 10)),
        (FERRY, (0, 10), (0, 30)),
        (ROAD, (0, 30), (0, 40), None),
        (ROAD, (10, 0), (10, 3)),
    ]
    shops = (0, 35), (10, 1), (-2, 5), (-9, 5), None
    measured = measure(business((0, 0), *shops), *ways)
    assert km(measured) == [35, np.nan, 7, np.nan, np.nan]
    unplaced, off, far, cut_off = map(str, measured.cautions)
    assert "C5" in unplaced and "C4" in off and "C3" in far and cut_off.count("C2") == 1
    assert measured.network.outbound.estimated[0, 1]


def test_a_stray_piece_of_road_does_not_strand_a_shop(measure):
    ways = (ROAD, (0, 0), (0, 30)), ({"highway": "service"}, (0.2, 5), (0.2, 5.1))
    assert km(measure(business((0, 0), (0.2, 5)), *ways)) == [5]


def test_typed_km_are_kept(measure):
    typed = {
        "outbound": [{"dc": "P", "customer": "C1", "km": 99}],
        "between": [{"from": "C2", "to": "C1", "km": 77}],
    }
    network = business((0, 0), (0, 1), (0, 2), (0, 5), fleet=VAN, **typed)
    measured = measure(network, (ROAD, (0, 0), (0, 10)))
    assert km(measured) == [99, 2, 5]
    assert measured.network.between_km[0].tolist() == pytest.approx([0, 77, 4], abs=0.01)
    assert measure(measured.network).network == measured.network


def test_shops_on_a_districts_point_stay_apart(measure):
    shop = (0, 5, {"located": "district"})
    measured = measure(business((0, 0), shop, shop, fleet=VAN), (ROAD, (0, 0), (0, 10)))
    assert 2 < measured.network.between_km[0, 1] < 8


def test_a_map_of_another_region_is_refused(measure):
    for north in (20, 3000):
        with pytest.raises(InputError, match="no roads near your places"):
            measure(business((0, 0), (0, 5)), (ROAD, (north, 0), (north, 10)))


def test_a_damaged_map_is_refused(tmp_path):
    path = write_map(tmp_path / "m.osm.pbf", (ROAD, *((0, east) for east in range(50))))
    whole, network, draw = path.read_bytes(), business((0, 0), (0, 5)), random.Random(0)
    for content in (b"", b"<osm/>", whole[:-1], whole[:100], whole + b"\0", draw.randbytes(999)):
        path.write_bytes(content)
        with pytest.raises(InputError, match="download it again"):
            with_road_km(network, path)
    for n in draw.sample(range(len(whole)), 60):
        path.write_bytes(whole[:n] + bytes([whole[n] ^ 1 << n % 8]) + whole[n + 1 :])
        try:
            assert km(with_road_km(network, path)) == [5]
        except InputError as error:
            assert "m.osm.pbf" in str(error)
    for missing in (tmp_path, tmp_path / "none.pbf", tmp_path / "a\0b"):
        with pytest.raises(InputError, match="no file"):
            with_road_km(network, missing)


def test_the_means_for_a_large_map_change_little(tmp_path, monkeypatch):
    draw, side = random.Random(1), range(30)
    lines = [[(a, b) for b in side] for a in side] + [[(b, a) for b in side] for a in side]
    streets = [{"highway": "residential", "oneway": way} for way in ("no", "yes", "-1")]
    ways = [(ROAD if n % 5 == 0 else draw.choice(streets), *line) for n, line in enumerate(lines)]
    path = write_map(tmp_path / "m.osm.pbf", *ways)
    points = [at(draw.uniform(1, 28), draw.uniform(1, 28)) for _ in range(60)]
    exact = all_pairs(path, points).km
    monkeypatch.setattr(map_file, "IN_MEMORY_BYTES", 0)
    monkeypatch.setattr(map_file, "BLOCKS_AT_ONCE", 1)
    monkeypatch.setattr(routes, "MOST_JUNCTIONS_SEARCHED", 0)
    quick = all_pairs(path, points, hubs=2)
    assert quick.notes and quick.km[:2] == pytest.approx(exact[:2])
    assert np.quantile(np.abs(quick.km - exact) / np.maximum(exact, 1), 0.9) < 0.05


@needs_shared
def test_real_roads_agree_with_another_router():
    rows = np.loadtxt(SHARED / "geography" / "liechtenstein-km.csv", delimiter=",", skiprows=1)
    points, which = np.unique(rows[:, :4].reshape(-1, 2), axis=0, return_inverse=True)
    table = all_pairs(SHARED / "geography" / "liechtenstein.osm.pbf", points)
    errors = np.abs(table.km[which[::2], which[1::2]] / rows[:, 4] - 1)
    assert (np.quantile(errors, [0.5, 0.9]) < [0.03, 0.12]).all()

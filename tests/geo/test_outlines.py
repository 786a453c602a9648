import json

import numpy as np
import pytest

from core.geo.gazetteer import FOLDER, REGENCY, gazetteer
from core.geo.outlines import outlines
from core.geo.polygons import clip, tolerances
from core.geo.sea import crosses_sea

CILEGON, SURABAYA = (-6.01, 106.04), (-7.25, 112.74)


def area(ring):
    north, east = np.array(ring).T
    return abs(north @ np.roll(east, 1) - east @ np.roll(north, 1)) / 2


@pytest.mark.parametrize(
    ("box", "town"),
    [
        ((-7, 105, -5.5, 107), "Cilegon"),
        ((-11, 95, 6, 141), "Medan"),
        ((40, -76, 46, -68), "Boston"),
    ],
)
def test_a_view_is_small_and_named(box, town):
    drawn = outlines(box)
    vertices = np.vstack(drawn.land)
    assert (vertices >= box[:2]).all() and (vertices <= box[2:]).all()
    assert town in [t.name for t in drawn.towns]
    assert len(json.dumps(drawn.land)) < 90_000


def test_inland_is_all_land_and_the_ocean_none():
    assert sum(map(area, outlines((-7.5, 110, -7.3, 110.2)).land)) == pytest.approx(0.04)
    assert outlines((-30, 80, -29, 81)).land == ()


def test_the_two_sides_of_a_cut_make_the_whole():
    draw = np.random.default_rng(0)
    for _ in range(30):
        angle, radius = np.linspace(0, 2 * np.pi, 40, endpoint=False), draw.uniform(1, 5, 40)
        ring, cut = np.c_[np.sin(angle), np.cos(angle)] * radius[:, None], draw.uniform(-1, 1)
        halves = clip(ring, (-9, -9, cut, 9)), clip(ring, (cut, -9, 9, 9))
        assert sum(map(area, halves)) == pytest.approx(area(ring))


def test_simplifying_keeps_corners_longest():
    square = np.array([(0, 0), (0, 1), (0.01, 1.5), (0, 2), (2, 2), (2, 0)], float)
    assert (tolerances(square, 0.001) > 0.1).tolist() == [True, False, False, True, True, True]


def test_a_strait_is_the_sea_and_a_coast_road_is_not():
    lines = {
        (CILEGON, (-5.43, 105.26)): True,
        ((-8.14, 114.39), (-8.11, 115.08)): True,
        (CILEGON, (-6.2, 106.8)): False,
        ((-6.2, 106.8), SURABAYA): False,
        (CILEGON, CILEGON): False,
    }
    starts, ends = np.array(list(lines)).transpose(1, 0, 2)
    assert crosses_sea(starts, ends).tolist() == list(lines.values())


def test_the_data_is_small_credited_and_in_indonesia():
    credits = (FOLDER / "README.md").read_text(encoding="utf-8")
    files = [path for path in FOLDER.iterdir() if path.name != "README.md"]
    assert sum(path.stat().st_size for path in files) < 5_000_000
    assert all(path.name in credits for path in files)
    assert len(gazetteer().numbers(REGENCY, box=(-11, 95, 6, 141))) == 514

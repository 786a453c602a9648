import pytest

from core.reading.network_reader import network_uploads, read_network_files
from tests.geo.road_sources import stand_in


def test_find_place(lumbung):
    outcome = lumbung("find-place", "Binuang", "Cipait", "\x1b[2J", "--near", "Cilegon", "--json")
    binuang, cipait, noise = outcome.json["places"]
    assert outcome.status == 0 and binuang["sure"] and not cipait["sure"] and not noise["matches"]
    assert binuang["matches"][0] == {
        "name": "Kec. Binuang, Kab. Serang, Banten",
        "level": "district",
        "latitude": pytest.approx(-6.132, abs=0.01),
        "longitude": pytest.approx(106.349, abs=0.01),
    }
    assert "Kab. Tapin" in lumbung("find-place", "Binuang", "--near", "-3.3, 114.6").out
    assert lumbung("find-place", "Binuang", "--near", "Cipait").status == 2


@pytest.mark.parametrize("out", ["roads", "roads.xlsx"])
def test_road_distances_fill_only_the_blanks(lumbung, cilegon_with, out):
    folder = cilegon_with("customers", "C6,", "C7,Baru,-6.3,106.2,5,\nC6,")
    with stand_in() as (address, sizes):
        outcome = lumbung("road-distances", folder, "--server", address, "--out", out, "--json")
    assert outcome.status == 0 and "4 road distances" in outcome.json["notes"][0] and sizes == [5]
    before, after = (
        read_network_files(network_uploads(str(path)), {}).result().outbound
        for path in (folder, out)
    )
    assert not after.estimated.any()
    assert (after.km == before.km).tolist() == (~before.estimated).tolist()


def test_a_damaged_map_writes_nothing(lumbung, cilegon_with, tmp_path):
    folder = cilegon_with("customers", "C6,", "C7,Baru,-6.3,106.2,5,\nC6,")
    (tmp_path / "java.osm.pbf").write_text("<html>Not found</html>")
    outcome = lumbung("road-distances", folder, "--map", "java.osm.pbf", "--out", "roads")
    assert outcome.status == 2 and "java.osm.pbf" in outcome.err
    assert not (tmp_path / "roads").exists()

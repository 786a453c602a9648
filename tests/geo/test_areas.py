import pytest

from core.geo.areas import area_level, area_ranks, is_area
from core.geo.gazetteer import districts_near, districts_within, nearest_area

PLACES = {
    "city": ("Kasemen, Kota Serang", None),
    "regency": ("Kragilan, Serang", None),
    "by point": ("", (-6.1916, 106.3536)),  # Cikande
    "namesake": ("Desa Serang, Kec. Cikarang Selatan, Bekasi", None),
    "jaksel": ("Tebet, Jaksel", None),
    "tangsel": ("", (-6.34, 106.739)),
    "at sea": ("", (-12.0, 100.0)),
    "unknown": ("Cipait", None),
}


def ranks(text):
    found = zip(PLACES, area_ranks(text, list(PLACES.values())), strict=True)
    return {name: rank for name, rank in found if rank}


@pytest.mark.parametrize(
    ("text", "inside"),
    [
        ("Serang", {"city", "regency", "by point"}),
        ("Kota Serang", {"city"}),
        ("KAB. SERANG", {"regency", "by point"}),
        ("Cikande", {"by point"}),
        ("Cikarang", {"namesake"}),
        ("Tangerang", set()),
        ("Tangsel", {"tangsel"}),
        ("Jakarta", {"jaksel"}),
        ("Jabodetabek", {"jaksel", "tangsel", "namesake"}),
        ("Banten", {"city", "regency", "by point", "tangsel"}),
        ("Pulau Jawa", set(PLACES) - {"at sea", "unknown"}),
    ],
)
def test_what_an_area_covers(text, inside):
    assert is_area(text) and set(ranks(text)) == inside


@pytest.mark.parametrize(
    ("place", "wider_first"),
    [
        ("city", ["Jawa", "Banten", "Serang", "Kota Serang", "Kasemen"]),
        ("jaksel", ["Jabodetabek", "Jakarta", "Jaksel", "Tebet"]),
        ("tangsel", ["Banten", "Jabodetabek", "Tangsel"]),
    ],
)
def test_the_more_exact_area_ranks_higher(place, wider_first):
    found = [ranks(text)[place] for text in wider_first]
    assert found == sorted(set(found)) and found[-1] < 100


@pytest.mark.parametrize(
    "text", ["Serng", "Luar Jawa", "Serang 2", "Jl. Serang", "Timur", "C1", ""]
)
def test_nothing_is_guessed(text):
    assert not is_area(text) and area_level(text) is None and not ranks(text)


def test_a_sure_address_outweighs_the_point():
    assert area_ranks("Kragilan", [("Kragilan, Serang", (-6.1916, 106.3536))]) != [0]
    assert area_ranks("Cikande", [("Kab. Serang", (-6.1916, 106.3536))]) != [0]


def test_districts_by_position():
    near = districts_near([(-6.1916, 106.3536)], 12)
    assert near[0].name == "Cikande" and set(near) < set(districts_within((-6.4, 106.1, -6, 106.6)))
    assert all(nearest_area(district.point) == district for district in near)
    assert nearest_area(near[0].point, "regency").name == "Kabupaten Serang"
    assert nearest_area((48.21, 16.37)).level == "city"

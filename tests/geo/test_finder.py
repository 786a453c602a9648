import csv
import random
from pathlib import Path

import pytest

from benchmarks.addresses import Typist, is_right, is_sure_and_wrong
from core.geo.address import join_address
from core.geo.distances import paired_km
from core.geo.finder import MOST_TEXTS, find_places
from core.geo.gazetteer import CITY, DISTRICT, REGENCY, gazetteer
from core.text.faults import InputError

with (Path(__file__).parent / "addresses.csv").open(encoding="utf-8") as file:
    TYPED = list(csv.DictReader(file))
CILEGON, BANJARMASIN = (-6.01, 106.04), (-3.32, 114.59)


def find(text, *near):
    (found,) = find_places([text], near)
    return found


@pytest.mark.parametrize("together", [False, True])
def test_typed_addresses_are_sure_only_where_they_can_be(together):
    texts = [row["text"] for row in TYPED]
    for row, found in zip(TYPED, find_places(texts) if together else map(find, texts), strict=True):
        assert found.sure == bool(row["latitude"]), row
        if found.sure:
            truth = float(row["latitude"]), float(row["longitude"])
            assert paired_km([found.matches[0].point], [truth])[0] <= float(row["within_km"]), row


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("keclabuan kabpandeglang", "Kec. Labuan, Kab. Pandeglang"),
        ("Desa/Kec. Labuan, Kab/Kota Pandeglang", "Kec. Labuan, Kab. Pandeglang"),
        ("Cikandeserang", "Kec. Cikande, Kab. Serang"),
        ("Kecamaten Kramat Watu, Serang", "Kec. Kramatwatu"),
        ("Jl. Raya Serang Km 5 Cikupa Tanggerang", "Kec. Cikupa, Kab. Tangerang"),
        ("Jalan Bandung, Malang", "Kota Malang"),
        ("Ciputat, Tangerang", "Kec. Ciputat, Kota Tangerang Selatan"),
        ("Tenggarong Seberang, Kukar", "Kec. Tenggarong Seberang"),
        ("Kota Agung, Tanggamus", "Kec. Kota Agung"),
        ("Sleman, D.I. Yogyakarta", "Kab. Sleman"),
        ("Jl. Veteran Kota Serang", "Kota Serang"),
        ("Jl. Merdeka Ciruas Serang", "Kec. Ciruas"),
        ("Kec. IV Nagari, Sijunjung", "Kec. IV Nagari"),
        ("VII Koto Ilhir, Tebo", "Kec. VII Koto Ilir"),
        ("Soerabaja", "Kota Surabaya"),
        ("42283", "Kec. Sumur"),
        ("Ｃｉｌｅｇｏｎ\u00a0\u200b", "Kota Cilegon"),
        ("Boston, MA", "Boston, Massachusetts"),
        ("Sao Paulo, Brazil", "São Paulo"),
    ],
)
def test_ways_of_typing(text, label):
    found = find(text)
    assert found.sure and found.matches[0].label.startswith(label)


@pytest.mark.parametrize(
    "text",
    [
        "Jl. Raya Bogor",
        "Jl. Raya Kota Tengah No. 3",
        "Jl. Raya Poso Kota Utara",
        "Jl. Likupang Barat, Kab. Magetan",
        "Kec. Labuan, Kab. Serang",
        "Surabaya, Jawa Barat",
        "Serang 60111",
        "Cipait, Serang",
        "Tanjung Kulim, Pekanbaru",
        "Kelapa Tiga Permai, Batam",
        "Batee Timoh, Pidie",
        "Desa Mekarjaya, Kab. Pandeglang",
        "Toko Jaya",
        "Total",
        "",
    ],
)
def test_too_little_or_a_contradiction_is_never_sure(text):
    assert not find(text).sure


def test_other_places_break_ties():
    for near, regency in ((CILEGON, "Serang"), (BANJARMASIN, "Tapin")):
        found = find("Binuang", near)
        assert regency in found.matches[0].label
    names = ["Cilegon", "Taktakan", "Mancak", "Kragilan", "Balaraja", "Cikande", "Binuang"]
    for found in find_places(names):
        assert found.sure and found.matches[0].label.endswith("Banten"), found.text
    assert not find("Binuang", CILEGON, BANJARMASIN).sure


def test_a_small_namesake_nearby_casts_doubt_on_a_great_city():
    assert find("Bandung").sure
    assert not find("Bandung", (-6.2, 106.3)).sure


def test_separate_columns_keep_their_meaning():
    text = join_address("Jl. Raya Bogor", "", "Bandung", "Serang", postcode="")
    assert text == "Jl. Raya Bogor, Kec. Bandung, Serang"
    assert find(text).matches[0].label == "Kec. Bandung, Kab. Serang, Banten"
    assert join_address(village="Desa Sumur", district="KEC. SUMUR") == "Desa Sumur, KEC. SUMUR"


def test_a_label_finds_its_own_area_again():
    areas = gazetteer()
    numbers = random.Random(1).sample(areas.numbers(REGENCY, DISTRICT).tolist(), 150)
    labels = [areas.area(number).label for number in numbers]
    assert [(f.sure, f.matches[0].label) for f in find_places(labels)] == [
        (True, x) for x in labels
    ]
    assert len(areas.numbers(CITY)) > 20_000


def test_unseen_addresses_with_slips():
    typist = Typist(seed=7)
    cases = [typist.address() for _ in range(300)]
    answers = list(zip(cases, find_places([case.text for case in cases]), strict=True))
    assert sum(is_right(*pair) and pair[1].sure for pair in answers) >= 285
    assert not [case.text for case, found in answers if is_sure_and_wrong(case, found)]


def test_any_text_gets_an_answer():
    draw = random.Random(3)
    pieces = (
        "kec kota jl no rt 5 II 42283 Serang pasar kp , / ( ) <b> =1+1 {0} \\ \0 ² ٣ 𝔸 ß \ud800 di"
    )
    texts = [
        draw.choice(["", " "]).join(draw.choices(pieces.split(" "), k=draw.randint(0, 14)))
        for _ in range(400)
    ]
    texts += ["Serang " * 42, "kota " * 60, "a " * 150, "9" * 300]
    for text, found in zip(texts, find_places(texts, [CILEGON]), strict=True):
        assert found.text == text and (found.matches or not found.sure)


def test_limits():
    assert find("Cilegon" + " " * 1_000_000).matches == ()
    with pytest.raises(InputError, match="over the limit"):
        find_places(["Cilegon"] * (MOST_TEXTS + 1))

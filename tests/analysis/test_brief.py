import re
from dataclasses import replace
from xml.etree import ElementTree

from core import solve
from core.analysis.brief import decision_brief
from core.export.brief_map import brief_map
from core.export.brief_page import brief_html
from core.network.changes import with_open_dcs, with_settings
from core.text.language import speaking
from tests.analysis.oracles import contested
from tests.browser.conftest import browser, page  # noqa: F401
from tests.support.networks import make_network


def brief_of(network, name=""):
    return brief_html(decision_brief(network, solve(network)), name)


def crowded():
    """Long hostile names, thirty open DCs and every kind of cost and rule."""

    def place(kind, n):
        name = f"<script>{kind} {n}</script> Kawasan Industri Krakatau"
        where = {"latitude": -6 - n % 7 / 10, "longitude": 106 + n / 20, "stand_in": "yes"}
        return {"id": f"{kind}{n}", "name": name, **where}

    costs = {"investment": 1e9, "monthly_cost": 5, "handling_cost": 2, "capacity": 9}
    network = make_network(
        {"name": "<i>PT</i> Makmur " * 9, "max_delivery_km": 900, "min_open": 1, "max_open": 40},
        plants=[{**place("F", 3), "unit_cost": 1}],
        dcs=[{**place("D", n), **costs} for n in range(40)],
        customers=[{**place("C", 5 * n + 1), "demand": 4} for n in range(3)],
    )
    return with_open_dcs(network, [f"D{n}" for n in range(30)])


def test_the_cilegon_brief_holds_the_whole_decision(cilegon):
    text = re.sub(r"<[^>]*>", " ", brief_of(cilegon))
    for fact in (
        "Open Cilegon, Taktakan and Pontang: Rp 441,076,050",
        "Rp 425,000,000",
        "3.52% more demand",
        "Mancak replaces Pontang",
        "Rp 466,373,750, which is Rp 25.3 million more",
        "plus 1 month of costs",
        "Cipait is unknown",
    ):
        assert fact in text


def test_a_chosen_option_is_not_called_the_only_one(cilegon):
    text = brief_of(with_open_dcs(cilegon, ("P1", "P2", "P3")))
    assert "no others were compared" in text and "no plan exists" not in text


def test_the_map_draws_every_flow_and_names_every_place(cilegon):
    plan = solve(cilegon)
    drawing = ElementTree.fromstring(brief_map(cilegon, plan))
    places = (*cilegon.plants, *cilegon.dcs, *cilegon.customers)
    assert {text.text for text in drawing.iter("text")} >= {place.label for place in places}
    flows = [path for path in drawing.iter("path") if path.get("opacity")]
    assert len(flows) == len(plan.inbound) + len(plan.outbound)


def test_places_on_one_spot_or_without_coordinates_do_no_harm(cilegon):
    assert "<svg" not in brief_of(with_settings(contested(1), min_open=3))
    network = contested(1)
    dcs = tuple(replace(dc, latitude=-6.0, longitude=106.0) for dc in network.dcs)
    assert "<svg" in brief_of(replace(network, dcs=dcs))


def test_it_opens_offline_and_prints_on_one_a4_page(cilegon, page):  # noqa: F811
    requests = []
    page.on("request", requests.append)
    for network in (cilegon, crowded()):
        with speaking("id"):
            page.set_content(brief_of(network, "<u>x</u>"))
        assert page.locator("script, u, header i").count() == 0
        pdf = page.pdf(prefer_css_page_size=True)
        assert len(re.findall(rb"/Type\s*/Page\b", pdf)) == 1
        assert re.search(rb"/MediaBox \[0 0 59[45]\S* 84[12]", pdf)
    assert requests == []

import pytest

from core.network.changes import with_place, with_settings
from core.optimize.plan import Costs, Plan
from core.reports.decision import or_today, saving_table, today_explained
from core.reports.plan_tables import summary_table
from core.reports.plan_words import certainty, headline
from core.text.language import speaking
from core.text.messages import msg
from core.views.saving_bars import saving_bars
from tests.support.networks import make_network

MILLION = 1e6


def warehouses(today="Serang"):
    sizes = {"Serang": 10, "Serang besar": 20, "Serang kecil": 5, "Serang beli": 10}
    dcs = [{"id": id, "site": "Serang", "capacity": size} for id, size in sizes.items()]
    dcs += [{"id": id} for id in ("Tangerang", "Gudang Bogor", *"ABCDEF")]
    return make_network(
        {"horizon_months": 24, "direct_delivery": "yes"},
        dcs=[{**dc, "investment": 0, "today": "yes" if dc["id"] == today else "no"} for dc in dcs],
        customers=[{"id": "C", "demand": 1}],
    )


def plan(dcs, freight, rent=3.0, investment=0.0, *, today=None, status="optimal"):
    millions = {"investment": investment, "outbound_freight": freight, "running": rent}
    costs = Costs(months_factor=24, **{name: n * MILLION for name, n in millions.items()})
    bound, gap = (costs.total, 0.0) if status == "optimal" else (None, None)
    return Plan(status, open_dcs=tuple(dcs), costs=costs, today=today, bound=bound, gap=gap)


TODAY = plan(["Serang"], 100)
SECOND_DC = plan(["Serang", "Tangerang"], 80.8, 13, 25, today=TODAY)


@pytest.mark.parametrize(
    ("dcs", "words"),
    [
        (["Tangerang"], "Move from Serang to Tangerang"),
        (["Serang besar"], "Expand Serang to Serang besar"),
        (["Serang kecil"], "Scale Serang down to Serang kecil"),
        (["Serang beli", "A"], "Switch from Serang to Serang beli and open A"),
        (["A", "B"], "Close Serang and open A and B"),
        ([], "Close Serang and deliver from the plant"),
        ("ABCDEF", "Close 1 DC and open 6 new DCs"),
    ],
)
def test_each_kind_of_change_is_named(dcs, words):
    better = plan(dcs, 98, today=TODAY)
    assert str(headline(warehouses(), better)) == f"{words}: saves Rp 2 million a month"


def test_a_saving_and_its_payback_lead():
    words = headline(warehouses(), SECOND_DC)
    assert (
        str(words) == "Open Tangerang as well: saves Rp 9.2 million a month, pays back in 3 months"
    )
    with speaking("id"):
        assert str(words).startswith("Buka juga gudang Tangerang: hemat Rp 9,2 juta per bulan")


def test_the_parts_of_the_saving_add_up():
    assert saving_table(warehouses(), SECOND_DC).text_rows() == [
        ["Delivery to customers", "Rp 100,000,000", "Rp 80,800,000", "Rp 19,200,000"],
        ["Rent", "Rp 3,000,000", "Rp 13,000,000", "- Rp 10,000,000"],
        ["All costs", "Rp 103,000,000", "Rp 93,800,000", "Rp 9,200,000"],
    ]
    bars = saving_bars(warehouses(), SECOND_DC)
    assert "Rp 19.2 million less" in bars and "Rp 10 million more" in bars


def test_the_same_dcs_never_show_a_saving():
    """Two searches of the same DCs may end a little apart."""
    same = plan(["Serang"], 97, today=TODAY, status="feasible")
    assert str(headline(warehouses(), same)) == "Keep what you have: Rp 100 million a month"
    assert not saving_table(warehouses(), same) and not saving_bars(warehouses(), same)


def test_a_saving_within_the_noise_of_the_search_is_not_promised():
    today = plan(["Serang"], 100, status="feasible")
    close = plan(["Serang", "A"], 99.9, today=today, status="feasible")
    assert str(headline(warehouses(), close)).endswith("keep what you have: too close to call")
    rows = dict(summary_table(warehouses(), close).text_rows())
    assert "Saving a month" not in rows and "No plan can cost less than" not in rows
    assert "best plan found" in str(certainty(warehouses(), close))


@pytest.mark.parametrize(
    ("ruled", "rule"),
    [
        (with_place(warehouses(), "dcs", "A", status="open"), "A always open"),
        (with_settings(warehouses(), min_open=2), "DCs open: at least 2"),
    ],
)
def test_a_dearer_month_names_the_rule_that_forces_it(ruled, rule):
    dearer = plan(["Serang", "A"], 100, 5, today=TODAY)
    assert (
        str(headline(ruled, dearer)) == "Open A as well: costs Rp 2 million a month more than today"
    )
    assert str(today_explained(ruled, dearer)[-1]).endswith(f"your rules forbid it: {rule}.")


def test_today_may_be_unable_unknown_or_without_a_dc():
    def told(network, today, dcs=("Serang", "A")):
        answer = plan(dcs, 90, today=today)
        return " ".join(map(str, (headline(network, answer), *today_explained(network, answer))))

    unable = Plan("infeasible", reasons=(msg("No plan"),))
    assert told(warehouses(), unable).startswith(
        "Open A as well: today's DCs cannot cope With only"
    )
    assert told(warehouses(), Plan("unknown")).endswith("so the saving is unknown.")
    nothing = warehouses(today="")
    assert told(nothing, plan([], 100), ["A"]).startswith("Open A: saves Rp 10 million a month")
    assert told(nothing, plan([], 90), []).startswith("Open no DC, and deliver from the plant")
    assert told(nothing, unable, ["A"]) == "Open A: Rp 2,232,000,000"


def test_a_name_that_says_gudang_is_not_given_another():
    with speaking("id"):
        said = [str(headline(warehouses(""), plan([id], 0, 0))) for id in ("A", "Gudang Bogor")]
    assert said == ["Buka gudang A: Rp 0", "Buka Gudang Bogor: Rp 0"]


def test_today_is_the_runner_up_where_it_is_cheaper_and_allowed():
    network, dearer, better = warehouses(), plan(["A"], 120), plan(["A"], 90)
    known = or_today(network, dearer, TODAY)
    assert known.open_dcs == ("Serang",)
    assert not known.proven
    assert or_today(network, better, TODAY) is better
    assert or_today(with_place(network, "dcs", "Serang", status="closed"), dearer, TODAY) is dearer

import json

import openpyxl
import pytest

from core import load_network
from core.cli.main import main
from core.export.workbook import write_workbook
from tests.analysis.oracles import contested

TODAY = ["P1", "P2", "P4"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """The exit status and the output. The word `small` names a small network."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "small.xlsx").write_bytes(write_workbook(contested(1)))

    def run(line):
        status = main(line.replace(" small", " small.xlsx").split())
        out = capsys.readouterr().out
        return status, json.loads(out) if "--json" in line else out

    return run


def test_sweep(run):
    status, data = run("sweep cilegon --vary demand --from 0 --to 35 --step 35 --json")
    first, last = data["points"]
    assert (status, first["change"], first["total_cost"]) == (0, 0, 441076050)
    assert (last["change"], last["status"], last["total_cost"]) == (35, "infeasible", None)


def test_tipping_points(run):
    status, data = run(
        "tipping-points cilegon --vary investment --only P4 --from -50 --to 50 --json"
    )
    assert (status, data["ranges"][0]) == (0, {"from": -50, "to": 33.7303, "open_dcs": TODAY})


def test_no_plan_anywhere_exits_with_1(run):
    status, data = run("tipping-points cilegon --vary demand --from 40 --to 50 --json")
    assert (status, data["ranges"]) == (1, [{"from": 40, "to": 50, "open_dcs": None}])
    assert "exceed the 650" in data["reasons"][1]


def test_alternatives(run):
    status, data = run("alternatives cilegon --count 5 --json")
    assert [plan["total_cost"] for plan in data["plans"]] == [441076050, 466373750, 541076050]
    assert (status, data["plans"][2]["spare_dcs"]) == (0, ["P3"])


def test_schedule(run):
    status, data = run("schedule cilegon --years 5 --growth 5 --discount 10 --json")
    assert (status, round(data["total_cost"])) == (0, 1_363_456_236)
    assert (data["years"][0]["year"], data["years"][0]["open_dcs"]) == (1, TODAY)


@pytest.mark.parametrize(
    ("line", "key", "charts"),
    [
        ("sweep small --vary freight --only A --step 50", "points", 1),
        ("tipping-points small --vary investment", "ranges", 0),
        ("tornado small", "bars", 1),
        ("choice-map small --step 30", "columns", 0),
        ("risk small --draws 10 --count 2 --lost-sale 90", "options", 1),
        ("outage small --open A --open B --open C", "outages", 1),
        ("alternatives small --count 2", "plans", 1),
        ("schedule small --years 2", "years", 1),
        ("frontier small --steps 2", "plans", 1),
        ("own-or-carrier small", "carrier", 1),
    ],
)
def test_each_command_prints_words_and_writes_a_workbook(run, line, key, charts):
    status, text = run(line)
    sentence = text.splitlines()[0]
    assert status == 0 and sentence.endswith(".")
    assert run(f"{line} --json --out result.xlsx")[1][key]
    sheet = openpyxl.load_workbook("result.xlsx").worksheets[0]
    assert sentence in [cell.value for cell in sheet["A"]]
    assert len(sheet._charts) == charts
    assert load_network("result.xlsx") == contested(1)
    assert run(f"{line} --language id")[1].splitlines()[0] != sentence


@pytest.mark.parametrize(
    "line",
    [
        "sweep cilegon --vary demand --from 10 --to 0 --step 5",
        "sweep cilegon --vary weather",
        "tipping-points cilegon --vary demand --only P9",
        "alternatives cilegon --count 0",
        "schedule cilegon --years 0 --growth 5",
        "risk cilegon --own 200",
        "outage cilegon --open C1",
        "tornado cilegon --change 0",
        "frontier cilegon --time-limit 0",
        "brief cilegon --out brief.pdf",
        "brief cilegon --out missing/brief.html",
    ],
)
def test_bad_input_exits_with_2(run, line):
    status, data = run(f"{line} --json")
    assert status == 2 and data["errors"]


def test_brief(run, tmp_path):
    assert run("brief cilegon --out brief.html --language id --json") == (0, {"file": "brief.html"})
    assert "Rp 441.076.050" in (tmp_path / "brief.html").read_text(encoding="utf-8")


def test_suggest_sites(run):
    status, data = run("suggest-sites cilegon --count 2 --json")
    assert status == 0 and len(data["sites"]) == 2
    assert all(site["break_even_monthly_cost"] > 0 and site["customers"] for site in data["sites"])
    anywhere = run("suggest-sites cilegon --count 2 --anywhere --json")[1]["sites"]
    assert sorted(id for site in anywhere for id in site["customers"]) == [
        f"C{n}" for n in range(1, 7)
    ]
    assert run("suggest-sites small --json")[0] == 2

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from core.cli import solve
from core.optimize.request import Progress
from core.optimize.solving import solve_request
from tests.support.networks import ROOT, SHARED, needs_shared

EXACT, PUBLISHED = 441_076_050, 458_254_250


def test_the_plan_as_json(lumbung):
    done = lumbung("solve", "cilegon", "--json")
    plan = done.json
    assert (done.status, done.err) == (0, "")
    assert (plan["status"], plan["open_dcs"], plan["reasons"]) == (
        "optimal",
        ["P1", "P2", "P4"],
        [],
    )
    assert (plan["total_cost"], plan["bound"], plan["gap"]) == (EXACT, EXACT, 0)
    supply = {"plant": "FP", "dc": "P1", "quantity": 188, "cost": 1_094_800}
    delivery = {"dc": "P1", "customer": "C2", "quantity": 115, "cost": 3_093_500}
    assert supply.items() <= plan["inbound"][0].items()
    assert delivery.items() <= plan["outbound"][0].items()


@needs_shared
def test_the_referee_accepts_the_json(lumbung):
    command = [sys.executable, SHARED / "tools" / "referee.py", SHARED / "networks" / "cilegon"]
    plan = lumbung("solve", "cilegon", "--json").out
    verdict = subprocess.run(command, input=plan, capture_output=True, text=True)
    assert verdict.returncode == 0, verdict.stdout + verdict.stderr


def test_the_plan_in_words_is_english_whatever_the_locale(lumbung, monkeypatch):
    monkeypatch.setenv("LANG", "id_ID.UTF-8")
    text = lumbung("solve", "cilegon").out
    assert text.startswith("Open Cilegon, Taktakan and Pontang: Rp 441,076,050\n")
    assert text.count("Open Cilegon, Taktakan") == 1
    assert "Rp 3,093,500" in text
    assert "dan Pontang: Rp 441.076.050" in lumbung("solve", "cilegon", "--language", "id").out


def test_the_published_model_says_that_it_is_not_the_bill(lumbung, cilegon_with):
    folder = cilegon_with("settings", "horizon_months,1", "horizon_months,12")
    plan = lumbung("solve", folder, "--model", "published", "--json").json
    assert (plan["total_cost"], plan["reasons"]) == (PUBLISHED, [])
    assert "not what you would be billed" in plan["notes"][0]
    assert "one month of freight, not 12" in lumbung("solve", folder, "--model", "published").out


def test_no_plan_exits_with_1_and_gives_reasons_and_repairs(lumbung, cilegon_with):
    folder = cilegon_with("settings", "horizon_months,1", "max_open,2")
    done = lumbung("solve", folder, "--json", "--out", "why.xlsx")
    plan = done.json
    assert (done.status, plan["status"], plan["total_cost"]) == (1, "infeasible", None)
    assert plan["open_dcs"] == plan["inbound"] == plan["outbound"] == []
    assert "no more than 400 units" in plan["reasons"][0]
    assert plan["repairs"][0] == "Raise the most DCs open from 2 to 3."
    in_words = lumbung("solve", "why.xlsx")
    assert in_words.status == 1
    assert "Possible repair: Raise the most DCs open from 2 to 3." in in_words.out


def test_the_workbook_is_a_network_with_the_new_demand(lumbung):
    Path("next month.csv").write_text("customer,demand\nKragilan,90\n")
    done = lumbung("solve", "cilegon", "--demand", "next month.csv", "--out", "a.xlsx", "--json")
    assert (done.status, done.json["open_dcs"]) == (0, ["P1", "P2", "P3"])
    assert sum(flow["quantity"] for flow in done.json["outbound"]) == 483 - 62 + 90
    assert lumbung("solve", "a.xlsx", "--json").json["total_cost"] == done.json["total_cost"]
    assert {path.name for path in Path().iterdir()} == {"a.xlsx", "next month.csv"}


def test_out_never_overwrites_its_input(lumbung):
    lumbung("solve", "cilegon", "--out", "mine.xlsx")
    before = Path("mine.xlsx").read_bytes()
    done = lumbung("solve", "mine.xlsx", "--out", "./mine.xlsx")
    assert (done.status, Path("mine.xlsx").read_bytes()) == (2, before)
    assert "would overwrite" in done.err


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["solve"], "NETWORK"),
        (["solv", "cilegon"], "invalid choice"),
        (["solve", "nowhere"], "nowhere"),
        (["solve", "cilegon", "--time", "5"], "unrecognized"),
        (["solve", "cilegon", "--model", "best"], "--model"),
        (["solve", "cilegon", "--time-limit", "-5"], "above 0"),
        (["solve", "cilegon", "--time-limit", "nan"], "not a number"),
        (["solve", "cilegon", "--time-limit", "1,000"], "not a number"),
        (["solve", "cilegon", "--gap", "5"], "0.01 for 1%"),
        (["solve", "cilegon", "--demand", "nowhere.csv"], "nowhere.csv"),
        (["solve", "cilegon", "--out", "plan.csv"], ".xlsx"),
        (["solve", "cilegon", "--out", "nowhere/plan.xlsx"], "does not exist"),
        (["solve", "cilegon", "--out", "folder.xlsx"], "could not be written"),
    ],
)
def test_bad_input_exits_with_2_in_json_and_in_words(lumbung, words, complaint):
    Path("folder.xlsx").mkdir()
    as_json, in_words = lumbung(*words, "--json"), lumbung(*words)
    assert (as_json.status, list(as_json.json)) == (2, ["errors"])
    assert complaint in as_json.json["errors"][0]
    assert (in_words.status, in_words.out) == (2, "")
    assert complaint in in_words.err


def test_every_fault_of_a_network_is_listed(lumbung, cilegon_with):
    folder = cilegon_with("outbound", ",46\n", ",-46\n")
    errors = lumbung("solve", folder, "--json").json["errors"]
    assert len(errors) == 3
    assert all("outbound" in error and "row" in error and "km" in error for error in errors)


def test_a_decimal_comma_is_a_decimal(lumbung):
    assert lumbung("solve", "cilegon", "--gap", "0,001", "--json").json["gap"] <= 0.001


def test_ctrl_c_keeps_the_best_plan_so_far(lumbung, monkeypatch):
    def interrupted(request, watch):
        watch.report(Progress(best=solve_request(request)))
        raise KeyboardInterrupt

    monkeypatch.setattr(solve, "solve_request", interrupted)
    done = lumbung("solve", "cilegon", "--json")
    assert (done.status, done.json["total_cost"]) == (0, EXACT)


@pytest.mark.parametrize(
    ("accident", "status", "words"),
    [(KeyboardInterrupt, 130, "Stopped"), (ZeroDivisionError, 1, "a fault in Lumbung")],
)
def test_an_accident_still_ends_in_json(lumbung, monkeypatch, accident, status, words):
    def broken(*_):
        raise accident

    monkeypatch.setattr(solve, "solve_request", broken)
    done = lumbung("solve", "cilegon", "--json")
    assert done.status == status
    assert words in done.json["errors"][0]


def test_python_m_core_on_a_narrow_console_with_odd_names(cilegon_with):
    folder = cilegon_with("dcs", "Taktakan", "仓库 \x1b[2J")

    def run(*words):
        command = [sys.executable, "-m", "core", "solve", folder, *words]
        environment = {**os.environ, "PYTHONIOENCODING": "cp1252"}
        return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, check=True)

    assert json.loads(run("--json").stdout)["total_cost"] == EXACT
    text = run().stdout
    assert b"CO2e" in text and b"??" in text and b"\x1b" not in text

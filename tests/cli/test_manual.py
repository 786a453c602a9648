"""The examples in docs/commands.md."""

import re
import shlex
import sys

import pytest

import core
from core.cli.main import build_parser
from tests.support.networks import ROOT

MANUAL = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")


def test_each_command_prints_the_line_shown(lumbung):
    examples = re.findall(r"^\$ lumbung (.*)\n(.*)$", MANUAL, re.M)
    assert examples
    for words, first_line in examples:
        assert lumbung(*shlex.split(words)).out.splitlines()[0] == first_line


@pytest.mark.parametrize("code", re.findall(r"```python\n(.*?)```", MANUAL, re.S), ids=len)
def test_each_python_example_holds(code, monkeypatch):
    monkeypatch.setitem(sys.modules, "lumbung", core)
    assert "assert" in code
    exec(code, {})


def test_the_manual_names_every_command_key_and_export(lumbung):
    commands = re.findall(r"^    ([a-z-]+)", build_parser().format_help(), re.M)
    keys = lumbung("solve", "cilegon", "--json").json
    for name in {*commands, *keys, *core.__all__} - {"__version__"}:
        assert re.search(rf"`(lumbung )?{name}\b", MANUAL), name
    assert "sweep" in commands

import json
import shutil
from dataclasses import dataclass

import pytest

from core.cli.main import main
from tests.support.networks import ROOT


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def lumbung(capsys, tmp_path, monkeypatch):
    """Runs the command in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        status = main([str(word) for word in words])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def cilegon_with(tmp_path):
    """A copy of the case as a folder, with text replaced in one table."""

    def copy(table, old, new):
        folder = shutil.copytree(ROOT / "data" / "cilegon", tmp_path / "my network")
        file = folder / f"{table}.csv"
        assert old in (text := file.read_text(encoding="utf-8"))
        file.write_text(text.replace(old, new), encoding="utf-8")
        return folder

    return copy

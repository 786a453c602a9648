"""run.py and the pins. `.ci/check_wheel.py` tries the wheel."""

import ast
import os
import shutil
import sqlite3
import subprocess
import sys
import tomllib
import zipfile
from contextlib import closing
from importlib.metadata import packages_distributions

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.catalogue import source_files
from tests.support.networks import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def pins(*files):
    lines = [line for file in files for line in (ROOT / file).read_text().splitlines()]
    return [Requirement(line) for line in lines if line and not line.startswith("#")]


@pytest.mark.parametrize(
    ("wanted", "files"),
    [
        (PROJECT["dependencies"], ["requirements.txt"]),
        (PROJECT["optional-dependencies"]["dev"], ["requirements.txt", ".ci/requirements.txt"]),
    ],
)
def test_every_dependency_is_pinned_within_its_range(wanted, files):
    pinned = pins(*files)
    assert all(not pin.url and [s.operator for s in pin.specifier] == ["=="] for pin in pinned)
    for need in map(Requirement, wanted):
        versions = [s.version for pin in pinned if pin.name == need.name for s in pin.specifier]
        assert versions and all(version in need.specifier for version in versions), need


def test_the_source_imports_only_what_is_installed_with_it():
    installed = {pin.name for pin in pins("requirements.txt")}
    owners = {"distributed": []} | packages_distributions()  # an extra may not be installed
    imported = set()
    for path in source_files():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    foreign = imported - sys.stdlib_module_names - {"core", "pages"}
    unpinned = {name for name in foreign if not installed & {*map(canonicalize_name, owners[name])}}
    assert unpinned == {"distributed"}  # the dask extra


def test_a_python_that_is_too_old_is_told_so_in_both_languages():
    code = "import runpy, sys; sys.version_info = (3, 9, 1); runpy.run_path('run.py')"
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 1
    assert "Python 3.11 or later, and this is Python 3.9" in done.stderr
    assert "memerlukan Python 3.11" in done.stderr


@pytest.mark.parametrize(("platform", "name"), [("win32", "32-bit"), ("win-arm64", "ARM")])
def test_a_windows_python_without_wheels_is_named_before_any_download(tmp_path, platform, name):
    shutil.copy(ROOT / "run.py", tmp_path)
    (tmp_path / "requirements.txt").touch()
    code = (
        f"import runpy, sysconfig; sysconfig.get_platform = lambda: {platform!r}; "
        "runpy.run_path('run.py', run_name='__main__')"
    )
    done = subprocess.run(
        [sys.executable, "-c", code],
        cwd=tmp_path,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1 and not (tmp_path / ".venv").exists()
    assert f"the {name} one" in done.stderr and "installer (64-bit)" in done.stderr


def test_the_file_to_double_click_is_what_cmd_can_read():
    """With bare line feeds cmd misses labels, and its code page is not UTF-8."""
    script = (ROOT / "Start-Lumbung.bat").read_bytes()
    assert script.isascii() and script.count(b"\n") == script.count(b"\r\n") > 0


def test_run_py_has_no_syntax_that_an_old_python_would_choke_on():
    tree = ast.parse((ROOT / "run.py").read_text(encoding="ascii"), feature_version=(3, 7))
    for node in ast.walk(tree):
        assert not isinstance(node, ast.JoinedStr | ast.AnnAssign)
        assert not any(getattr(node, part, None) for part in ("annotation", "returns", "cause"))


def write_wheel(folder):
    metadata = {
        "METADATA": "Metadata-Version: 2.1\nName: grain\nVersion: 1\n",
        "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        "RECORD": "",
    }
    with zipfile.ZipFile(folder / "grain-1-py3-none-any.whl", "w") as wheel:
        wheel.writestr("grain.py", "KIND = 'rice'\n")
        for name, text in metadata.items():
            wheel.writestr(f"grain-1.dist-info/{name}", text)


def test_the_life_of_an_install(tmp_path):
    """The real run.py, around a stand-in program whose one dependency comes from a folder."""
    project, shelf = tmp_path / "My Files" / "lumbung (1)", tmp_path / "shelf"
    (project / "core").mkdir(parents=True)
    shelf.mkdir()
    shutil.copy(ROOT / "run.py", project)
    (project / "requirements.txt").write_text("grain==1\n")
    (project / "core" / "__main__.py").write_text(
        "import grain, os, sys; print(grain.KIND, sys.argv[1:], os.listdir()); sys.exit(2)"
    )

    def start():
        return subprocess.run(
            [sys.executable, project / "run.py", "solve", "a b"],
            cwd=shelf,
            env={**os.environ, "PIP_NO_INDEX": "1", "PIP_FIND_LINKS": str(shelf)},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )

    with closing(sqlite3.connect(project / ".venv.lock")) as other_window:
        other_window.execute("BEGIN EXCLUSIVE")
        assert "being installed in another window" in start().stderr

    (project / ".venv" / "half made").mkdir(parents=True)
    offline = start()
    assert (offline.returncode, offline.stdout) == (1, "")
    assert "run the same command again" in offline.stderr

    # As a power cut would leave it: recorded as installed, but without its code.
    (packages,) = (project / ".venv").rglob("site-packages")
    (packages / "grain-1.dist-info").mkdir()
    (packages / "grain-1.dist-info" / "METADATA").write_text("Name: grain\nVersion: 1\n")
    write_wheel(shelf)
    assert start().stdout.startswith("rice")

    (shelf / "grain-1-py3-none-any.whl").unlink()
    later = start()
    assert (later.returncode, later.stdout, later.stderr) == (2, "rice ['solve', 'a b'] []\n", "")


def test_run_py_opened_from_inside_a_zip_says_to_unzip(tmp_path):
    alone = shutil.copy(ROOT / "run.py", tmp_path)
    done = subprocess.run(
        [sys.executable, alone], stdin=subprocess.DEVNULL, capture_output=True, text=True
    )
    assert done.returncode == 1
    assert "Unzip" in done.stderr and "Traceback" not in done.stderr

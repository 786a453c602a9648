"""Where saved work is kept."""

import os
from pathlib import Path

from platformdirs import user_data_path

FILE_NAME = "scenarios.sqlite"
WINDOWS = os.name == "nt"


def home_folder() -> Path:
    """Not AppData on Windows: the Microsoft Store's Python keeps its own, erased with it."""
    if chosen := os.environ.get("LUMBUNG_HOME"):
        return Path(chosen).expanduser()
    return Path.home() / ".lumbung" if WINDOWS else _data_folder()


def earlier_stores() -> list[Path]:
    """Those that earlier releases left in AppData, under any Python, the last changed first."""
    if not WINDOWS or os.environ.get("LUMBUNG_HOME"):
        return []
    redirected = "Packages/PythonSoftwareFoundation.Python.*/LocalCache/Local/Lumbung"
    folders = [_data_folder(), *_data_folder().parent.glob(redirected)]
    files = [file for folder in folders if (file := folder / FILE_NAME).exists()]
    # The Store's Python sees its own file under both names.
    distinct = {(file.stat().st_mtime_ns, file.stat().st_size): file for file in files}
    return [distinct[key] for key in sorted(distinct, reverse=True)]


def _data_folder() -> Path:
    return user_data_path("Lumbung", appauthor=False)

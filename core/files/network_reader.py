"""A whole network, from a folder of CSV files or a workbook."""

from pathlib import Path

import pandas as pd

from ..network.build import build_network
from ..network.columns import TABLES
from ..network.faults import InputError
from ..network.network import Network
from ..text.language import DATA_FOLDER
from ..text.messages import msg


def read_network(source: str | Path, answers: dict[str, str] | None = None) -> Network:
    path = DATA_FOLDER / "cilegon" if source == "cilegon" else Path(source)
    if path.is_dir():
        frames = {
            p.stem: pd.read_csv(p, dtype=str, keep_default_na=False) for p in path.glob("*.csv")
        }
    elif path.is_file():
        frames = pd.read_excel(path, None, dtype=object, keep_default_na=False, engine="calamine")
    else:
        raise InputError([msg("{path} does not exist. Check the name.", path=str(path))])
    return build_network({n: f.set_axis(f.index + 2) for n, f in frames.items() if n in TABLES})

"""A tariff's bands as carriers write them: in one cell, in headers, or with one end left out."""

import math
import re

import pandas as pd

from ...text.messages import msg
from ..cells.measures import MEASURES
from ..layout.grid import Grid
from ..reading import Reading
from ..sheets.sheet import shown

LIST = ["tariff", "from_area", "to_area"]  # what the bands of one price list share
WIDEST_SEAM = 0.101  # between 49.9 and 50
_MEASURE = "|".join(MEASURES)
_FIGURE = rf"(\d[\d.,]*(?:\s*(?:{_MEASURE}))?)"
_BANDS = (
    rf"{_FIGURE}\s*(?:[-–—]|s/d|s\.d\.?|sd|sampai|hingga|to)\s*{_FIGURE}",
    rf"(?:>=?|≥|\+|di ?atas|lebih dari|over|above|from|mulai|min\.?)\s*{_FIGURE}()",
    rf"{_FIGURE}\s*(?:\+|ke ?atas|or more|and above|up|lebih|\+ ?(?:{_MEASURE}))()",
    rf"()(?:<=?|≤|s/d|sampai|hingga|up to|under|di ?bawah|maks\.?|max\.?)\s*{_FIGURE}",
)


def band_in(text: str) -> tuple[str, str] | None:
    """The start and end of "101 - 200 kg" or "> 200". One that is not written is blank."""
    text = text[:80].lower().strip()
    found = next(filter(None, (re.fullmatch(pattern, text) for pattern in _BANDS)), None)
    if not found:
        return None
    measure = re.search(r"[a-z]\w*$", found[2])  # the end's measure is the start's too
    bare = found[1] and measure and not re.search("[a-z]", found[1])
    return (f"{found[1]} {measure[0]}" if bare and measure else found[1]), found[2]


def split_bands(grid: Grid, positions: dict[str, int], reading: Reading) -> None:
    """A range in one column becomes a start and an end in two."""
    band, ends = positions["band"], []
    for index, cell in enumerate(grid.column(band)):
        if not (found := band_in(shown(cell))):
            problem = msg(
                '"{value}" is not a range. Type it like 0 - 100 or > 100.', value=shown(cell)[:80]
            )
            reading.fault(grid.fault(problem, index, band))
        ends.append(found or ("0", ""))
    for side, name in enumerate(("from_qty", "to_qty")):
        positions[name] = grid.append_column(grid.labels[band], [pair[side] for pair in ends])


def with_bands_joined(
    frame: pd.DataFrame, grid: Grid, reading: Reading, *, own: bool
) -> pd.DataFrame:
    """Bands that stop a cent short are made to meet. Unless the sheet is in our `own` format, a
    band's missing start or end is its neighbour's, and the first starts at 0."""
    numbers, frame = frame.index, frame.reset_index(drop=True)
    given = frame.reindex(columns=[*LIST, "kind", "from_qty", "to_qty", "minimum_qty"])
    starts, ends, least = (
        given[name].astype(float).tolist() for name in ("from_qty", "to_qty", "minimum_qty")
    )
    lists = (
        given[given["kind"] != "trucks"][LIST]
        .astype(object)
        .fillna("")
        .groupby(LIST, sort=False)
        .groups
    )
    seams = []
    for rows in lists.values():
        order = sorted(
            rows,
            key=lambda n: (
                starts[n]
                if starts[n] == starts[n]
                else ends[n] - 1e-6
                if ends[n] == ends[n]
                else math.inf
            ),
        )
        first = order[0]
        if not own and not starts[first] > (max(1, least[first]) if least[first] > 0 else 1):
            starts[first] = 0.0
        for before, after in zip(order, order[1:], strict=False):
            if not own and math.isnan(starts[after]):
                starts[after] = ends[before]
            elif not own and math.isnan(ends[before]):
                ends[before] = starts[after]
            elif 0 < starts[after] - ends[before] <= WIDEST_SEAM:
                seams.append(ends[before])
                whole = float(ends[before]).is_integer()
                starts[after] = ends[before] = ends[before] if whole else starts[after]
    if seams:
        reading.note(
            grid.fault(
                msg(
                    "Bands that stop just short of the next, as at {end}, were made to meet.",
                    end=seams[0],
                ),
                None,
            )
        )
    if own and not seams:
        return frame.set_axis(numbers)
    return frame.assign(from_qty=starts, to_qty=ends).set_axis(numbers)

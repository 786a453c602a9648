"""Finds the place that a cell means: by code, by name, or by both."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

from ..sheets.sheet import Cell, shown
from ..vocabulary import fold

_TITLES = re.compile(r"^(kec|kecamatan|kab|kabupaten|kota|desa|toko|tk|pt|cv|ud|gudang|dc|pabrik) ")
MOST_SUGGESTIONS = 3


def _loose(text: str) -> str:
    """ "C-1" is "c1", but "1-11" is not "11-1"."""
    return re.sub(r"(?<!\d) | (?!\d)", "", fold(text))


class Matcher:
    """A spelling that fits two places matches neither."""

    def __init__(self, places: Iterable[tuple[str, str]]) -> None:
        self.names = dict(places)
        self._by_name: dict[str, set[str]] = {}
        self._by_spelling: dict[str, set[str]] = {}
        for id, name in self.names.items():
            self._by_name.setdefault(name, set()).add(id)
            for spelling in filter(None, (_loose(id), _loose(name))):
                self._by_spelling.setdefault(spelling, set()).add(id)
            if id.isdecimal():  # a spreadsheet turns 007 into 7
                self._by_spelling.setdefault(id.lstrip("0"), set()).add(id)
        self._found: dict[Cell, str | None] = {"": None}

    def find(self, cell: Cell) -> str | None:
        if cell not in self._found:
            fits = {str(cell)} if cell in self.names else self._fits(shown(cell))
            self._found[cell] = next(iter(fits)) if len(fits) == 1 else None
        return self._found[cell]

    def is_spelt_as_known(self, cell: Cell) -> bool:
        return shown(cell) in self.names or _loose(shown(cell)) in self._by_spelling

    def label(self, id: str) -> str:
        name = self.names[id]
        return f"{name} ({id})" if name and name != id else id

    def near(self, text: str) -> list[str]:
        """The places that the text may have been meant for."""
        close = get_close_matches(_loose(text[:100]), self._by_spelling, MOST_SUGGESTIONS, 0.75)
        groups = [self._fits(text), *(self._by_spelling[spelling] for spelling in close)]
        groups += [self._spelt(word) for word in fold(text[:100]).split()]
        return list(dict.fromkeys(id for ids in groups for id in sorted(ids)))[:MOST_SUGGESTIONS]

    def _spelt(self, text: str) -> set[str]:
        if text in self.names:
            return {text}
        return (
            self._by_name.get(text)
            or self._by_spelling.get(_loose(text))
            or self._by_spelling.get(_loose(_TITLES.sub("", fold(text))))
            or set()
        )

    def _fits(self, text: str) -> set[str]:
        if not text or len(text) > 300:
            return set()
        if (fits := self._spelt(text)) or len(text) > 120:
            return fits
        # "C2 (Balaraja)": both halves must mean the same place.
        for gap in re.finditer(r"[\s(\[:/_-]+", text):
            halves = text[: gap.start()], text[gap.end() :]
            if all(halves) and (fits := self._spelt(halves[0]) & self._spelt(halves[1])):
                return fits
        return set()

"""Finds the place or product that a cell means: by code, by name, or by both."""

import re
from collections.abc import Iterable, Mapping

from rapidfuzz import fuzz, process
from rapidfuzz.distance import DamerauLevenshtein

from ..sheets.sheet import Cell, shown
from ..vocabulary import fold

_TITLE = "kec|kecamatan|kab|kabupaten|kota|desa|toko|tk|pt|cv|ud|gudang|dc|pabrik"
_TITLES = re.compile(rf"^({_TITLE}) ")
_SHORT = {"kabupaten": "kab", "kecamatan": "kec", "tk": "toko", "jalan": "jl"}
_UNTELLING = frozenset(("kec", "desa", "ds", "kel", "kelurahan", "prov", "provinsi"))
MOST_SUGGESTIONS = 3


def _loose(text: str) -> str:
    """ "C-1" is "c1", but "1-11" is not "11-1"."""
    folded = re.sub(r"^(kabupaten|kecamatan) ", lambda title: _SHORT[title[1]], fold(text))
    return re.sub(r"(?<!\d) | (?!\d)", "", folded)


def area_words(address: str) -> frozenset[str]:
    """What tells one address from another. "Kab." does, for Kota Serang is another place."""
    return frozenset(_SHORT.get(word, word) for word in fold(address[:300]).split()) - _UNTELLING


def title_of(name: str) -> str:
    found = _TITLES.match(fold(name[:100]))
    return _SHORT.get(found[1], found[1]) if found else ""


def agree(first: frozenset[str], second: frozenset[str]) -> bool:
    """Whether two sets of `area_words` can be of one place."""
    return first <= second or second <= first


class Matcher:
    """A spelling that fits two places matches neither, unless their `addresses` tell them apart."""

    def __init__(
        self, places: Iterable[tuple[str, str]], addresses: Mapping[str, str] | None = None
    ) -> None:
        self.names = dict(places)
        self.addresses = dict(addresses or {})
        self._by_name: dict[str, set[str]] = {}
        self._by_spelling: dict[str, set[str]] = {}
        for id, name in self.names.items():
            self._by_name.setdefault(name, set()).add(id)
            for spelling in filter(None, (_loose(id), _loose(name))):
                self._by_spelling.setdefault(spelling, set()).add(id)
            if id.isdecimal():  # a spreadsheet turns 007 into 7
                self._by_spelling.setdefault(id.lstrip("0"), set()).add(id)
        self._spellings = list(self._by_spelling)
        self._found: dict[Cell, str | None] = {"": None}
        self._by_address = {
            (_loose(self.names[id]), area_words(address)): id
            for id, address in self.addresses.items()
        }

    def find(self, cell: Cell) -> str | None:
        if cell not in self._found:
            fits = {str(cell)} if cell in self.names else self.fits(shown(cell))
            self._found[cell] = next(iter(fits)) if len(fits) == 1 else None
        return self._found[cell]

    def find_at(self, cell: Cell, address: str) -> str | None:
        """Among places of one name, the one at this address."""
        if not (words := area_words(address)):
            return None
        if same := self._by_address.get((_loose(shown(cell)), words)):
            return same
        namesakes = self.fits(shown(cell))
        there = [id for id in namesakes if self.is_at(id, words)] if len(namesakes) < 200 else []
        return there[0] if len(there) == 1 else None

    def is_at(self, id: str, words: frozenset[str]) -> bool:
        own = area_words(self.addresses.get(id, ""))
        return bool(own and words) and agree(own, words)

    def is_spelt_as_known(self, cell: Cell) -> bool:
        return shown(cell) in self.names or _loose(shown(cell)) in self._by_spelling

    def label(self, id: str) -> str:
        name = self.names[id]
        return f"{name} ({id})" if name and name != id else id

    def near(self, text: str) -> list[str]:
        """The places that the text may have been meant for."""
        close = process.extract(
            _loose(text[:100]),
            self._spellings,
            scorer=fuzz.ratio,
            limit=MOST_SUGGESTIONS,
            score_cutoff=75,
        )
        groups = [self.fits(text), *(self._by_spelling[spelling] for spelling, *_ in close)]
        groups += [self._spelt(word) for word in fold(text[:100]).split()]
        groups += [self._spelt(f"{title} {text}") for title in ("toko", "kab", "kota")]
        return list(dict.fromkeys(id for ids in groups for id in sorted(ids)))[:MOST_SUGGESTIONS]

    def is_slip_for(self, text: str, id: str) -> bool:
        """Whether only a title or a slip of the finger parts the text from that place's name.
        Toko 12 is not Toko 13, and Kab. Bogor is not Kota Bogor."""
        name = self.names[id] or id
        if title_of(text) and title_of(name) and title_of(text) != title_of(name):
            return False
        typed, known = (_loose(_TITLES.sub("", fold(each[:100]))) for each in (text, name))
        same_digits = re.findall(r"\d+", typed) == re.findall(r"\d+", known)
        most = (len(known) > 3) + (len(known) > 9)
        return same_digits and DamerauLevenshtein.distance(typed, known) <= most

    def _spelt(self, text: str) -> set[str]:
        if text in self.names:
            return {text}
        return (
            self._by_name.get(text)
            or self._by_spelling.get(_loose(text))
            or self._by_spelling.get(_loose(_TITLES.sub("", fold(text))))
            or set()
        )

    def fits(self, text: str) -> set[str]:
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

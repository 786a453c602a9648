"""Splits a typed address into words, and finds the runs of words that could name an area."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum

from .gazetteer import gazetteer
from .names import names
from .spelling import FILLERS, HAMLETS, NUMBERED, STREETS, TITLES, WORDS, key, tokens

LONGEST_NAME = 6  # words


class Role(Enum):
    PLAIN = "should name an area"
    TRAILING = "may be the end of a street's name, or the area after it"
    STREET = "names a street or a building"
    NONE = "a title, a number or a filler"


@dataclass(frozen=True)
class Word:
    text: str
    role: Role
    part: int  # a name never runs from one part into the next
    title: str = ""  # "kecamatan" for the word after "Kec."


@dataclass(frozen=True)
class Span:
    start: int
    end: int
    key: str


@dataclass(frozen=True)
class Address:
    words: tuple[Word, ...]
    spans: tuple[Span, ...]
    postcode: str


def join_address(
    street: str = "",
    village: str = "",
    district: str = "",
    regency: str = "",
    province: str = "",
    postcode: str = "",
) -> str:
    """One address from a sheet's separate columns, which keeps what each column said it was."""

    def titled(title: str, name: str) -> str:
        words = tokens(name)
        has_title = words and TITLES.get(words[0]) == TITLES[WORDS[title[:3].lower()]]
        return name if has_title or not words else f"{title} {name.strip()}"

    parts = (street, titled("Kel.", village), titled("Kec.", district), regency, province, postcode)
    return ", ".join(part.strip() for part in parts if tokens(part))


def parse_address(text: str) -> Address:
    found = [part for token in tokens(text) for part in _mended(token)]
    words: list[Word] = []
    part, role, title, postcode = 0, Role.PLAIN, "", ""
    for n, token in enumerate(found):
        before = found[n - 1] if n else ""
        own, own_title = Role.NONE, ""
        if not token.isalnum():
            part, role, title = part + 1, Role.PLAIN, ""
            continue
        if _is_numbered(found, n) or (token.isdigit() and role is Role.TRAILING):
            words, part, role = _street_ends(words, part), part + 1, Role.PLAIN
        if token.isdigit():
            if len(token) == 5 and token[0] != "0" and before not in NUMBERED:
                postcode = token
            if title and len(token) < 3:  # as in Kec. IV Nagari
                own, own_title = role, title
            title = ""
        elif token in TITLES and _is_title(found, n, title, role):
            role, title = Role.PLAIN, token
        elif token in STREETS and not title and (token == "jalan" or not _in_name(found, n)):
            part, role = part + 1, Role.STREET
        elif token in HAMLETS and not title and not _in_name(found, n):
            part, role = part + 1, Role.TRAILING
        elif token in FILLERS and not _in_name(found, n):
            pass
        elif not _is_numbered(found, n) and (title or not _is_label(token, before, role)):
            own, own_title, title = role, title, ""
            if role is Role.STREET and token != "raya":
                role = Role.TRAILING
        words.append(Word(token, own, part, own_title))
    return Address(tuple(words), tuple(_spans(words)), postcode)


def _is_title(found: list[str], n: int, pending: str, role: Role) -> bool:
    """Not in "Kec. Kota Agung" or "Jl. Kota Baru", but in "Desa/Kec. Labuan"."""
    if pending:
        return not _in_name(found, n) and (found[n] != "kota" or pending == "kabupaten")
    return role is not Role.STREET or found[n] not in ("kota", "desa", "provinsi")


def _is_numbered(found: list[str], n: int) -> bool:
    return found[n] in NUMBERED and not _in_name(found, n)


def _is_label(token: str, before: str, role: Role) -> bool:
    """As in "Blok C", "No. 7A", or the initial in "Jl. A. Yani"."""
    short = len(token) <= 2 and (before.isdigit() or (len(token) == 1 and role is not Role.PLAIN))
    return short or before in ("blok", "kav")


def _street_ends(words: list[Word], part: int) -> list[Word]:
    """A house number shows that all the words before it were the street's name."""
    if not any(word.part == part and word.role is Role.STREET for word in words):
        return words
    return [
        replace(word, role=Role.STREET) if (word.part, word.role) == (part, Role.TRAILING) else word
        for word in words
    ]


def _in_name(found: list[str], n: int) -> bool:
    """As in Pasar Rebo, Kampung Melayu and Tanah Kampung."""
    pairs = (found[n : n + 2], found[max(n - 1, 0) : n + 1])
    return any(len(p) == 2 and "".join(p).isalpha() and key(p) in names() for p in pairs)


def could_be_misspelt(address: Address, span: Span) -> bool:
    """Not a street's name, nor a run of words across a title."""
    first, *rest = address.words[span.start : span.end]
    if first.role is Role.NONE:
        opens = not span.start or address.words[span.start - 1].part != first.part
        numeral = opens and first.text.isdigit() and len(first.text) == 1
        return (numeral or first.text in ("kota", "pasar")) and rest[0].role is Role.PLAIN
    return first.role is not Role.STREET and not any(word.title for word in rest)


def _mended(token: str) -> list[str]:
    """A misspelt title put right, or two words that were typed as one taken apart."""
    from rapidfuzz.distance import OSA

    known = names()
    if not 6 <= len(token) <= 40 or token.isdigit() or token in TITLES or key([token]) in known:
        return [token]
    for title in ("kecamatan", "kabupaten", "kelurahan", "provinsi"):
        if OSA.distance(token, title, score_cutoff=1) <= 1:
            return [title]
    for cut in range(len(token) - 3, 1, -1):
        first = WORDS.get(token[:cut], token[:cut])
        if first == "jalan" or (first in TITLES and key([token[cut:]]) in known):
            return [first, token[cut:]]
    chains = gazetteer().chains
    for cut in range(4, len(token) - 3):
        small, large = (known.own.get(key([part]), []) for part in (token[:cut], token[cut:]))
        if large and any(parent in large for n in small for parent in chains[n][1:]):
            return [token[:cut], token[cut:]]
    return [token]


def _spans(words: list[Word]) -> Iterator[Span]:
    for start, first in enumerate(words):
        for end in range(start + 1, min(start + LONGEST_NAME, len(words)) + 1):
            run = words[start:end]
            if run[-1].part != first.part:
                break
            if any(word.role is not Role.NONE for word in run):
                yield Span(start, end, key([word.text for word in run]))

"""Whether an address says enough to be trusted, however weak the other readings are.

Hamlets, estates and shops are not in the gazetteer, so the best reading can be wrong with no rival.
"""

from .address import Address, Role
from .gazetteer import CITY, DISTRICT, PROVINCE, REGENCY, VILLAGE, gazetteer
from .names import names
from .readings import Mention, Reading
from .spelling import COMPASS, TITLES

LARGE_CITY = 100_000
# A misspelt name this long is seldom close to a name by chance.
TELLING_LENGTH = {PROVINCE: 7, REGENCY: 7, DISTRICT: 9, VILLAGE: 9, CITY: 9}


def is_enough(address: Address, reading: Reading, close: bool) -> bool:
    """`close` says that the area lies among the business's other places."""
    areas = gazetteer()
    level = int(areas.level[reading.number])
    mentions = {n: m for n, m in reading.mentions.items() if m.role is not Role.STREET}
    own = mentions.get(reading.number)
    left = _left_over(address, reading)
    if (address.postcode and not reading.digits) or _contradicts(address, left, level):
        return False
    if any(mention.edits and _names_a_region(mention.key) for mention in mentions.values()):
        return False
    if not own:
        return reading.digits == 5 and not left and reading.number not in reading.mentions
    if _may_be_longer(address, own, left):
        return False
    if left and any(mention.kind == "wider" for mention in mentions.values()):
        return False
    parents = [n for n in mentions if n != reading.number]
    witnesses = len(parents) + (reading.digits >= 3)
    has_parent = areas.chains[reading.number][1] in parents or reading.digits == 5
    if own.role is Role.TRAILING:
        after_road = any(word.text == "raya" and word.role is Role.STREET for word in address.words)
        # Who puts a comma before the regency would have put one after the street's name.
        parts = {address.words[m.words.bit_length() - 1].part for m in mentions.values()}
        if len(parts) == len(mentions) > 1:
            return False
        if level != DISTRICT or not has_parent or (after_road and witnesses < 2):
            return False
    if left and (level <= REGENCY or not (witnesses or own.fits)):
        return False
    if level == PROVINCE and "Jakarta" not in areas.names[reading.number]:
        return all(word.role in (Role.PLAIN, Role.NONE) for word in address.words) and not own.edits
    if not witnesses:
        return _stands_alone(own, reading.number, close)
    if (
        sum(mention.edits > 0 and len(mention.key) < 5 for mention in mentions.values())
        >= witnesses
    ):
        return own.fits and all(m.fits for m in mentions.values() if m.edits) and level != VILLAGE
    if level == VILLAGE and not has_parent:
        if own.title and not own.fits:
            return False
        regency = areas.chains[reading.number][2] in parents
        slip = _is_plain_slip(own, level) or (
            own.fits and own.edits == 1 and own.key not in names()
        )
        return not left and (not own.edits or (regency and slip))
    if own.edits and not has_parent:
        return not left and own.edits == 1 and own.key not in names() and len(own.key) >= 6
    if own.edits and level != VILLAGE and witnesses == 1:
        return own.fits or (own.key not in names() and len(own.key) >= 5 and not left)
    return True


def _may_be_longer(address: Address, own: Mention, left: list[int]) -> bool:
    """Whether an unknown word may be part of the name, as in Batee Timoh or Tanjung Kulim."""
    first, last = (own.words & -own.words).bit_length() - 1, own.words.bit_length() - 1
    part = address.words[first].part
    return any(n in left and address.words[n].part == part for n in (first - 1, last + 1))


def _left_over(address: Address, reading: Reading) -> list[int]:
    used = reading.words
    said = {mention.key for mention in reading.mentions.values()}
    for span in address.spans:  # a name typed twice
        if span.key in said:
            used |= (1 << span.end) - (1 << span.start)
    return [
        n for n, word in enumerate(address.words) if word.role is Role.PLAIN and not used >> n & 1
    ]


def _contradicts(address: Address, left: list[int], level: int) -> bool:
    """Whether words that the reading leaves out name some other area at least as large."""
    for n in left:
        word = address.words[n]
        if word.title and TITLES[word.title] <= level:
            return True
        if (
            word.text in COMPASS
            and n
            and n - 1 not in left
            and address.words[n - 1].part == word.part
        ):
            return True
    return any(
        _names_a_region(span.key)
        for span in address.spans
        if all(n in left for n in range(span.start, span.end))
        and not address.words[span.start].title
    )


def _names_a_region(name: str) -> bool:
    """A regency or a province of Indonesia, which is row 0."""
    areas = gazetteer()
    numbers = names().own.get(name, [])
    return any(areas.level[n] in (PROVINCE, REGENCY) and areas.chains[n][-1] == 0 for n in numbers)


def _stands_alone(own: Mention, number: int, close: bool) -> bool:
    areas = gazetteer()
    level = int(areas.level[number])
    if own.title and not own.fits and TITLES[own.title] != REGENCY:
        return False
    if level == VILLAGE:
        return not own.edits and (own.fits or close)
    if level == CITY and areas.population[number] < LARGE_CITY and not close:
        return False
    if own.edits:
        return _is_plain_slip(own, level) or (own.fits and level == REGENCY and own.edits == 1)
    return len(own.key) > 3 or own.fits or level != DISTRICT


def _is_plain_slip(own: Mention, level: int) -> bool:
    return own.edits == 1 and len(own.key) >= TELLING_LENGTH[level] and own.key not in names()

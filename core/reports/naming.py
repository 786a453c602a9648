"""Names for places in sentences, and which places of two networks are the same one."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Sequence

from ..network.network import Network
from ..network.places import Place
from ..text.messages import Message, msg, some_of

_SAYS_IT_IS_A_DC = re.compile(r"(gudang|gdg|depot?|dc|warehouse|hub|cabang|ruko)\b", re.IGNORECASE)
# From the surest to the least sure. An id alone is not enough: every network has its D1.
_LIKENESS: tuple[Callable[[Place], Hashable], ...] = (
    lambda place: (place.id, place.label.casefold()),
    lambda place: (place.label.casefold(), place.point),
    lambda place: place.label.casefold(),
    lambda place: (place.id, place.point),
)


def distinct_labels(places: Sequence[Place]) -> dict[str, str]:
    """By id. Namesakes, such as two sizes of one building, get their ids as well."""
    uses = Counter(place.label for place in places)
    return {p.id: p.label if uses[p.label] == 1 else f"{p.label} ({p.id})" for p in places}


def dc_names(network: Network, ids: Collection[str], most: int = 6) -> tuple[object, ...]:
    return some_of([name for id, name in distinct_labels(network.dcs).items() if id in ids], most)


def as_dcs(names: Sequence[object]) -> Message:
    """Indonesian says "gudang Serang", unless the owner's name for it already does."""
    if any(_SAYS_IT_IS_A_DC.match(str(name)) for name in names):
        return msg("{names}", names=tuple(names))
    return msg("{dc_names}", dc_names=tuple(names))


def shared_keys(tables: Sequence[Sequence[Place]]) -> list[dict[str, int]]:
    """For each table of places, a number by id. The same place has the same number in all."""
    known: list[Place] = []
    keys = []
    for places in tables:
        found: dict[str, int] = {}
        for likeness in _LIKENESS:
            used = set(found.values())
            free = {likeness(p): n for n, p in reversed(list(enumerate(known))) if n not in used}
            for place in places:
                if place.id not in found and likeness(place) in free:
                    found[place.id] = free.pop(likeness(place))
        for place in places:
            if place.id not in found:
                found[place.id] = len(known)
                known.append(place)
        keys.append(found)
    return keys


def are_related(first: Network, second: Network) -> bool:
    """Whether they describe one business: most of the smaller one's customers are in both."""
    ours, theirs = ({c.label.casefold() for c in n.customers} for n in (first, second))
    same_money = first.settings.currency == second.settings.currency
    return same_money and 2 * len(ours & theirs) > min(len(ours), len(theirs))

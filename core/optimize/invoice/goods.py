"""What each place sends and receives in a month."""

from collections import defaultdict

from ...network.legs import LEGS
from ...network.network import Network
from ..plan import Shipping

LOAD = ""  # in place of a product: all of them together, in units of load


def above(amount: float, limit: float) -> bool:
    return amount > limit + 1e-6 + 1e-9 * amount


class Goods:
    """A place goes by its kind ("plant", "dc", "customer") and id. Products count in pieces."""

    def __init__(self, network: Network, shipping: Shipping) -> None:
        self._sent: dict[tuple[str, str, str], float] = defaultdict(float)
        self._received: dict[tuple[str, str, str], float] = defaultdict(float)
        for name, flows in shipping.flows.items():
            leg, products = LEGS[name], shipping.products.get(name, {})
            for (origin, destination), quantity in flows.items():
                pieces = products.get((origin, destination), {}) if network.by_product else {}
                for product, amount in ((LOAD, quantity), *pieces.items()):
                    self._sent[leg.origin, origin, product] += amount
                    self._received[leg.destination, destination, product] += amount

    def sent(self, kind: str, id: str, product: str = LOAD) -> float:
        return self._sent.get((kind, id, product), 0.0)

    def received(self, kind: str, id: str, product: str = LOAD) -> float:
        return self._received.get((kind, id, product), 0.0)

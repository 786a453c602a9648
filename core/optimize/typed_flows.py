"""Products for flows that the owner typed as loads, so that the invoice can price them."""

from contextlib import suppress
from dataclasses import replace

from ..network.network import Network
from .instance.compile import compile_request
from .instance.decode import decode, encode
from .plan import Shipping
from .request import Request
from .runtime.entry_points import cheapest_mix
from .runtime.process import WorkerError
from .solving import run_in_worker

MOST_SECONDS = 10.0


def with_products(network: Network, shipping: Shipping) -> Shipping:
    """The cheapest mix of products that these loads allow.

    Where none keeps the rules, each lane gets the mix that is needed at its end, and the invoice
    then names what is wrong.
    """
    if not network.by_product:
        return shipping
    instance = compile_request(Request(network))
    solution = replace(encode(instance, shipping), supplies_of=None, deliveries_of=None)
    if instance.commodities:
        with suppress(WorkerError):
            found = run_in_worker(
                cheapest_mix, instance, solution, MOST_SECONDS, time_limit=MOST_SECONDS + 1
            )
            solution = found or solution
    return replace(shipping, products=decode(instance, solution).products)

"""The search for the best plan of one request. docs/model.md explains it."""

from collections.abc import Callable

import numpy as np

from ..instance.instance import Instance
from ..mip.model import ShippingModel, build_model
from ..plan import Plan
from ..request import Request
from .params import PARAMS
from .portfolio import Portfolio
from .problem import Problem
from .record import Record


def search(
    request: Request,
    on_progress: Callable[[Plan], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Plan:
    """The best plan found in the time allowed, with a true bound."""
    record = Record(request, on_progress, should_stop)
    with record.building():
        model = _tiny_model(record.instance)
    if model:
        record.solve_whole(min(PARAMS.tiny_seconds, request.time_limit / 2), model, exactly=True)
    if not (record.proven or record.halted()):
        with record.building():
            problem = Problem(record.instance)
        Portfolio(problem, record).search()
    return record.plan()


def _tiny_model(instance: Instance) -> ShippingModel | None:
    """The whole model, if its pieces are so few that HiGHS is quickest alone."""
    if instance.inbound.km.size + instance.outbound.km.size > PARAMS.tiny_lanes:
        return None
    inbound, held = instance.inbound_pieces, instance.usable_capacity
    least = np.zeros(len(held))
    if len(instance.making) == 1 and not instance.may_fall_short:
        # A DC must receive what the others cannot hold: rounded down, against noise in the sums.
        least = np.floor((instance.total_demand - (held.sum() - held)).clip(0))
        inbound = inbound.within(least[inbound.dc], held[inbound.dc])
    if len(inbound) + len(instance.outbound_pieces) > PARAMS.tiny_pieces:
        return None
    return build_model(instance, inbound, supplied=least > 0)

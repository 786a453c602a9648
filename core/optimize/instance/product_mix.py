"""Which products make up each lane's load, where the solver routed several of them as one."""

import numpy as np

from .arrays import Floats, Indexes, north_west_corner
from .instance import Instance, Solution


def product_mix(instance: Instance, solution: Solution) -> tuple[Floats, Floats]:
    """Pieces as [product, lane in use] for supplies and deliveries, in the order of `np.nonzero`.

    A customer's lanes share its orders, and a DC's supply lanes share what it sends on.
    """
    catalogue = instance.catalogue
    assert catalogue
    supply, delivery = np.nonzero(solution.supplies), np.nonzero(solution.deliveries)
    supplied, delivered = (np.zeros((len(catalogue.ids), len(at[0]))) for at in (supply, delivery))
    kinds, supplies, deliveries = catalogue.commodity, solution.supplies_of, solution.deliveries_of
    if supplies is None or deliveries is None:
        kinds, supplies, deliveries = 0 * kinds, solution.supplies[None], solution.deliveries[None]
    for kind in range(len(supplies)):
        these = kinds == kind
        load, orders, whole = catalogue.load[these], catalogue.orders[these], catalogue.whole
        sent = _shared(orders, load, delivery[1], deliveries[kind][delivery], whole)
        needs = np.zeros((len(load), len(instance.dc_ids)))
        np.add.at(needs.T, delivery[0], sent.T)
        # A DC in a plan that was typed may receive goods and send none on.
        needs[:, ~needs.any(axis=0)] = orders.sum(axis=1, keepdims=True)
        delivered[these] = sent
        supplied[these] = _shared(needs, load, supply[0], supplies[kind][supply], whole)
    return _tidy(supplied), _tidy(delivered)


def _shared(needs: Floats, load: Floats, end: Indexes, carried: Floats, whole: bool) -> Floats:
    """Each lane carries the mix that its `end` needs, or if `whole`, one product after another."""
    total = load @ needs
    pieces: Floats = needs[:, end] * (carried / np.where(total > 0, total, 1.0)[end])
    if whole and (load == load[0]).all():
        for place in np.unique(end[np.abs(pieces - pieces.round()).max(axis=0, initial=0) > 1e-9]):
            lanes = end == place
            if carried[lanes].sum() <= total[place] + 1e-6:
                pieces[:, lanes] = north_west_corner(needs[:, place], carried[lanes] / load[0])
    return pieces


def _tidy(pieces: Floats) -> Floats:
    nearly_whole = np.abs(pieces - pieces.round()) <= 1e-9 + 1e-11 * pieces
    return np.where(nearly_whole, pieces.round(), pieces)

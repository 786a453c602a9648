"""Prices a plan straight from the contracts and checks every rule, without a solver.

It reads only the Network, so it also checks the compiler and the models.
"""

from .pricing import Invoice, price_plan, vehicles_used

__all__ = ["Invoice", "price_plan", "vehicles_used"]

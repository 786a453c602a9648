"""The state of one search with a fleet: its clock, its best plan and what is proven."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from ..instance.compile import compile_request
from ..instance.decode import encode
from ..invoice import Invoice, price_plan
from ..mip.highs import QUICK, Options, Outcome, run_highs
from ..mip.model import check_agreement
from ..mip.rules import keeps_rules, without_idle_dcs
from ..plan import Plan
from ..request import Request
from .choice import Answer, Choice
from .tours import Fleet
from .translate import to_shipping

# Rounds are no plan until the model has taken them, so it may run this long past a halt.
GRACE_SECONDS = 0.5


class Record:
    def __init__(
        self,
        request: Request,
        on_progress: Callable[[Plan], None] | None,
        should_stop: Callable[[], bool] | None,
    ) -> None:
        self._began = time.perf_counter()
        self.request, self._on_progress, self._should_stop = request, on_progress, should_stop
        self.instance = compile_request(request)
        self.fleet = Fleet.of(request.network, self.instance)
        self.best: Invoice | None = None
        self.value, self._building = math.inf, self.elapsed
        self.bound: float | None = None
        self.reserve = 0.0  # seconds that routing must leave for the model

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    def halted(self) -> bool:
        late = self.elapsed + self.reserve >= self.request.time_limit
        return late or bool(self._should_stop and self._should_stop())

    def solve(
        self,
        choice: Choice,
        *,
        gap: float = 0.0,
        nodes: int | None = None,
        options: Options = QUICK,
        cutoff: float = math.inf,
        from_values: bool = False,
        needed: bool = False,
    ) -> tuple[Answer | None, Outcome]:
        """A `needed` answer, like the first, is worth a moment past the limit or after Stop."""
        left = self.request.time_limit - self.elapsed
        seconds = max(left, GRACE_SECONDS) if needed or not self.best else max(left, 0.0)
        patient_until = self.elapsed + GRACE_SECONDS * needed

        def should_stop() -> bool:
            return bool(self._should_stop and self._should_stop() and self.elapsed > patient_until)

        outcome = run_highs(
            choice.pyomo,
            time_limit=seconds,
            gap=gap,
            options={**options, "mip_max_nodes": nodes} if nodes else options,
            cutoff=cutoff,
            from_values=from_values,
            should_stop=should_stop,
        )
        self._building += outcome.build_seconds
        return None if outcome.objective is None else choice.answer(outcome.objective), outcome

    def offer(self, answer: Answer) -> Answer:
        """Keep its plan if that is the best. It comes back with the invoice's value."""
        lean = replace(answer, solution=without_idle_dcs(self.instance, answer.solution))
        if not (shipping := to_shipping(self.instance, self.fleet, lean)):
            return replace(answer, value=math.inf)
        invoice = price_plan(self.request.network, shipping, self.request.lost_sale_cost)
        check_agreement(invoice, 0.0, 0.0)
        self._keep_if_best(invoice)
        return replace(answer, value=self._achieved(invoice))

    def offer_plan(self, plan: Plan) -> None:
        """A neighbour's plan as it stands, if it keeps every rule here."""
        network, shipping = self.request.network, plan.shipping
        if shipping.fits(network):
            invoice = price_plan(network, shipping, self.request.lost_sale_cost)
            if not invoice.breaches:
                solution = encode(self.instance, invoice.to_plan(None))
                lean = without_idle_dcs(self.instance, solution).is_open == solution.is_open
                if lean.all() and keeps_rules(self.instance, solution):
                    self._keep_if_best(invoice)

    def plan(self) -> Plan:
        seconds = {"build": self._building, "solve": self.elapsed - self._building}
        if not self.best:
            return Plan("infeasible" if self.bound == math.inf else "unknown", seconds=seconds)
        return replace(self.best.to_plan(self.bound, self.value), seconds=seconds)

    def _achieved(self, invoice: Invoice) -> float:
        return invoice.emissions if self.request.goal == "emissions" else invoice.costs.total

    def _keep_if_best(self, invoice: Invoice) -> None:
        """Of two plans with equal emissions, the cheaper."""
        value = self._achieved(invoice)
        tied = math.isclose(value, self.value, rel_tol=1e-12)
        if not self.best or (
            invoice.costs.total < self.best.costs.total * (1 - 1e-12)
            if tied
            else value < self.value
        ):
            self.best, self.value = invoice, value
            if self._on_progress:
                self._on_progress(self.plan())

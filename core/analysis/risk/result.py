"""Which option to choose for an uncertain forecast, and why."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...network.network import Network
from ...optimize.plan import Plan
from ...reports.plan_words import total_explained
from ...text.messages import Message, counted, msg
from ...text.numbers import Percent
from ...text.table import Cell, Chart, Heading, Table
from ..finding import Finding, SetNames, json_number, nothing_found
from ..sensitivity.variation import change
from .sampling import Estimate, Sample
from .scores import Assumptions, Score, Trial, scored


@dataclass(frozen=True)
class Risk:
    """`today` is the answer for today's demand."""

    network: Network
    assumptions: Assumptions
    sample: Sample
    trials: tuple[Trial, ...]
    proven: bool
    today: Plan

    @cached_property
    def scores(self) -> list[Score]:
        """From the lowest expected cost."""
        price = self.assumptions.lost_sale_cost * self.network.settings.months_factor
        return scored(self.trials, self.sample, price)

    @cached_property
    def contenders(self) -> list[Score]:
        """The options that cannot be told from the cheapest on average, itself included."""
        gaps = ((s, self.sample.mean(s.costs - self.scores[0].costs)) for s in self.scores)
        return [s for s, gap in gaps if gap.value <= gap.margin + s.trial.doubt]

    @property
    def recommended(self) -> Score:
        return min(self.contenders, key=lambda score: score.bad_case.value)

    @property
    def names(self) -> SetNames:
        return SetNames(self.network, self.trials[0].open_dcs)

    def cheapest_while(self) -> tuple[float, float]:
        """The costs of a lost sale between which the first score stays cheapest on average."""
        low, high, best = 0.0, math.inf, self.scores[0].trial
        for other in self.trials:
            dearer = float(np.mean(other.spent - best.spent))
            more_lost = float(np.mean(other.unserved - best.unserved))
            if abs(more_lost) > 1e-9:
                even = -dearer / more_lost / self.network.settings.months_factor
                low, high = (max(low, even), high) if more_lost > 0 else (low, min(high, even))
        return low, high

    def to_dict(self) -> dict[str, Any]:
        def entry(score: Score) -> dict[str, Any]:
            figures: dict[str, Any] = {"open_dcs": list(score.trial.open_dcs)}
            for name, estimate in (
                ("short_percent", score.running_short),
                ("expected_cost", score.expected),
                ("bad_case_cost", score.bad_case),
                ("regret", score.regret),
            ):
                figures[name] = json_number(estimate.value)
                figures[f"{name}_margin"] = json_number(estimate.margin)
            return {**figures, "worst_regret": json_number(score.worst_regret)}

        return {
            "options": [entry(score) for score in self.scores],
            "recommended": list(self.recommended.trial.open_dcs) if self.trials else None,
            "lost_sale_cost": json_number(self.assumptions.lost_sale_cost),
            "months": self.network.settings.horizon_months,
            "futures": len(self.sample.totals),
            "futures_solved": len(self.sample.solved),
            "proven": self.proven,
        }

    def finding(self) -> Finding:
        if not self.trials:
            return nothing_found(self.today)
        best = self.recommended
        answer = counted(
            "With this forecast, choose {dcs}: {cost} on average over {count} month, "
            "with a {chance} chance of running short.",
            "With this forecast, choose {dcs}: {cost} on average over {count} months, "
            "with a {chance} chance of running short.",
            self.network.settings.horizon_months,
            dcs=self.names(best.trial.open_dcs),
            cost=self.network.money(best.expected.value, short=True),
            chance=Percent(best.running_short.value, 1),
        )
        details = (self._why(), *self._about_today(), *self._about_lost_sales())
        return Finding(answer, details, (self._table(), self._margins()), self.proven)

    def _why(self) -> Message:
        best, money = self.recommended, self.network.money
        if len(self.scores) == 1:
            return msg("It is the only option.")
        if len(self.contenders) > 1:
            rival = next(score for score in self.contenders if score is not best)
            return msg(
                "On average it is too close to call against {dcs}, "
                "so the one that costs less if things go badly is chosen.",
                dcs=self.names(rival.trial.open_dcs),
            )
        saving = self.sample.mean(self.scores[1].costs - best.costs)
        return msg(
            "On average it costs {saving} (± {margin}) less than the next, {dcs}.",
            saving=money(saving.value, short=True),
            margin=money(saving.margin, short=True),
            dcs=self.names(self.scores[1].trial.open_dcs),
        )

    def _about_today(self) -> list[Message]:
        return [
            msg(
                "The cheapest choice for today's demand runs short in {chance} of the futures.",
                chance=Percent(score.running_short.value, 1),
            )
            for score in self.scores
            if score.trial.open_dcs == self.today.open_dcs and score is not self.recommended
            if self.today.found and score.running_short.value
        ]

    def _about_lost_sales(self) -> list[Message]:
        told, money = [], self.network.money
        if self.assumptions.lost_sale_assumed:
            price = money(self.assumptions.lost_sale_cost)
            told.append(msg("A lost sale is assumed to cost {price} a unit.", price=price))
        low, high = self.cheapest_while()
        least, most = money(float(f"{low:.3g}")), money(float(f"{high:.3g}"))
        if self.recommended is not self.scores[0]:
            return told
        if low and high < math.inf:
            told.append(
                msg("The choice holds if a lost sale costs {low} to {high}.", low=least, high=most)
            )
        elif low:
            told.append(msg("The choice holds if a lost sale costs more than {low}.", low=least))
        elif high < math.inf:
            told.append(msg("The choice holds if a lost sale costs less than {high}.", high=most))
        return told

    def _table(self) -> Table:
        headings = (
            Heading(msg("Option")),
            Heading(msg("Chance of running short"), "percent"),
            Heading(msg("Average cost"), "money"),
            Heading(msg("Cost if it goes badly"), "money"),
            Heading(msg("Overpaid on average"), "money"),
            Heading(msg("Overpaid at worst"), "money"),
        )
        rows: tuple[tuple[Cell, ...], ...] = tuple(
            (self.names(s.trial.open_dcs), *(e.value for e in _estimates(s)), s.worst_regret)
            for s in self.scores
        )
        terms = self.assumptions
        notes = (
            msg("“Badly” means that only one possible future in twenty costs more."),
            msg("“Overpaid” is what you pay above the option that turns out cheapest."),
            msg(
                "Every option faces the same {count} futures: demand moves by {low} to {high} "
                "overall, and by up to {own} more either way at each customer.",
                count=len(self.trials[0].spent),
                low=change(terms.low),
                high=change(terms.high),
                own=Percent(terms.own),
            ),
            *self._how_many_solved(),
            total_explained(self.network),
            msg(
                "All that can be delivered is delivered; each unit short costs {price}.",
                price=self.network.money(terms.lost_sale_cost),
            ),
            *self.names.notes([trial.open_dcs for trial in self.trials]),
        )
        currency, chart = self.network.settings.currency, Chart("bar", 0, (2, 3))
        return Table(
            msg("If sales differ from the forecast"), headings, rows, currency, notes, chart
        )

    def _how_many_solved(self) -> list[Message]:
        if (solved := len(self.sample.solved)) == len(self.sample.totals):
            return []
        return [
            msg(
                "{count} of them are planned in full, and the others are estimated from those.",
                count=solved,
            )
        ]

    def _margins(self) -> Table:
        figures = self._table().headings[1:5]
        headings = (Heading(msg("± {figure}", figure=h.label), h.kind) for h in figures)
        rows: tuple[tuple[Cell, ...], ...] = tuple(
            (self.names(s.trial.open_dcs), *(e.margin for e in _estimates(s))) for s in self.scores
        )
        note = msg(
            "Not every possible future was tried, so each figure may be off by this much, "
            "and 19 times in 20 by no more. Trying more futures narrows it."
        )
        currency = self.network.settings.currency
        title = msg("How far the figures may be off")
        return Table(title, (Heading(msg("Option")), *headings), rows, currency, (note,))


def _estimates(score: Score) -> tuple[Estimate, ...]:
    return score.running_short, score.expected, score.bad_case, score.regret

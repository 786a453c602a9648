"""The best set of DCs over demand and investment together."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from ...network.changes import Target
from ...network.network import Network
from ...optimize.plan import Plan
from ...text.faults import InputError
from ...text.messages import msg
from ...text.numbers import Percent
from ...text.table import Cell, Heading, Table
from ..finding import DCSet, Finding, SetNames, json_number, nothing_found
from ..study import Study, study_of
from .cost_lines import Outline, Stretch, trace
from .tipping import no_plan_anywhere
from .variation import Variation, range_faults, steps

USUAL_DEMAND = (-20.0, 40.0, 2.5)
USUAL_INVESTMENT = (-50.0, 50.0)
MOST_COLUMNS = 101


@dataclass(frozen=True)
class ChoiceMap:
    """For each change in demand, the stretches of investment; none where time ran out."""

    network: Network
    investment: Variation
    step: float
    columns: dict[float, tuple[Stretch, ...]]
    proven: bool
    failure: Plan | None = None

    @property
    def cells(self) -> list[tuple[float, Stretch]]:
        return [(x, stretch) for x, column in self.columns.items() for stretch in column]

    @property
    def names(self) -> SetNames:
        planned = [(x, s) for x, s in self.cells if s.open_dcs is not None]
        _, nearest = min(planned, key=lambda c: (abs(c[0]), max(c[1].low, -c[1].high, 0)))
        return SetNames(self.network, nearest.open_dcs or ())

    def shares(self) -> dict[DCSet | None, float]:
        """The percentage of the map on which each set is the best."""
        areas: dict[DCSet | None, float] = defaultdict(float)
        for _, stretch in self.cells:
            areas[stretch.open_dcs] += stretch.high - stretch.low
        return {ids: 100 * area / math.fsum(areas.values()) for ids, area in areas.items()}

    def to_dict(self) -> dict[str, Any]:
        columns = [
            {"demand": json_number(x), "ranges": [stretch.to_dict() for stretch in column]}
            for x, column in self.columns.items()
        ]
        return {"columns": columns, "proven": self.proven}

    def finding(self) -> Finding:
        shares = self.shares()
        sets = [ids for ids in shares if ids is not None]
        if not sets:
            return nothing_found(self.failure or Plan("unknown"), no_plan_anywhere())
        names, figure = self.names, self.investment.phrase(self.network)
        if len(sets) == 1:
            answer = msg("Wherever a plan exists here, open {dcs}.", dcs=names(sets[0]))
        elif all(len(column) <= 1 for column in self.columns.values()):
            answer = msg(
                "On this map demand alone decides which DCs to open; {figure} changes nothing.",
                figure=figure,
            )
        else:
            answer = msg(
                "On this map both demand and {figure} decide which DCs to open.", figure=figure
            )
        detail = msg(
            "The choice nearest to today's figures, {dcs}, is the best on {share} of the map.",
            dcs=names(names.reference),
            share=Percent(shares[names.reference], 0),
        )
        headings = (
            Heading(msg("Best DCs")),
            Heading(msg("Demand from"), "change"),
            Heading(msg("Demand to"), "change"),
            Heading(msg("Investment from"), "change"),
            Heading(msg("Investment to"), "change"),
        )
        method = msg(
            "Demand is tried in steps of {step}. Along {figure} the borders are exact.",
            step=Percent(self.step),
            figure=figure,
        )
        rows: list[tuple[Cell, ...]] = []
        for column, run in groupby(self.columns, self.columns.__getitem__):
            alike = list(run)
            rows += [(names(s.open_dcs), alike[0], alike[-1], s.low, s.high) for s in column]
        if not self.proven:
            method = msg(
                "Demand is tried in steps of {step}. Where two choices are too close to call, "
                "the one nearer to today's figures is shown.",
                step=Percent(self.step),
            )
        notes = (method, *names.notes(sets))
        table = Table(msg("Demand and investment"), headings, tuple(rows), notes=notes)
        details = [detail]
        if self.investment.only is None and all(len(c) <= 1 for c in self.columns.values()):
            details.append(msg("The investment in one DC alone may still tip the choice."))
        return Finding(answer, tuple(details), (table,), self.proven)


def choice_map(
    network: Network,
    demand: tuple[float, float, float] = USUAL_DEMAND,
    investment: tuple[float, float] = USUAL_INVESTMENT,
    only: Target | None = None,
    study: Study | None = None,
) -> ChoiceMap:
    """`demand` is from, to and step. With `only`, just that DC's investment varies."""
    study = study_of(network, study)
    changes, faults = steps(*demand), range_faults(*investment)
    if len(changes) > MOST_COLUMNS:
        most = MOST_COLUMNS - 1
        faults.append(msg("That is more than {most} steps. Choose a larger step.", most=most))
    if faults:
        raise InputError(faults)
    varied = Variation("investment", only)
    outlines = [
        Outline(Variation("demand").applied(network, x), varied, *investment) for x in changes
    ]
    trace(outlines, study)
    _steady_across(outlines, min(range(len(changes)), key=lambda n: abs(changes[n])), study)
    columns = {x: tuple(o.stretches()) for x, o in zip(changes, outlines, strict=True)}
    proven = study.proven and not any(outline.resolution for outline in outlines)
    failures = sorted((o.failure for o in outlines if o.failure), key=lambda plan: plan.proven)
    return ChoiceMap(network, varied, demand[2], columns, proven, next(iter(failures), None))


def _steady_across(outlines: list[Outline], home: int, study: Study) -> None:
    """Going outwards, each unproven column keeps its neighbour's DCs unless they are beaten."""
    outlines[home].drop_lucky_sets()
    for n in (*range(home + 1, len(outlines)), *range(home - 1, -1, -1)):
        outline, inner = outlines[n], outlines[n - 1 if n > home else n + 1]
        if not (outline.rough and outline.lines):
            continue
        held = {line.open_dcs: ((low + high) / 2, line) for low, high, line in inner.segments()}
        known = {line.open_dcs for line in outline.lines}
        for plan in study.solve([outline.request(*held[ids]) for ids in held if ids not in known]):
            if plan.found:
                outline.add(plan)
        outline.drop_lucky_sets(held)

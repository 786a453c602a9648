"""When does the answer change? The ranges of one figure over which each set of DCs is best."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ...network.changes import with_open_dcs
from ...network.network import Network
from ...optimize.plan import Model, Plan
from ...optimize.request import Request
from ...text.faults import InputError
from ...text.messages import Message, msg
from ...text.numbers import Percent
from ...text.table import Heading, Table
from ..finding import DCSet, Finding, SetNames, json_number, nothing_found
from ..study import Study, cheaper, require_complete
from .bisection import SCAN_STEPS, Bisection
from .cost_lines import LINEAR_FACTORS, Outline, Stretch, joined, trace
from .variation import LOWEST_CHANGE, Variation, change, range_faults

MOST_CHANGES_TOLD = 5


@dataclass(frozen=True)
class TippingPoints:
    """A stretch narrower than `resolution` could have been missed; at 0 none could."""

    network: Network
    variation: Variation
    stretches: tuple[Stretch, ...]
    resolution: float
    proven: bool
    failure: Plan | None = None

    @property
    def found(self) -> bool:
        return any(stretch.open_dcs is not None for stretch in self.stretches)

    @property
    def home(self) -> Stretch:
        """The stretch with a plan that is nearest to today's figures."""
        planned = (s for s in self.stretches if s.open_dcs is not None)
        return min(planned, key=lambda s: max(s.low, -s.high, 0))

    @property
    def names(self) -> SetNames:
        return SetNames(self.network, self.home.open_dcs or ())

    def to_dict(self) -> dict[str, Any]:
        ranges = [stretch.to_dict() for stretch in self.stretches]
        return {"ranges": ranges, "resolution": json_number(self.resolution), "proven": self.proven}

    def finding(self) -> Finding:
        if not self.found:
            return nothing_found(self.failure or Plan("unknown"), no_plan_anywhere())
        home = self.home
        answer = msg(
            "The best choice is {dcs} while the change in {figure} is from {low} to {high}.",
            dcs=self.names(home.open_dcs),
            figure=self.variation.phrase(self.network),
            low=change(home.low),
            high=change(home.high),
        )
        return Finding(answer, self._changes(), (self._table(),), self.proven)

    def _changes(self) -> tuple[Message, ...]:
        if len(self.stretches) == 1:
            return (msg("The answer does not change anywhere in this range."),)
        told = []
        for left, right in pairwise(self.stretches):
            upwards = right.low >= self.home.high and right != self.home
            beyond, at = (right if upwards else left).open_dcs, change(right.low)
            side = msg("Above {at}", at=at) if upwards else msg("Below {at}", at=at)
            sentence = (
                msg("{side} no plan exists.", side=side)
                if beyond is None
                else msg("{side}, open {dcs}.", side=side, dcs=self.names(beyond))
            )
            told.append((abs(right.low), right.low, sentence))
        nearest = sorted(told, key=lambda item: item[0])[:MOST_CHANGES_TOLD]
        more = [msg("The table lists the other changes.")] if len(told) > len(nearest) else []
        if self.home == self.stretches[0] and self.home.low > LOWEST_CHANGE:
            more.append(msg("Changes below {at} were not tried.", at=change(self.home.low)))
        if self.home == self.stretches[-1]:
            more.append(msg("Changes above {at} were not tried.", at=change(self.home.high)))
        return (*(item[2] for item in sorted(nearest, key=lambda item: item[1])), *more)

    def _table(self) -> Table:
        method = msg("These points are exact: no range is missed, however short.")
        if self.resolution:
            method = msg(
                "Each point is found to 0.01 of a percentage point. "
                "A range narrower than {width} could be missed.",
                width=Percent(self.resolution, 2 if self.resolution >= 0.01 else 6),
            )
        names = self.names
        return Table(
            msg("Tipping points"),
            (
                Heading(msg("Best DCs")),
                Heading(msg("Change from"), "change"),
                Heading(msg("Change to"), "change"),
            ),
            tuple((names(s.open_dcs), s.low, s.high) for s in self.stretches),
            notes=(
                *([method] if self.proven else []),
                *names.notes([s.open_dcs for s in self.stretches]),
            ),
        )


def no_plan_anywhere() -> Message:
    return msg("No plan exists anywhere in this range.")


def tipping_points(
    network: Network,
    variation: Variation,
    low: float,
    high: float,
    model: Model = "exact",
    study: Study | None = None,
) -> TippingPoints:
    require_complete(network)
    if faults := range_faults(low, high):
        raise InputError(faults)
    study = study or Study()
    if model == "exact" and variation.factor in LINEAR_FACTORS:
        outline = Outline(network, variation, low, high)
        trace([outline], study)
        stretches = _without_ties(outline, study) or outline.stretches()
        resolution, failure = outline.resolution, outline.failure
    else:
        study.expect(SCAN_STEPS + 10)
        search = Bisection(network, variation, model, study)
        stretches = search.stretches(low, high)
        resolution, failure = (high - low) / SCAN_STEPS, search.failure
    return TippingPoints(network, variation, tuple(stretches), resolution, study.proven, failure)


def _without_ties(outline: Outline, study: Study) -> list[Stretch]:
    """DCs that match the best cost in the middle of a line's stretch match it all along it."""
    stretches: list[Stretch] = []
    before: DCSet | None = None
    for low, high, line in outline.segments():
        best, middle = line.open_dcs, (low + high) / 2
        if before is not None and before != best:
            network = outline.variation.applied(outline.network, middle)
            (rival,) = study.solve_exactly([Request(with_open_dcs(network, before))])
            if rival.found and not cheaper(line.at(middle), rival.costs.total):
                best = before
        stretches.append(Stretch(low, high, best))
        before = best
    return joined(stretches)

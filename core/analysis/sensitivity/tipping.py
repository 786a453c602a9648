"""When does the answer change? The ranges of one figure over which each set of DCs is best."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ...network.network import Network
from ...optimize.plan import Model, Plan
from ...reports.noise import cheaper
from ...text.faults import InputError
from ...text.messages import Message, msg
from ...text.numbers import Percent
from ...text.table import Heading, Table
from ..finding import DCSet, Finding, SetNames, json_number, nothing_found
from ..study import Study, study_of
from .bisection import Bisection
from .cost_lines import LINEAR_FACTORS, Line, Outline, Stretch, joined, trace
from .points import CloseCall, close_calls
from .variation import LOWEST_CHANGE, Variation, change, range_faults

MOST_CHANGES_TOLD = 5
MOST_CLOSE_CALLS_TOLD = 3


@dataclass(frozen=True)
class TippingPoints:
    """A stretch narrower than `resolution` could have been missed; at 0 none could."""

    network: Network
    variation: Variation
    stretches: tuple[Stretch, ...]
    resolution: float
    proven: bool
    failure: Plan | None = None
    close_calls: tuple[CloseCall, ...] = ()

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
        return {
            "ranges": ranges,
            "resolution": json_number(self.resolution),
            "too_close": [call.to_dict() for call in self.close_calls],
            "proven": self.proven,
        }

    def shown(self, percent: float) -> Percent:
        """Without proofs, the last decimals of a point would mean nothing."""
        return change(percent if self.proven else round(percent, 1))

    def finding(self) -> Finding:
        if not self.found:
            return nothing_found(self.failure or Plan("unknown"), no_plan_anywhere())
        home = self.home
        answer = msg(
            "The best choice is {dcs} while the change in {figure} is from {low} to {high}.",
            dcs=self.names(home.open_dcs),
            figure=self.variation.phrase(self.network),
            low=self.shown(home.low),
            high=self.shown(home.high),
        )
        calls = (call.sentence(self.names) for call in self.close_calls[:MOST_CLOSE_CALLS_TOLD])
        return Finding(answer, (*self._changes(), *calls), (self._table(),), self.proven)

    def _changes(self) -> tuple[Message, ...]:
        if len(self.stretches) == 1:
            return (msg("The answer does not change anywhere in this range."),)
        told = []
        for left, right in pairwise(self.stretches):
            upwards = right.low >= self.home.high and right != self.home
            beyond, at = (right if upwards else left).open_dcs, self.shown(right.low)
            side = msg("Above {at}", at=at) if upwards else msg("Below {at}", at=at)
            told.append((abs(right.low), right.low, what_then(side, beyond, self.names)))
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
            msg("Where the answer changes"),
            (
                Heading(msg("Best DCs")),
                Heading(msg("Change from"), "change"),
                Heading(msg("Change to"), "change"),
            ),
            tuple(
                (names(s.open_dcs), self.shown(s.low).points, self.shown(s.high).points)
                for s in self.stretches
            ),
            notes=(
                *([method] if self.proven else []),
                *names.notes([s.open_dcs for s in self.stretches]),
            ),
        )


def what_then(side: Message, ids: DCSet | None, names: SetNames) -> Message:
    if ids is None:
        return msg("{side} no plan exists.", side=side)
    return msg("{side} the best choice is {dcs}.", side=side, dcs=names(ids))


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
    study = study_of(network, study)
    if faults := range_faults(low, high):
        raise InputError(faults)
    if model == "exact" and variation.factor in LINEAR_FACTORS:
        outline = Outline(network, variation, low, high)
        trace([outline], study)
        outline.drop_lucky_sets()
        stretches = _without_ties(outline, study) or outline.stretches()
        resolution, failure, calls = outline.resolution, outline.failure, outline.close_calls()
    else:
        search = Bisection(network, variation, low, high, model, study)
        stretches = search.stretches()
        resolution, failure, calls = search.step, search.failure, close_calls(search.probes)
    return TippingPoints(
        network, variation, tuple(stretches), resolution, study.proven, failure, calls
    )


def _without_ties(outline: Outline, study: Study) -> list[Stretch]:
    """DCs that match the best cost in the middle of a line's stretch match it all along it."""
    stretches: list[Stretch] = []
    held: Line | None = None
    for low, high, line in [] if outline.rough else outline.segments():
        middle = (low + high) / 2
        if held is None or held.open_dcs == line.open_dcs:
            held = line
        else:
            (rival,) = study.solve_exactly([outline.request(middle, held)])
            if not rival.found or cheaper(line.at(middle), rival.costs.total):
                held = line
        stretches.append(Stretch(low, high, held.open_dcs))
    return joined(stretches)

"""The commands that answer the owner's questions."""

import argparse
import math
from collections.abc import Callable
from typing import Any

from ..analysis.finding import Result
from ..analysis.options.alternatives import USUAL_COUNT, alternatives
from ..analysis.options.delivery import own_or_carrier
from ..analysis.options.frontier import USUAL_LIMITS, frontier
from ..analysis.risk.futures import USUAL_OPTIONS, Forecast, forecast_risk
from ..analysis.risk.outage import outages
from ..analysis.schedule.timetable import USUAL_GROWTH, USUAL_YEARS, schedule
from ..analysis.sensitivity.choice_map import USUAL_DEMAND, USUAL_INVESTMENT, choice_map
from ..analysis.sensitivity.sweep import sweep
from ..analysis.sensitivity.tipping import tipping_points
from ..analysis.sensitivity.tornado import USUAL_SWING, tornado
from ..analysis.sensitivity.variation import Variation, find_target
from ..analysis.sites.suggest import USUAL_SITES, centres_of_demand, suggest_sites
from ..analysis.study import USUAL_BUDGET, Study, is_slow
from ..network.changes import FACTORS
from ..network.network import Network
from ..optimize.request import DEFAULT_TIME_LIMIT, Watch
from ..text.messages import _
from . import analyses_brief
from .command import Answer, Commands, Parser, add_command, add_model_option, number, percent

Arguments = argparse.Namespace
Analysis = Callable[[Network, Arguments, Study], Result]


def register(commands: Commands) -> None:
    _register_sensitivity(commands)
    _register_risk(commands)
    _register_options(commands)
    _register_sites(commands)
    analyses_brief.register(commands)


def _command(commands: Commands, name: str, summary: str, analysis: Analysis) -> Parser:
    def run(network: Network, args: Arguments, watch: Watch) -> Answer:
        study = Study(args.time_limit, watch)
        if args.time_limit is None:
            study = Study(DEFAULT_TIME_LIMIT, watch, USUAL_BUDGET if is_slow(network) else math.inf)
        result = analysis(network, args, study)
        finding, data = result.finding(), result.to_dict()
        if not finding.found:
            data["reasons"] = [str(reason) for reason in (finding.answer, *finding.details)]
        if args.out and finding.tables:  # the workbook needs the sentences among the notes
            return Answer(data, (), finding.sheets(), finding.found)
        sentences = (finding.answer, *finding.details, *finding.warnings)
        return Answer(data, sentences, finding.tables, finding.found)

    parser = add_command(commands, name, summary, run)
    parser.set_defaults(time_limit=None)
    return parser


def _option(
    parser: Parser, flag: str, metavar: str, text: str, default: float | None = None, **more: Any
) -> None:
    """A number. The metavar P marks a percentage."""
    if default is not None:
        text = _("{text} (default: {value})", text=text, value=f"{default:g}")
    kind = percent if metavar == "P" else number
    parser.add_argument(flag, type=kind, metavar=metavar, default=default, help=text, **more)


def _range_options(parser: Parser, low: float | None = None, high: float | None = None) -> None:
    _option(parser, "--from", "P", _("the lowest change, in percent"), low, dest="low")
    _option(parser, "--to", "P", _("the highest change, in percent"), high, dest="high")


def _register_sensitivity(commands: Commands) -> None:
    sweeps = _command(commands, "sweep", _("the best plan at even steps of one figure"), _sweep)
    tips = _command(commands, "tipping-points", _("where the best DCs change"), _tipping_points)
    for parser in (sweeps, tips):
        parser.add_argument(
            "--vary", choices=list(FACTORS), required=True, help=_("the figure to change")
        )
        parser.add_argument("--only", metavar="ID", help=_("change it at one DC or customer"))
        _range_options(parser)
        add_model_option(parser)
    _option(sweeps, "--step", "P", _("the size of a step, in percent"))

    parser = _command(
        commands,
        "tornado",
        _("which figures matter most"),
        lambda network, args, study: tornado(network, args.change, study),
    )
    _option(parser, "--change", "P", _("the change to try either way, in percent"), USUAL_SWING)

    parser = _command(commands, "choice-map", _("the best DCs by demand and investment"), _map)
    _range_options(parser, *USUAL_DEMAND[:2])
    _option(parser, "--step", "P", _("the size of a step, in percent"), USUAL_DEMAND[2])
    low, high = USUAL_INVESTMENT
    _option(parser, "--investment-from", "P", _("the lowest change, in percent"), low)
    _option(parser, "--investment-to", "P", _("the highest change, in percent"), high)
    parser.add_argument("--only", metavar="ID", help=_("change only this DC's investment"))


def _varied(network: Network, args: Arguments) -> tuple[Variation, float, float]:
    only = None if args.only is None else find_target(network, args.vary, args.only)
    variation = Variation(args.vary, only)
    low, high, _step = variation.usual_range
    return variation, _given(args.low, low), _given(args.high, high)


def _given(value: float | None, usual: float) -> float:
    return usual if value is None else value


def _sweep(network: Network, args: Arguments, study: Study) -> Result:
    variation, low, high = _varied(network, args)
    step = _given(args.step, variation.usual_range[2])
    return sweep(network, variation, low, high, step, args.model, study)


def _tipping_points(network: Network, args: Arguments, study: Study) -> Result:
    return tipping_points(network, *_varied(network, args), args.model, study)


def _map(network: Network, args: Arguments, study: Study) -> Result:
    only = None if args.only is None else find_target(network, "investment", args.only)
    investment = args.investment_from, args.investment_to
    return choice_map(network, (args.low, args.high, args.step), investment, only, study)


def _register_risk(commands: Commands) -> None:
    usual = Forecast()
    parser = _command(commands, "risk", _("how each option fares if demand differs"), _risk)
    _range_options(parser, usual.low, usual.high)
    _option(parser, "--own", "P", _("each customer's own variation, in percent"), usual.own)
    _option(parser, "--lost-sale", "COST", _("the cost of one unit that is not served"))
    _option(parser, "--months", "N", _("the months of costs to count"))
    _option(parser, "--count", "N", _("how many of the cheapest options"), USUAL_OPTIONS)
    _option(parser, "--draws", "N", _("how many futures to draw"), usual.draws)
    _option(parser, "--seed", "N", _("the same seed draws the same futures"), usual.seed)

    parser = _command(commands, "outage", _("what happens if one DC stops"), _outages)
    parser.add_argument(
        "--open",
        action="append",
        metavar="ID",
        help=_("an open DC; repeat it for each (default: the recommended ones)"),
    )


def _risk(network: Network, args: Arguments, study: Study) -> Result:
    forecast = Forecast(args.low, args.high, args.own, args.draws, args.seed)
    return forecast_risk(network, forecast, args.lost_sale, args.months, args.count, study)


def _outages(network: Network, args: Arguments, study: Study) -> Result:
    ids = args.open and [find_target(network, "capacity", text).id for text in args.open]
    return outages(network, ids, study)


def _register_options(commands: Commands) -> None:
    parser = _command(
        commands,
        "alternatives",
        _("the cheapest distinct sets of DCs"),
        lambda network, args, study: alternatives(network, args.count, study),
    )
    _option(parser, "--count", "N", _("how many of the cheapest options"), USUAL_COUNT)

    _command(
        commands,
        "own-or-carrier",
        _("deliver yourself, use a cargo firm, or both"),
        lambda network, _args, study: own_or_carrier(network, study),
    )

    parser = _command(commands, "schedule", _("which DC to open in which year"), _schedule)
    _option(parser, "--years", "N", _("how many years to plan"), USUAL_YEARS)
    _option(parser, "--growth", "P", _("the growth of demand, in percent a year"), USUAL_GROWTH)
    _option(parser, "--discount", "P", _("the interest rate, in place of the network's"))
    _option(parser, "--budget", "COST", _("the most to invest in any one year"))

    parser = _command(
        commands,
        "frontier",
        _("what lower emissions would cost"),
        lambda network, args, study: frontier(network, args.steps, study),
    )
    _option(parser, "--steps", "N", _("how many limits on emissions to try"), USUAL_LIMITS)


def _schedule(network: Network, args: Arguments, study: Study) -> Result:
    return schedule(network, args.years, args.growth, args.discount, args.budget, study)


def _register_sites(commands: Commands) -> None:
    parser = _command(commands, "suggest-sites", _("where to look for a new DC"), _sites)
    _option(parser, "--count", "N", _("how many sites"), USUAL_SITES)
    parser.add_argument(
        "--anywhere",
        action="store_true",
        help=_("ignore DCs, prices and land: the points nearest to the demand"),
    )


def _sites(network: Network, args: Arguments, study: Study) -> Result:
    return (centres_of_demand if args.anywhere else suggest_sites)(network, args.count, study)

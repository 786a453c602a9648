"""`lumbung solve`: the best plan of one network."""

import argparse
from dataclasses import replace

from ..network.network import Network
from ..optimize.mip.published import published_caveat, published_notes
from ..optimize.plan import Plan
from ..optimize.request import Request, Watch
from ..optimize.solving import solve_request
from ..text.messages import _, msg
from .command import Answer, Commands, add_command, add_model_option, number
from .read_demand import add_reading_options, with_demand_file


def register(commands: Commands) -> None:
    parser = add_command(commands, "solve", _("find the cheapest plan"), run, batches=False)
    add_model_option(parser)
    parser.add_argument(
        "--gap",
        type=number,
        metavar="G",
        help=_("stop once this close to the best possible; 0.01 is 1 percent"),
    )
    parser.add_argument("--demand", metavar="FILE", help=_("take demand from this file"))
    add_reading_options(parser)


def run(network: Network, args: argparse.Namespace, watch: Watch) -> Answer:
    from ..reports.caveats import plan_warnings
    from ..reports.decision import today_explained
    from ..reports.plan_tables import plan_tables
    from ..reports.plan_words import headline

    notes: list[str] = []
    if args.demand is not None:
        network, notes = with_demand_file(network, args.demand, args)
    plan = _solve(Request(network, args.model, args.time_limit, args.gap), watch)
    repairs = [str(repair.label) for repair in plan.repairs]
    offers = [msg("Possible repair: {repair}", repair=repair) for repair in repairs]
    caveats = [published_caveat(), *published_notes(network)] if args.model == "published" else []
    warnings = plan_warnings(network, plan)
    summary, *tables = plan_tables(network, plan)
    answer = [headline(network, plan), *today_explained(network, plan)]
    return Answer(
        {**plan.to_dict(), "repairs": repairs, "notes": [*notes, *map(str, (*caveats, *warnings))]},
        [*answer, *plan.reasons, *offers, *caveats, *warnings, *notes],
        [replace(summary, notes=(*summary.notes, *offers, *caveats)), *tables],
        plan.found,
        network,
    )


def _solve(request: Request, watch: Watch) -> Plan:
    """Ctrl-C keeps the best plan so far."""
    try:
        return solve_request(request, watch)
    except KeyboardInterrupt:
        if watch.progress.best is None:
            raise
        return watch.progress.best

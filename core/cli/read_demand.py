"""`lumbung read-demand`: what a demand file says, for every customer."""

import argparse
from pathlib import Path

from ..network.network import Network
from ..optimize.request import Watch
from ..text.messages import _
from .answers import given_answers
from .command import Answer, Commands, Parser, add_command


def register(commands: Commands) -> None:
    summary = _("show how a demand file is read")
    parser = add_command(commands, "read-demand", summary, run, solves=False)
    parser.add_argument("demand", metavar="FILE", help=_("an xlsx, xls, ods, csv or txt file"))
    add_reading_options(parser)


def add_reading_options(parser: Parser) -> None:
    parser.add_argument(
        "--period",
        metavar="YYYY-MM|mean",
        help=_("the month to take from a demand file that holds several, or their average"),
    )


def run(network: Network, args: argparse.Namespace, watch: Watch) -> Answer:
    from ..reading.preview import demand_change

    changed, notes = with_demand_file(network, args.demand, args)
    demand = {customer.id: customer.demand for customer in changed.customers}
    data: dict[str, object] = {"demand": demand, "notes": notes}
    if changed.by_product:
        data["products"] = {customer.id: dict(customer.orders) for customer in changed.customers}
    return Answer(data, notes, [demand_change(network, changed)])


def with_demand_file(
    network: Network, file: str, args: argparse.Namespace
) -> tuple[Network, list[str]]:
    """The network with the file's demand and any customers that it adds, and the notes."""
    from ..reading.sheets.opening import uploads_at
    from ..reading.tables.demand import read_demand

    reading = read_demand(network, uploads_at(Path(file)), given_answers(args, "period", "decimal"))
    return reading.result(), [str(note) for note in (*reading.notes, *reading.cautions)]

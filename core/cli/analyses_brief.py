"""`lumbung brief`: the one-page decision brief as an HTML file."""

import argparse
from pathlib import Path

from ..analysis.brief import decision_brief
from ..analysis.finding import nothing_found
from ..analysis.study import Study
from ..network.network import Network
from ..optimize.request import Request, Watch
from ..optimize.solving import solve_request
from ..reports.plan_words import headline
from ..text.faults import InputError
from ..text.messages import _, msg
from .command import Answer, Commands, add_command, add_time_limit


def register(commands: Commands) -> None:
    summary = _("write a one-page brief to print or send")
    parser = add_command(commands, "brief", summary, run, solves=False)
    parser.add_argument(
        "--out", dest="file", required=True, metavar="FILE.html", help=_("the file to write")
    )
    add_time_limit(parser)


def run(network: Network, args: argparse.Namespace, watch: Watch) -> Answer:
    from ..export.brief_page import brief_html

    path = Path(args.file).expanduser()
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError([msg("--out needs a file name that ends in .html.")])
    if not path.parent.is_dir():
        problem = msg("The folder {folder} does not exist. Create it first.", folder=path.parent)
        raise InputError([problem])
    plan = solve_request(Request(network, time_limit=args.time_limit), watch)
    if not plan.found:
        finding = nothing_found(plan, headline(network, plan))
        data = {"file": None, "reasons": [str(reason) for reason in plan.reasons]}
        return Answer(data, (finding.answer, *finding.details), found=False)
    page = brief_html(decision_brief(network, plan, Study(args.time_limit, watch)))
    try:
        path.write_text(page, encoding="utf-8")
    except OSError as error:
        problem = msg(
            "{file} could not be written ({cause}). Choose another name.",
            file=args.file,
            cause=error.strerror,
        )
        raise InputError([problem]) from error
    return Answer(
        {"file": args.file}, (headline(network, plan), msg("Saved {file}", file=args.file))
    )

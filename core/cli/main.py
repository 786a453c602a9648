"""Parses the command line, runs one command, and turns each outcome into an exit status."""

import argparse
import logging
import os
import re
import sys
from collections.abc import Iterable, Sequence
from contextlib import ExitStack

from .. import __version__
from ..optimize.request import StoppedError
from ..optimize.runtime.process import WorkerError, internal_failure
from ..optimize.solving import warm_up
from ..text.faults import InputError
from ..text.language import LANGUAGES, counting_in, set_unit, speaking
from ..text.messages import _
from . import analyses, dashboard, places, read_demand, read_table, solve
from .answers import read_network_argument
from .command import Answer, Parser
from .printing import print_answer, print_aside, print_json, progress_line, tolerate_any_console
from .saving import check_destination, save_workbook

ANSWERED, NO_PLAN, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
COMMAND_MODULES = (solve, read_demand, read_table, places, analyses)


def main(argv: Sequence[str] | None = None) -> int:
    words = _with_negative_values(sys.argv[1:] if argv is None else argv)
    tolerate_any_console()
    try:
        with speaking(_language(words)), counting_in(""):
            return _outcome(words)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return ANSWERED


def build_parser() -> Parser:
    parser = Parser(
        prog="lumbung",
        description=_("Which DCs to open and how to route goods. Alone, it starts the dashboard."),
    )
    parser.add_argument(
        "--version", action="version", version=f"lumbung {__version__}", help=_("show the version")
    )
    dashboard.add_options(parser)
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", parser_class=Parser)
    for module in COMMAND_MODULES:
        module.register(commands)
    return parser


def _outcome(words: list[str]) -> int:
    as_json = "--json" in words
    try:
        args = build_parser().parse_args(words)
        if args.command is None:
            dashboard.serve(args)
            return ANSWERED
        answer = args.run_alone(args) if "run_alone" in args else _answer(args)
        if as_json:
            print_json(answer.data)
        else:
            print_answer(answer)
        if args.out:
            print_aside(_("Saved {file}", file=args.out))
        return ANSWERED if answer.found else NO_PLAN
    except InputError as error:
        return _fail(error.faults, BAD_INPUT, as_json)
    except (KeyboardInterrupt, StoppedError):
        return _fail([_("Stopped before there was an answer.")], INTERRUPTED, as_json)
    except WorkerError as error:
        return _fail([error.reason], NO_PLAN, as_json)
    except BrokenPipeError:
        raise
    except Exception:
        logging.getLogger("lumbung").exception("The command failed")
        return _fail([internal_failure()], NO_PLAN, as_json)


def _answer(args: argparse.Namespace) -> Answer:
    if args.solves:
        warm_up(1)  # it starts while the files are read
    if args.out is not None:
        check_destination(args.out, [args.network, getattr(args, "demand", None) or ""])
    network = read_network_argument(args)
    set_unit(network.settings.unit)
    with ExitStack() as stack:
        if args.scheduler:
            from ..optimize.runtime.cluster import on_cluster

            stack.enter_context(on_cluster(args.scheduler))
        answer: Answer = args.run(network, args, stack.enter_context(progress_line(network)))
    if args.out is not None:
        save_workbook(args.out, answer.network or network, answer.tables)
    return answer


def _fail(problems: Iterable[object], status: int, as_json: bool) -> int:
    if as_json:
        print_json({"errors": [str(problem) for problem in problems]})
    else:
        for problem in problems:
            print_aside(problem)
    return status


def _with_negative_values(words: Sequence[str]) -> list[str]:
    """Join `--from -2,5%` into one word, or argparse would take the value for a flag."""
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--[\w-]+", joined[-1]) and re.match(r"-[.,]?\d", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _language(words: list[str]) -> str:
    """Found before parsing, because the help and the parser's complaints are in it too."""
    asked = re.findall(r"(?:^| )--language[ =](\w+)", " ".join(words))
    return str(asked[-1]) if asked and asked[-1] in LANGUAGES else "en"

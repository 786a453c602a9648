"""What every command is made of: its arguments and its Answer."""

import argparse
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NoReturn, TypeAlias

from ..network.network import Network
from ..optimize.request import DEFAULT_TIME_LIMIT, Watch
from ..text.faults import InputError
from ..text.language import LANGUAGES
from ..text.messages import Message, _, msg
from ..text.table import Table
from .answers import add_answer_options


@dataclass(frozen=True)
class Answer:
    """`data` is printed under --json; otherwise the sentences are, and then the tables.

    `network` replaces the one that was read in the workbook that --out writes. Without `found`
    the exit status is 1.
    """

    data: Mapping[str, Any]
    sentences: Sequence[Message | str] = ()
    tables: Sequence[Table] = ()
    found: bool = True
    network: Network | None = None


class Parser(argparse.ArgumentParser):
    """Reports misuse as bad input. Flags cannot be shortened, so that new ones break nothing."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"allow_abbrev": False, "add_help": False, **options})
        self.add_argument("-h", "--help", action="help", help=_("show this help"))
        self.add_argument(
            "--language",
            choices=list(LANGUAGES),
            help=_("the language of messages and tables (default: en)"),
        )

    def error(self, message: str) -> NoReturn:
        raise InputError(
            [msg("{problem}. See: {command} --help", problem=message, command=self.prog)]
        )


Commands: TypeAlias = "argparse._SubParsersAction[Parser]"
Run = Callable[[Network, argparse.Namespace, Watch], Answer]


def add_command(
    commands: Commands,
    name: str,
    summary: str,
    run: Run,
    *,
    solves: bool = True,
    batches: bool = True,
) -> Parser:
    """A command on a NETWORK.

    One that `solves` also takes --time-limit and --out, and --scheduler if it does so in `batches`.
    """
    parser = commands.add_parser(name, help=summary, description=summary)
    parser.set_defaults(run=run, solves=solves, out=None, scheduler=None)
    parser.add_argument(
        "network",
        metavar="NETWORK",
        help=_("a folder of CSV files, a workbook, cilegon or serang-snacks"),
    )
    parser.add_argument("--json", action="store_true", help=_("print only JSON"))
    add_answer_options(parser)
    if solves:
        add_time_limit(parser)
        parser.add_argument(
            "--out", metavar="FILE.xlsx", help=_("also write the answer and its data to a workbook")
        )
    if solves and batches:
        parser.add_argument(
            "--scheduler", metavar="ADDRESS", help=_("run batches of solves on this Dask cluster")
        )
    return parser


def add_model_option(parser: Parser) -> None:
    parser.add_argument(
        "--model",
        choices=["exact", "published"],
        default="exact",
        help=_("exact prices the contract as billed; published is the paper's model"),
    )


def number(text: str) -> float:
    """An argument type: a finite number, with a decimal point or comma."""
    # "1,000" could be one or a thousand, so it is refused.
    plain = text if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text) else text.replace(",", ".")
    try:
        value = float(plain)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(_('"{text}" is not a number such as 12.5', text=text))
    return value


def percent(text: str) -> float:
    """An argument type: percentage points, with or without the sign."""
    return number(text.removesuffix("%"))


def add_time_limit(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit",
        type=number,
        default=DEFAULT_TIME_LIMIT,
        metavar="S",
        help=_("the most seconds for each solve (default: 60)"),
    )

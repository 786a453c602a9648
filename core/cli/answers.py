"""The flags that answer the file reader's questions, since a command cannot ask them."""

import argparse
import sys

from ..network.network import Network
from ..text.messages import _


def add_answer_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--decimal",
        choices=[",", "."],
        metavar=",|.",
        help=_("the decimal mark, where a file does not show whether 1.250 is 1250 or 1.25"),
    )
    parser.add_argument(
        "--answer",
        type=_answer,
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help=_("answer a question about a file; the question gives the words to use"),
    )


def _answer(text: str) -> tuple[str, str]:
    key, equals, value = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(_('"{text}" is not of the form KEY=VALUE', text=text))
    return key, value


def given_answers(args: argparse.Namespace, *flags: str) -> dict[str, str]:
    named = {flag: value for flag in flags if (value := getattr(args, flag, None))}
    return named | dict(args.answer)


def read_network_argument(args: argparse.Namespace) -> Network:
    """Where a file is read into the network, --decimal is about that file alone."""
    from ..reading.network_reader import network_uploads, read_network_files

    flags = [] if getattr(args, "demand", None) or getattr(args, "table", None) else ["decimal"]
    reading = read_network_files(network_uploads(args.network), given_answers(args, *flags))
    network = reading.result()
    for caution in reading.cautions:
        print("".join(filter(str.isprintable, str(caution))), file=sys.stderr)
    return network

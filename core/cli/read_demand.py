"""`lumbung read-demand`: what a demand file says, for every customer."""

import argparse

from ..network.network import Network
from .command import Commands, Parser


def register(commands: Commands) -> None:
    pass


def add_reading_options(parser: Parser) -> None:
    pass


def demand_from_file(
    network: Network, file: str, args: argparse.Namespace
) -> tuple[dict[str, float], list[str]]:
    raise NotImplementedError

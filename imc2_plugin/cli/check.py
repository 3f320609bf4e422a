"""imc2 check A B"""

from __future__ import annotations

import argparse

from imc2_plugin.cli import asking
from imc2_plugin.pipeline.checks import Pipeline


def configure(parser: argparse.ArgumentParser) -> None:
    asking.configure(parser, sides="ab")


def run(args: argparse.Namespace) -> int:
    return asking.ask(Pipeline.check_inclusion, args, args.a, args.b)

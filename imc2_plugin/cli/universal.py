"""imc2 universal A"""

from __future__ import annotations

import argparse

from imc2_plugin.cli import asking
from imc2_plugin.pipeline.checks import Pipeline


def configure(parser: argparse.ArgumentParser) -> None:
    asking.configure(parser, sides="a")


def run(args: argparse.Namespace) -> int:
    return asking.ask(Pipeline.check_universality, args, args.a)

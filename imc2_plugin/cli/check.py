"""imc2 check A B, imc2 check C1 C2 … B, or imc2 check MODEL"""

from __future__ import annotations

import argparse

from imc2_plugin.cli import asking, flags
from imc2_plugin.formats.nets.files import has_properties
from imc2_plugin.pipeline.checks import Pipeline


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("a", metavar="A", nargs="+", help=flags.A_HELP)
    parser.add_argument("b", metavar="B", nargs="?", help=flags.B_HELP)
    flags.add_property(parser)
    flags.add_defines(parser)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="let a Dask cluster share the search of a system")
    asking.configure(parser, sides="")


def run(args: argparse.Namespace) -> int:
    if args.scheduler is None:
        return _check(args)
    from imc2_plugin.engines.systems.swarm import Swarm
    from imc2_plugin.support.cluster import connected_to

    with connected_to(args.scheduler) as client, Swarm(client, args.scheduler).at_work():
        return _check(args)


def _check(args: argparse.Namespace) -> int:
    if len(args.a) > 1:  # argparse has given B to A
        args.b = args.a.pop()
    if args.b is None or args.property is not None or has_properties(args.b):
        from imc2_plugin.cli.properties import check_properties

        return check_properties(args)
    if len(args.a) == 1:
        return asking.ask(Pipeline.check_inclusion, args, *args.a, args.b)
    from imc2_plugin.cli.sides import Components, SideLoader

    paths = [*args.a, args.b]
    return asking.ask(Pipeline.check_inclusion, args, Components(args.a), args.b, paths=paths, loader=SideLoader())

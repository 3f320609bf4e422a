"""imc2 plugins"""

from __future__ import annotations

import argparse

from imc2_plugin.cli import flags
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.result import SCHEMA
from imc2_plugin.pipeline.checks import Pipeline
from imc2_plugin.pipeline.provers import prover_problems
from imc2_plugin.report.plain import JsonReporter, print_json


def configure(parser: argparse.ArgumentParser) -> None:
    flags.add_json(parser)


def run(args: argparse.Namespace) -> int:
    manager = Pipeline([JsonReporter()]).manager
    hooks = {
        name: sorted(hook.name for hook in manager.get_hookcallers(plugin) or ())
        for name, plugin in manager.list_name_plugin()
    }
    problems = prover_problems(manager, Options())
    if args.json:
        provers = {name: {"available": problem is None, "hint": problem} for name, problem in problems.items()}
        print_json({"schema": SCHEMA, "plugins": hooks, "provers": provers})
    else:
        from imc2_plugin.report.terminal import print_section

        print_section("Plugins", {name: ", ".join(names) for name, names in hooks.items()})
        print_section("Provers", {name: f"missing: {why}" if why else "available" for name, why in problems.items()})
    return 0

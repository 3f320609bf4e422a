"""Language inclusion between ω-automata: a counterexample by sampling (IMC²), or a proof.

The names in `__all__` and the modules `spot` and `testing` are the public interface. Each name is imported
on first use, so that a command pays only for what it needs.
"""

from importlib import import_module

from imc2_plugin.support import upcalls as _upcalls

__version__ = "0.4.0"

TYPE_CHECKING = False
if TYPE_CHECKING:
    from imc2_plugin.automata.automaton import Automaton
    from imc2_plugin.automata.lasso import Lasso
    from imc2_plugin.automata.transition import Transition
    from imc2_plugin.contract.answer import Answer, Guarantee
    from imc2_plugin.contract.options import Options
    from imc2_plugin.contract.query import Query
    from imc2_plugin.contract.result import Counterexample, Result
    from imc2_plugin.hookspecs import hookimpl
    from imc2_plugin.oracle.equivalence import EquivalenceOracle
    from imc2_plugin.pipeline.checks import Pipeline
    from imc2_plugin.pipeline.defaults import (
        accepts,
        check_complement,
        check_equivalence,
        check_inclusion,
        check_universality,
        load,
        load_all,
        to_ba,
        to_hoa,
        verify,
    )
    from imc2_plugin.pipeline.hosting import add_precheck
    from imc2_plugin.pipeline.networks import Network
    from imc2_plugin.plugins.formats import parse
    from imc2_plugin.support.errors import InputError, PluginError
    from imc2_plugin.systems.model import System
    from imc2_plugin.systems.trace import Trace

__all__ = [
    "Answer",
    "Automaton",
    "Counterexample",
    "EquivalenceOracle",
    "Guarantee",
    "InputError",
    "Lasso",
    "Network",
    "Options",
    "Pipeline",
    "PluginError",
    "Query",
    "Result",
    "System",
    "Trace",
    "Transition",
    "accepts",
    "add_precheck",
    "check_complement",
    "check_equivalence",
    "check_inclusion",
    "check_universality",
    "hookimpl",
    "load",
    "load_all",
    "parse",
    "to_ba",
    "to_hoa",
    "verify",
]

_HOMES = {
    "automata.automaton": "Automaton",
    "support.errors": "InputError PluginError",
    "automata.lasso": "Lasso",
    "automata.transition": "Transition",
    "plugins.formats": "parse",
    "hookspecs": "hookimpl",
    "oracle.equivalence": "EquivalenceOracle",
    "pipeline.checks": "Pipeline",
    "pipeline.defaults": (
        "accepts check_complement check_equivalence check_inclusion check_universality load load_all to_ba to_hoa "
        "verify"
    ),
    "pipeline.hosting": "add_precheck",
    "pipeline.networks": "Network",
    "systems.model": "System",
    "systems.trace": "Trace",
    "contract.options": "Options",
    "contract.answer": "Answer Guarantee",
    "contract.query": "Query",
    "contract.result": "Counterexample Result",
}

if not TYPE_CHECKING:  # so that a type checker still catches a misspelt name

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names.split():
                globals()[name] = getattr(import_module(f"{__name__}.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def _html(value: "Automaton | Result") -> str:
    from imc2_plugin.report.notebook import html

    return html(value)


def _label(text: str, propositions: tuple[str, ...]) -> object:
    from imc2_plugin.formats.ltl.labels import read_label

    return read_label(text, propositions)


_upcalls.Displayable.render, _upcalls.Labels.read = _html, _label

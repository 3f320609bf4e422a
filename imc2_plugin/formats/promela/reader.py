"""Reads a Promela model."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from imc2_plugin.formats.includes import current_defines
from imc2_plugin.formats.promela.compiler import Compiler
from imc2_plugin.formats.promela.expressions import Path, Resolver
from imc2_plugin.formats.promela.inlines import Inlines
from imc2_plugin.formats.promela.lexemes import laid_out
from imc2_plugin.formats.promela.model import WrittenModel
from imc2_plugin.formats.promela.names import Names
from imc2_plugin.formats.promela.preprocessor import Preprocessor
from imc2_plugin.formats.promela.properties import OwnProperty, all_properties, stated_properties
from imc2_plugin.formats.promela.syntax import Syntax
from imc2_plugin.formats.source import Source
from imc2_plugin.support.errors import InputError
from imc2_plugin.systems.promela.data import BIT
from imc2_plugin.systems.promela.expressions import Expression
from imc2_plugin.systems.promela.program import Program


def read_model(source: Source) -> WrittenModel:
    defines = current_defines()
    text = Preprocessor(source).run(defines)
    inlines = Inlines(text.macros.growth)
    if not (lexemes := inlines.expanded(text.lexemes)):
        raise _lacks_process(source)
    expanded = laid_out(text.lexemes)
    resolver = Resolver(Syntax(lexemes, "model", bodies=inlines.bodies), Names())
    try:
        compiler = Compiler(resolver)
        stated = stated_properties(resolver, compiler.declarations, expanded)
    except RecursionError:  # the caller's own calls have left too little room for the limit on nesting
        raise InputError("the statements and expressions are nested too deeply", source.name) from None
    resolver.finish()
    program = compiler.program()
    if not program.active:
        raise _lacks_process(source)
    return WrittenModel.of(
        source.name,
        _usual_atoms(program, stated),
        program=program,
        first_state=compiler.first_state(program),
        properties=all_properties(program, stated, expanded),
        names=resolver.names,
        macros=text.macros.defined,
        defines=dict(defines),
        included=tuple(text.included),
        text=expanded,
        warnings=(*text.warnings, *compiler.declarations.warnings, *_idle_defines(source, defines, text)),
    )


def _lacks_process(source: Source) -> InputError:
    return InputError(
        "no process ever starts: a model needs init, or an active proctype", source.name, source.first_line
    )


def _idle_defines(source: Source, defines: Mapping[str, str], text: Preprocessor) -> Iterator[str]:
    for name in [name.partition("(")[0] for name in defines]:
        if name not in text.mentioned:
            yield f"{source.name} does not mention {name}, so -D {name} has no effect"


def _usual_atoms(program: Program, stated: Mapping[str, OwnProperty]) -> dict[str, Expression]:
    """Those of its automaton, if no B names any: its global Booleans, and what its own properties speak of."""
    atoms: dict[str, Expression] = {x.name: next(Path.to(x).places()) for x in program.variables if x.type == BIT}
    return atoms | {name: meaning for each in stated.values() for name, meaning in each.meanings.items()}

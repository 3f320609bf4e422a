"""What Spin is given for a question. It is not asked where it means something else by a model: docs/promela.md."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple, cast

from imc2_plugin.contract.query import Query
from imc2_plugin.formats.promela.lexemes import Lexeme, laid_out, lexemes_of
from imc2_plugin.formats.promela.model import WrittenModel
from imc2_plugin.formats.promela.properties import OwnClaim
from imc2_plugin.formats.promela.writing import ltl_text
from imc2_plugin.formats.source import Source
from imc2_plugin.logic.specification import Specification
from imc2_plugin.support.clock import watched
from imc2_plugin.support.errors import InputError
from imc2_plugin.systems.promela.data import PROCESS_COUNT_CELL
from imc2_plugin.systems.promela.expressions import AboutProcess, Builtin, Expression, Place, Remote, parts_of
from imc2_plugin.systems.promela.places import cells_in, statements_of
from imc2_plugin.systems.promela.visibility import standard_name, visibility
from imc2_plugin.systems.promela.waiting import has_impatient_sender

_LEAST_VECTOR, _BYTES_OF_A_CELL = 16_384, 16
_SKIPPING_ASSERTIONS = "#define assert(condition) skip\n"
_MATCHED = "acceptance cycle|end state in claim reached|assertion violated(?! - invalid array index)"


class _Search(NamedTuple):
    compiler_flags: list[str]
    pan_flags: list[str]
    violation: str  # a pattern for those errors of the verifier that refute the property


_ERRORS = "assertion violated|too many processes|too many queues|uninitialized chan|block in d_step|in d_step seq"
_STANDARD = {
    "_error": _Search(["-DSAFETY"], ["-E"], _ERRORS),
    "_deadlock": _Search(["-DSAFETY"], [], "invalid end state"),
    "_accepting": _Search([], ["-a", "-E"], "acceptance cycle"),
    "np_": _Search(["-DNP"], ["-l", "-E"], "non-progress cycle"),
}
_WITH_A_CLAIM = _Search([], ["-a"], _MATCHED)


class SpinJob(NamedTuple):
    text: str
    spin_flags: list[str]
    compiler_flags: list[str]
    pan_flags: list[str]
    violation: str


def spin_job(query: Query) -> SpinJob:
    """Raises InputError, with the reason why Spin is not asked."""
    model, b = cast(WrittenModel, query.a), query.b
    if query.options.fairness is not None:
        raise InputError("it misses violations under fairness")
    atoms = model.meanings(b)
    standard = standard_name(b, atoms)
    parts = list(parts_of((*(() if standard else atoms), *(x for _, x in statements_of(model.program)))))
    if difference := next(_differences(model, standard, parts), None):
        raise InputError(f"it differs from us on {difference}")
    units = list(_units(lexemes_of(Source(model.text, model.name))))
    text = _SKIPPING_ASSERTIONS * (standard != "_error") + "".join(
        [laid_out([x for x in unit if x.text != "hidden"]) + "\n" for unit in units if not _is_property(unit)]
    )
    if not standard:
        text += "#undef assert\n" + _claim(query, atoms, units)
    search = _STANDARD.get(standard, _WITH_A_CLAIM)
    flags = [
        *search.compiler_flags,
        "-DNOFAIR",
        f"-DVECTORSZ={_LEAST_VECTOR + _BYTES_OF_A_CELL * len(model.first_state)}",
    ]
    if _allows_reductions(query, model, atoms, units):
        return SpinJob(text, [], flags, search.pan_flags, search.violation)
    return SpinJob(text, ["-o1", "-o2", "-o3"], [*flags, "-DNOREDUCE", "-DXUSAFE"], search.pan_flags, search.violation)


def _differences(model: WrittenModel, standard: str, parts: list[object]) -> Iterator[str]:
    program = model.program
    if any(isinstance(part, AboutProcess) for part in parts):
        yield "enabled and pc_value"
    if any(isinstance(part, Builtin) and part.name not in ("_pid", "timeout") for part in parts):
        yield "a formula about errors, deadlocks or progress"
    if any(cells_in(assignment.value).of_globals for assignment in watched(program.setup)):
        yield "the order in which variables get their first values"
    counts = any(isinstance(x, Place) and not x.is_local and x.offset == PROCESS_COUNT_CELL for x in parts)
    if (counts or program.tracks_last_mover) and standard in ("", "np_"):
        yield "_nr_pr and _last, as it counts a claim as a process"
    if not standard and any("accept" in node.marks for node in watched(program.nodes)):
        yield "accept labels beside a claim"
    if standard == "_accepting" and any(map(program.passes_accept_label, watched(program.transitions))):
        yield "an accept label inside an atomic sequence"


def _allows_reductions(
    query: Query, model: WrittenModel, atoms: Sequence[Expression], units: list[list[Lexeme]]
) -> bool:
    """Spin reduces by default, also where that can lose a violation. It trusts xr and xs, which we ignore."""
    if visibility(model.program, query.b, atoms) is None or any(isinstance(x, Remote) for x in parts_of(tuple(atoms))):
        return False
    has_promises = any(lexeme.text in ("xr", "xs") for unit in units for lexeme in unit)
    return not has_promises and not (model.program.has_rendezvous and has_impatient_sender(model.program))


def _claim(query: Query, atoms: Sequence[Expression], units: list[list[Lexeme]]) -> str:
    model, b = cast(WrittenModel, query.a), query.b
    if isinstance(b, Specification):
        return (
            f"ltl property {{ {ltl_text(b.formula, dict(zip(b.propositions, atoms, strict=True)), model.program)} }}\n"
        )
    if not isinstance(b, OwnClaim):
        raise InputError("it takes only formulas, and the never claims of the model")
    names = [name for name, each in model.properties.items() if isinstance(each, OwnClaim)]
    return laid_out([unit for unit in units if unit[0].text == "never"][names.index(b.name)]) + "\n"


def _is_property(unit: list[Lexeme]) -> bool:
    return unit[0].text in ("ltl", "never")


def _units(lexemes: list[Lexeme]) -> Iterator[list[Lexeme]]:
    """Each ltl block and never claim, and all that stands between two of them."""
    start = depth = 0
    for at, lexeme in enumerate(watched(lexemes)):
        depth += (lexeme.text == "{") - (lexeme.text == "}")
        if depth == 0 and lexeme.text in ("ltl", "never") and at > start:
            yield lexemes[start:at]
            start = at
        elif depth == 0 and lexeme.text == "}" and _is_property(lexemes[start : start + 1]):
            yield lexemes[start : at + 1]
            start = at + 1
    if start < len(lexemes):
        yield lexemes[start:]

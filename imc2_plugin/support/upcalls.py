"""What a value needs from a layer above it, which it must not import. The package's `__init__` supplies these."""

from __future__ import annotations

TYPE_CHECKING = False  # spares `imc2 --version` the import of typing
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, ClassVar


class Displayable:
    """Jupyter looks for `_repr_html_` on the value itself."""

    render: ClassVar[Callable[[Any], str]]

    def _repr_html_(self) -> str:
        return Displayable.render(self)


class Labels:
    """`Automaton.from_transitions` takes formulas as labels. `read` gets one, and the propositions."""

    read: ClassVar[Callable[[str, tuple[str, ...]], Any]]

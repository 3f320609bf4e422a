"""Lets values show themselves in Jupyter without importing the layer that draws them."""

from __future__ import annotations

TYPE_CHECKING = False  # spares `imc2 --version` the import of typing
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, ClassVar


class Displayable:
    """Jupyter looks for `_repr_html_` on the value itself. The package's `__init__` supplies `render`."""

    render: ClassVar[Callable[[Any], str]]

    def _repr_html_(self) -> str:
        return Displayable.render(self)

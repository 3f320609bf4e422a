"""Builds the manual into a site. CONTRIBUTING.md has the command.

Its source is the project's root, so that the links between pages are the same here as in the repository.
"""

import re
import shutil
from pathlib import Path
from typing import Any

from imc2_plugin import __version__

project, release, copyright = "imc2-plugin", __version__, "the imc2-plugin contributors"
extensions = ["myst_parser", "sphinx.ext.autodoc"]
root_doc = "README"
include_patterns = ["*.md", "docs/*.md", "docs/*.rst", "integrations/*/README.md"]
html_theme = "furo"
html_copy_source = False
myst_heading_anchors = 3
default_role = "literal"  # as backticks are in Markdown
autodoc_member_order = "bysource"
autodoc_typehints_format = "short"
python_use_unqualified_type_names = True
python_maximum_signature_line_length = 100
toc_object_entries_show_parents = "hide"


def add_contents(app: Any, name: str, source: list[str]) -> None:
    """The README's table of pages is the site's table of contents."""
    if name != root_doc:
        return
    manual = source[0].partition("## Manual")[2]
    pages = re.findall(r"\]\(((?:docs/)?[\w-]+)\.md\)", manual)
    pages.insert(pages.index("docs/api") + 1, "docs/reference")
    tables = {"Manual": pages, "Integrations": ["integrations/*/README"]}
    for caption, entries in tables.items():
        source[0] += "\n".join(["", "```{toctree}", ":hidden:", ":glob:", f":caption: {caption}", *entries, "```", ""])


def add_index(app: Any, error: Exception | None) -> None:
    if error is None:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app: Any) -> None:
    from pygments.lexers.special import TextLexer

    app.add_lexer("hoa", TextLexer)
    app.connect("source-read", add_contents)
    app.connect("build-finished", add_index)

import ast
import re
import tomllib
from graphlib import TopologicalSorter
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

import imc2_plugin
from imc2_plugin import __version__
from tests.support import ROOT


@pytest.mark.parametrize(
    ("system", "machine", "python", "wanted"),
    [
        ("linux", "x86_64", "3.13", True),
        ("linux", "x86_64", "3.14", False),
        ("linux", "aarch64", "3.12", False),
        ("darwin", "x86_64", "3.12", False),
    ],
)
def test_spot_is_asked_for_only_where_it_has_a_wheel(system, machine, python, wanted):
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["optional-dependencies"]
    (spot,) = (Requirement(text) for group in extras.values() for text in group if "spottl" in text)
    assert (
        spot.marker.evaluate({"sys_platform": system, "platform_machine": machine, "python_version": python}) == wanted
    )


def test_every_package_is_shipped():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]["packages"]
    home = Path(imc2_plugin.__file__).parent
    found = {".".join(file.parent.relative_to(home.parent).parts) for file in home.rglob("__init__.py")}
    assert set(listed) == found | {"imc2_plugin.grammars"}


def test_the_version_is_above_those_of_the_releases():
    assert Version(__version__) > Version("0.3.0")


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions count, and so do those for type checking."""
    graph = pytest.importorskip("grimp").build_graph("imc2_plugin", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) > 200


def test_the_changelog_and_the_citation_have_this_version():
    assert f"\n## {__version__}\n" in (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")


def test_the_reference_has_every_public_name():
    listed = re.findall(
        r"(?m)^\.\. (?:auto\w+|data):: (\w+)(?:\(\))?$", (ROOT / "docs/reference.rst").read_text("utf-8")
    )
    assert sorted(listed) == sorted(imc2_plugin.__all__)


def test_the_integrations_import_only_what_is_public():
    imported = set()
    for path in ROOT.glob("integrations/**/*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                imported |= {f"{node.module}.{each.name}" for each in node.names}
            elif isinstance(node, ast.Import):
                imported |= {each.name for each in node.names}
    second_parts = {name.split(".")[1] for name in imported if name.startswith("imc2_plugin.")}
    assert "add_precheck" in second_parts
    assert second_parts <= {*imc2_plugin.__all__, "spot", "testing"}

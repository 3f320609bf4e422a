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

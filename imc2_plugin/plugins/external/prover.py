"""What the provers that are other programs have in common."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from typing import ClassVar

from imc2_plugin.contract.answer import Answer
from imc2_plugin.contract.options import Options
from imc2_plugin.contract.query import Query
from imc2_plugin.hookspecs import hookimpl
from imc2_plugin.plugins.traits import Traits
from imc2_plugin.support.errors import InputError


class ExternalProver(ABC):
    name: ClassVar[str]
    traits = Traits(goes_last=True, runs_apart=True)

    @abstractmethod
    def why_unavailable(self, options: Options) -> str | None: ...

    @abstractmethod
    def prove(self, query: Query) -> Answer: ...

    @hookimpl(trylast=True)
    def imc2_prove(self, query: Query) -> Answer:
        try:
            return self.prove(query)
        except InputError as error:
            return Answer.unknown(f"the pair cannot be converted for {self.name}: {error}")


class InstalledProver(ExternalProver):
    """A prover whose file is found by the option `prover_path`, by IMC2_<NAME>, or on PATH."""

    file_names: ClassVar[tuple[str, ...]]
    home_page: ClassVar[str]

    def location(self, options: Options) -> str | None:
        if given := options.prover_path or os.environ.get(f"IMC2_{self.name.upper()}"):
            return os.path.abspath(given)
        paths = (os.path.join(folder, name) for folder in os.get_exec_path() for name in self.file_names if folder)
        return next((os.path.abspath(path) for path in paths if os.path.isfile(path)), None)

    def why_unavailable(self, options: Options) -> str | None:
        location = self.location(options)
        if location is None:
            return (
                f"get it from {self.home_page}, then put {self.file_names[0]} on PATH, "
                f"or name it with IMC2_{self.name.upper()} or --prover-path"
            )
        if not os.path.isfile(location):
            return f"there is no file {location}"
        if self.file_names[0].endswith(".jar") and java() is None:
            return "it needs Java: install a runtime, then put java on PATH or set JAVA_HOME"
        return None


def program_named(name: str, path: str | None = None) -> str | None:
    import shutil  # which imports three libraries for compression

    return shutil.which(name, path=path)


def java() -> str | None:
    home = os.environ.get("JAVA_HOME")
    return (home and program_named("java", os.path.join(home, "bin"))) or program_named("java")


def java_command(*arguments: str) -> list[str]:
    # Without its performance counters, a killed JVM leaves nothing in the temporary directory.
    return [os.path.abspath(java() or "java"), "-XX:-UsePerfData", "-Xss256m", *arguments]

"""Compiles the kernel. Everything else about the package is in pyproject.toml."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# No -march flag: a wheel has to run on every CPU of its architecture.
FLAGS = ["/O2", "/utf-8"] if sys.platform == "win32" else ["-O3", "-g0", "-std=c++14"]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
}

modules = [
    Extension(".".join(source.with_suffix("").parts), [source.as_posix()], language="c++", extra_compile_args=FLAGS)
    for source in sorted(Path("imc2_plugin/kernel").glob("*/native.pyx"))
]
setup(
    ext_modules=cythonize(modules, build_dir="build/cython", compiler_directives=DIRECTIVES),
    options={"build_ext": {"parallel": os.cpu_count()}},
)

"""The files that are written: refused before the work if they cannot be, and never left half done."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from imc2_plugin.support.errors import InputError


def check_writable(path: str, inputs: Iterable[str] = ()) -> None:
    """Refuse an output path before the work whose result would be lost."""
    folder = os.path.dirname(os.path.abspath(path))
    if os.path.isdir(path):
        raise InputError("cannot write the file: this is a directory", path)
    if not os.path.isdir(folder):
        raise InputError("cannot write the file: its directory does not exist", path)
    if any(os.path.realpath(path) == os.path.realpath(other) for other in inputs):
        raise InputError("this file is an input, and would be overwritten", path)


def check_replaceable(path: str, inputs: Iterable[str] = ()) -> None:
    """The same for `replacing`."""
    check_writable(path, inputs)
    if path == "-" or (os.path.exists(path) and not os.path.isfile(path)):
        raise InputError("this has to be an ordinary file, so that it can be written whole or not at all", path)
    if not os.access(os.path.dirname(os.path.realpath(path)), os.W_OK):
        raise InputError("cannot write the file: its directory is read-only", path)


@contextmanager
def replacing(path: str) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once the block has ended well."""
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".imc2-{os.urandom(8).hex()}.part")
    try:
        with open(draft, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if os.path.exists(target):
            os.chmod(draft, os.stat(target).st_mode)
        os.replace(draft, target)
    except TimeoutError:
        raise
    except OSError as error:
        raise InputError(f"cannot write the file: {error.strerror}", path) from None
    finally:
        with suppress(OSError):
            os.remove(draft)

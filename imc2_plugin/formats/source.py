"""The one place where files become text, and where a position in text becomes a message."""

from __future__ import annotations

import codecs
import io
import os
import re
import stat
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from imc2_plugin.formats.foreign import looks_like_a_formula
from imc2_plugin.support import limits
from imc2_plugin.support.clock import OutOfTimeError, checkpoint, is_limited, seconds_left
from imc2_plugin.support.errors import InputError
from imc2_plugin.support.memory import require_memory

STANDARD_INPUT = "-"
OPENING_CHARACTERS = 1 << 12  # by which most formats are told
_CHUNK_BYTES = 1 << 22
_READ_AS_BYTES = os.O_RDONLY | getattr(os, "O_BINARY", 0)  # Windows would convert line ends
_LONGEST_POLL_SECONDS = 60
_EXCERPT_RADIUS = 50
_USUAL_COMPRESSION = 20  # up to which the content counts as the input itself, which the budget leaves out
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED_ENCODING = rb"""\s*+<\?xml\s[^>]*?encoding\s*+=\s*+["'](?!(?i:utf-?8)["'])([\w.:-]{1,40})["']"""
_SIGNATURES = {
    b"PK\x03\x04": "a zip archive, a jar or a spreadsheet",
    b"%PDF-": "a PDF document",
    b"\x89PNG": "a PNG picture",
    b"\x7fELF": "a program",
    b"BZh9": "a bzip2 archive (only gzip is read)",
    b"\xfd7zXZ": "an xz archive (only gzip is read)",
    b"\x28\xb5\x2f\xfd": "a zstd archive (only gzip is read)",
}
_ANY_SIGNATURE = tuple(_SIGNATURES)


class Includes(NamedTuple):
    """The only files that a text may include: those that are given by their paths, and those in a folder."""

    given: Mapping[str, bytes]
    folder: str | None = None


class Source(NamedTuple):
    """Text, the name to blame for it, and the line of that file on which it starts."""

    text: str
    name: str
    first_line: int = 1
    includes: Includes | None = None  # None if it may include any file

    def error(self, cause: str, offset: int) -> InputError:
        text = self.text
        start = max(text.rfind("\n", 0, offset), text.rfind("\r", 0, offset)) + 1
        before = text[max(start, offset - _EXCERPT_RADIUS) : offset]
        after = re.split(r"[\r\n]", text[offset : offset + _EXCERPT_RADIUS])[0]
        before, after = (visible(part.replace("\t", " ")) for part in (before, after))
        excerpt = f"  {before}{after}\n  {' ' * len(before)}^" if (before + after).strip() else None
        return InputError(cause, self.name, self.first_line + line_breaks(text, start), offset - start + 1, excerpt)


def blanked(text: str, parts: Iterable[re.Match[str]]) -> str:
    """With spaces in place of the parts. All positions stay, for messages."""
    pieces, done = [], 0
    for part in parts:
        pieces += [text[done : part.start()], re.sub(r"[^\n]", " ", text[part.start() : part.end()])]
        done = part.end()
    return "".join([*pieces, text[done:]])


def line_breaks(text: str, end: int | None = None) -> int:
    return text.count("\n", 0, end) + text.count("\r", 0, end) - text.count("\r\n", 0, end)


def visible(text: str) -> str:
    """Text with its control characters spelled out, so that it can do nothing to a terminal or a document."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def read_source(path: str | os.PathLike[str]) -> Source:
    name = "<stdin>" if path == STANDARD_INPUT else os.fspath(path)
    return decode(read_bytes(path), name)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """The content of a file, a pipe or, for "-", standard input."""
    name = os.fspath(path)
    try:
        if path == STANDARD_INPUT:
            return _read_all(partial(_next_chunk, sys.stdin.buffer), "<stdin>")
        if (data := _read_if_small(name)) is not None:
            return data
        with open(path, "rb", buffering=0, opener=_open_at_once if _can_limit_waiting() else None) as file:
            if os.fstat(file.fileno()).st_size > limits.FILE_BYTES:
                raise _too_large(name)
            return _read_all(partial(_next_chunk, file), name)
    except (OSError, ValueError) as error:
        if isinstance(error, InputError | OutOfTimeError):
            raise
        if name.lstrip().startswith("HOA:") or "\n" in name:
            raise InputError("expected a path but got an automaton's text; read text with parse()") from None
        if isinstance(error, FileNotFoundError) and looks_like_a_formula(name):
            raise InputError("there is no such file; if this is a formula, write ltl: in front of it", name) from None
        if os.path.isdir(name):
            raise InputError("this is a directory, not a file", name) from None
        raise InputError(f"cannot read the file: {getattr(error, 'strerror', None) or error}", name) from None


def _read_if_small(name: str) -> bytes | None:
    """A small, ordinary file takes four system calls, where `open` makes ten. None for anything else."""
    status = os.stat(name)
    if not stat.S_ISREG(status.st_mode) or not 0 < status.st_size <= min(_CHUNK_BYTES, limits.FILE_BYTES):
        return None
    descriptor = os.open(name, _READ_AS_BYTES)
    try:
        data = os.read(descriptor, status.st_size + 1)  # the byte more shows whether the file has grown
        return data if len(data) == status.st_size else data + _read_all(partial(os.read, descriptor), name)
    finally:
        os.close(descriptor)


def peek(path: str, size: int) -> str:
    """About the start of an ordinary file's text. Empty for anything else, and for a file that cannot be read."""
    if not os.path.isfile(path):
        return ""
    try:
        with open(path, "rb") as file:
            data = file.read(size)
    except OSError:
        return ""
    if data.startswith(b"\x1f\x8b"):
        import zlib

        with suppress(zlib.error):
            data = zlib.decompressobj(16 + zlib.MAX_WBITS).decompress(data, size)
    return data.decode(_encoding(data), "ignore").lstrip("\ufeff")


def _can_limit_waiting() -> bool:
    return is_limited() and sys.platform == "linux"


def _open_at_once(path: str, flags: int) -> int:
    """A named pipe would wait for its writer here, where no time limit reaches."""
    descriptor = os.open(path, flags | os.O_NONBLOCK)
    os.set_blocking(descriptor, True)
    return descriptor


def _next_chunk(pipe: Any, size: int) -> bytes:
    if _can_limit_waiting():
        import select

        with suppress(io.UnsupportedOperation):  # a stand-in for standard input has no descriptor, and never waits
            poller = select.poll()
            poller.register(pipe, select.POLLIN)
            while not poller.poll(1000 * min(seconds_left() or 0, _LONGEST_POLL_SECONDS)):
                checkpoint()
    checkpoint()
    return bytes(getattr(pipe, "read1", pipe.read)(size))


def decode(data: bytes, name: str, is_promela: bool = False) -> Source:
    """Undo gzip and the encoding. A legacy code page is refused, unless the declaration of XML says which one it is.

    What is valid UTF-8 is read so even then, since a program that converts a file leaves its declaration as it was.
    In Promela only comments and printf can have other characters than ASCII, so there those are replaced.
    """
    if data.startswith(b"\x1f\x8b"):
        data = _gunzip(data, name)
    if data.startswith(_ANY_SIGNATURE):
        kind = next(kind for signature, kind in _SIGNATURES.items() if data.startswith(signature))
        raise InputError(f"this seems to be {kind}, not text", name)
    checkpoint()
    if data.isascii() and b"\0" not in data:
        return Source(data.decode("ascii"), name)
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if declared := re.match(_DECLARED_ENCODING, data):
            return _decoded_as_declared(data, declared[1].decode(), name)
        if encoding != "utf-8":
            raise InputError(f"this seems to be a binary file, or damaged {encoding.upper()} text", name) from None
        from imc2_plugin.formats.promela import files as promela

        text = data.decode("utf-8", "replace")
        if b"\0" not in data and (is_promela or promela.is_promela(text)):
            return Source(text.lstrip("\ufeff"), name)
        if b"\0" not in data:
            cause = (
                f"byte 0x{data[error.start]:02X} is not UTF-8: the file seems to use a legacy code page; "
                "save it as UTF-8 (for example with iconv -f cp1252 -t utf-8)"
            )
            raise Source(text, name).error(cause, len(data[: error.start].decode("utf-8"))) from None
        text = "\0"
    checkpoint()
    if "\0" in text:
        raise InputError("this seems to be a binary file, not text", name)
    return Source(text.lstrip("\ufeff"), name)


def _decoded_as_declared(data: bytes, encoding: str, name: str) -> Source:
    try:
        text = data.decode(encoding)
        text.encode()  # a few codecs can make characters that do not exist
    except (LookupError, UnicodeEncodeError):
        raise InputError(f"this XML declares the encoding {encoding}, which is not known", name, 1) from None
    except UnicodeError as error:
        line = 1 + data.count(b"\n", 0, getattr(error, "start", 0))
        raise InputError(f"this XML declares the encoding {encoding}, but is not written in it", name, line) from None
    return Source(text, name)


def _encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero bytes of its ASCII characters.
    even, odd = data[0:256:2], data[1:256:2]
    if 2 * odd.count(0) > len(odd) and 4 * even.count(0) < len(even):
        return "utf-16-le"
    return "utf-16-be" if 2 * even.count(0) > len(even) and 4 * odd.count(0) < len(odd) else "utf-8"


def _gunzip(data: bytes, name: str) -> bytes:
    import gzip
    import zlib

    archive = gzip.GzipFile(fileobj=io.BytesIO(data))

    def read(size: int) -> bytes:
        checkpoint()
        require_memory(archive.tell() - _USUAL_COMPRESSION * len(data), f"decompressing {name}")
        return archive.read(size)

    try:
        return _read_all(read, name)
    except OutOfTimeError:
        raise
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged: {error}", name) from None


def _read_all(read: Callable[[int], bytes], name: str) -> bytes:
    content = io.BytesIO()
    while chunk := read(_CHUNK_BYTES):
        if content.tell() + len(chunk) > limits.FILE_BYTES:
            raise _too_large(name)
        content.write(chunk)
    return content.getvalue()


def _too_large(name: str) -> InputError:
    return InputError(f"the content passes the limit of {limits.FILE_BYTES >> 20} MiB", name)

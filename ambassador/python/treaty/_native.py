"""Loads the C library, and passes text and structs to and from it."""

import os
from collections.abc import Mapping
from typing import Any, TypeAlias

from .errors import ArgumentError, TreatyError, error_for

try:
    from ._ffi import ffi as ffi
    from ._ffi import lib as lib
except ModuleNotFoundError as error:
    raise ImportError(
        f"treaty is not built ({error}): run `pip install ambassador/python`, and import it from"
        " outside that folder"
    ) from error
except ImportError as error:
    raise ImportError(
        f"treaty cannot load ({error}). It needs ZeroMQ, libxml2 and GLib, which Debian calls"
        " libzmq5, libxml2 and libglib2.0-0"
    ) from error


CData: TypeAlias = Any
FilePath: TypeAlias = str | os.PathLike[str]


def text(pointer: CData) -> str:
    raw: bytes = ffi.string(pointer) if pointer else b""
    return raw.decode(errors="surrogateescape")


def c_text(value: FilePath | None) -> CData:
    """A C string, which lasts as long as the result is held; NULL for None."""
    if value is None:
        return ffi.NULL
    raw = str.encode(os.fspath(value), errors="surrogateescape")
    if b"\0" in raw:
        raise ArgumentError(f"{value!r} holds a NUL character, which a name cannot")
    return ffi.new("char[]", raw)


def take_text(pointer: CData) -> str:
    """Reads and frees a string that the library handed over."""
    try:
        return text(pointer)
    finally:
        lib.treaty_free(pointer)


def last_error(status: int) -> TreatyError:
    return error_for(status, text(lib.treaty_error_message()))


def check(status: int) -> None:
    if status:
        raise last_error(status)


def sized(struct: str, **fields: Any) -> CData:
    """An option struct that keeps alive what it points to. None leaves a field at its default."""
    given = {
        name: c_text(value) if isinstance(value, str | os.PathLike) else value
        for name, value in fields.items()
        if value is not None
    }
    try:
        pointer = ffi.new(f"{struct} *", {"size": ffi.sizeof(struct), **given})
    except OverflowError as error:
        raise ArgumentError(f"an option is out of range: {error}") from None
    return holding(pointer, given)


def holding(pointer: CData, parts: object) -> CData:
    """The same pointer, which now keeps `parts` alive. An array loses its `len`."""
    return ffi.gc(pointer, lambda _: parts)


def c_array(ctype: str, items: list[dict[str, Any]]) -> tuple[CData, int]:
    """An array of structs that keeps alive what they point to, and its length."""
    return holding(ffi.new(ctype, items), items), len(items)


def check_options(options: Mapping[str, object], known: type) -> None:
    """Refuses keyword arguments that the TypedDict `known` lacks."""
    for name in options:
        if name not in known.__annotations__:
            raise TypeError(f"there is no option {name!r}: use {', '.join(known.__annotations__)}")


def retry(function: CData, *arguments: object) -> int:
    """Calls again after a signal whose Python handler did not raise."""
    while (status := function(*arguments)) == lib.TREATY_ERROR_INTERRUPTED:
        pass
    return int(status)

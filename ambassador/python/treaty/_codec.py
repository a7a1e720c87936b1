"""Python values to `treaty_value` and back. The library does the encoding.

Numbers, points and opaque bytes pass directly. Everything else passes through the library's
JSON form, which `Datatype` adjusts where JSON lacks bytes, tuples and infinities.
"""

import json
import math
import operator
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any

from ._native import CData, check, ffi, lib, take_text, text

_NUMBERS = (lib.TREATY_TYPE_INTEGER, lib.TREATY_TYPE_FLOAT)
_SEQUENCES = (lib.TREATY_TYPE_ARRAY, lib.TREATY_TYPE_RECORD)
_INTEGER, _FLOAT, _POINT = lib.TREATY_FORM_INTEGER, lib.TREATY_FORM_FLOAT, lib.TREATY_FORM_POINT
_BYTES = lib.TREATY_FORM_BYTES
_WORD = 1 << 64


def _real(value: Any) -> float:
    """Like float(), but text is not a number."""
    return math.ldexp(value, 0)


def _plain(value: Any) -> Any:
    """A NumPy array or scalar as its Python counterpart."""
    return value.tolist() if hasattr(value, "tolist") else value


def _encode_opaque(value: Any) -> dict[str, Any]:
    data = ffi.from_buffer(value)
    return {"form": _BYTES, "data": data, "size": len(data)}


class Datatype:
    """One datatype of a FOM, valid while that is."""

    def __init__(self, pointer: CData) -> None:
        self.pointer = pointer
        self.info = lib.treaty_datatype_describe(pointer)
        self.kind: int = self.info.kind
        self.name = text(self.info.name)

    @cached_property
    def element(self) -> "Datatype":
        return Datatype(self.info.element)

    @cached_property
    def fields(self) -> dict[str, "Datatype"]:
        fields = (lib.treaty_datatype_field(self.pointer, i) for i in range(self.info.field_count))
        return {text(field.name): Datatype(field.datatype) for field in fields}

    @cached_property
    def coordinates(self) -> list["Datatype"]:
        """The parts of a point; empty for any other type."""
        parts = []
        if self.kind == lib.TREATY_TYPE_RECORD:
            parts = list(self.fields.values())
        elif (
            self.kind == lib.TREATY_TYPE_ARRAY and self.info.min_length == self.info.max_length <= 3
        ):
            parts = [self.element] * self.info.max_length
        return parts if len(parts) <= 3 and all(part.kind in _NUMBERS for part in parts) else []

    @cached_property
    def is_wide_integer(self) -> bool:
        return bool(self.kind == lib.TREATY_TYPE_INTEGER and self.info.width == 8)

    @cached_property
    def is_unsigned_word(self) -> bool:
        return self.is_wide_integer and not self.info.is_signed

    @cached_property
    def fits_doubles(self) -> bool:
        """Whether this is a point whose coordinates a double holds exactly."""
        parts = self.coordinates
        if not parts or any(part.is_wide_integer for part in parts):
            return False
        if self.kind == lib.TREATY_TYPE_RECORD:
            return True
        # An array that is encoded with its count is no point to the library.
        return bool(self._encode_any([0] * len(parts))["size"] == len(parts) * parts[0].info.width)

    def encoder(self) -> Callable[[Any], dict[str, Any]]:
        """A function from a Python value to the fields of a `treaty_value`."""
        if self.fits_doubles:
            return self._encode_point
        encoders: dict[int, Callable[[Any], dict[str, Any]]] = {
            lib.TREATY_TYPE_INTEGER: self._encode_integer,
            lib.TREATY_TYPE_BOOLEAN: self._encode_boolean,
            lib.TREATY_TYPE_FLOAT: lambda value: {"form": _FLOAT, "numbers": (_real(value),)},
            lib.TREATY_TYPE_OPAQUE: _encode_opaque,
        }
        return encoders.get(self.kind, self._encode_any)

    def decoder(self) -> Callable[[CData], Any]:
        """A function from a received `treaty_value` to a Python value."""
        if self.fits_doubles:
            return self._point_decoder()
        if self.is_unsigned_word:
            return lambda value: value.integer % _WORD
        decoders: dict[int, Callable[[CData], Any]] = {
            lib.TREATY_TYPE_INTEGER: operator.attrgetter("integer"),
            lib.TREATY_TYPE_BOOLEAN: lambda value: value.integer != 0,
            lib.TREATY_TYPE_FLOAT: lambda value: value.numbers[0],
            lib.TREATY_TYPE_OPAQUE: lambda value: ffi.buffer(value.data, value.size)[:],
        }
        return decoders.get(self.kind, self._decode_any)

    def _encode_integer(self, value: Any) -> dict[str, Any]:
        number = operator.index(value)
        lowest = 0 if self.is_unsigned_word else -_WORD // 2
        if not lowest <= number < lowest + _WORD:
            raise ValueError("it is out of range")
        return {"form": _INTEGER, "integer": number if number < _WORD // 2 else number - _WORD}

    @staticmethod
    def _encode_boolean(value: Any) -> dict[str, Any]:
        if value not in (False, True):
            raise ValueError("it is neither True nor False")
        return {"form": _INTEGER, "integer": int(value)}

    def _encode_point(self, value: Any) -> dict[str, Any]:
        if isinstance(value, dict):
            return self._encode_any(value)
        if len(value) != len(self.coordinates):
            raise ValueError(f"it needs {len(self.coordinates)} coordinates")
        return {"form": _POINT, "numbers": tuple(map(_real, value))}

    def _point_decoder(self) -> Callable[[CData], Any]:
        types = [
            int if part.kind == lib.TREATY_TYPE_INTEGER else float for part in self.coordinates
        ]
        count = len(types)
        if int not in types:
            return lambda value: tuple(ffi.unpack(value.numbers, count))
        return lambda value: tuple([to(value.numbers[axis]) for axis, to in enumerate(types)])

    def _encode_any(self, value: Any) -> dict[str, Any]:
        data, size = ffi.new("void **"), ffi.new("size_t *")
        source = json.dumps(self._to_json(value), allow_nan=False).encode()
        check(lib.treaty_encode_json(self.pointer, source, data, size))
        return {"form": _BYTES, "data": ffi.gc(data[0], lib.treaty_free), "size": size[0]}

    def _decode_any(self, value: CData) -> Any:
        source = ffi.new("char **")
        check(lib.treaty_decode_json(self.pointer, value.data, value.size, source))
        # Integers wait for their datatype, since -0 may be a float.
        return self._from_json(json.loads(take_text(source[0]), parse_int=_Digits))

    def _to_json(self, value: Any) -> Any:
        if self.kind == lib.TREATY_TYPE_BYTES:
            return memoryview(value).hex()
        if self.kind == lib.TREATY_TYPE_OPAQUE:
            return None if value is None else {"opaque": memoryview(value).hex()}
        value = _plain(value)
        if self.kind == lib.TREATY_TYPE_FLOAT:
            number = _real(value)
            return number if math.isfinite(number) else json.dumps(number)
        if self.fields and isinstance(value, Mapping):
            # The library explains a field that the type lacks.
            return {
                name: self.fields[name]._to_json(part) if name in self.fields else None
                for name, part in value.items()
            }
        if self.kind not in _SEQUENCES or not isinstance(value, Iterable) or isinstance(value, str):
            return value
        if self.kind == lib.TREATY_TYPE_ARRAY:
            return [self.element._to_json(part) for part in value]
        parts = list(value)
        if len(parts) != len(self.fields):
            raise ValueError(f"{self.name} has the fields {', '.join(self.fields)}")
        return self._to_json(dict(zip(self.fields, parts, strict=True)))

    def _from_json(self, value: Any) -> Any:
        if value is None:
            return None
        if self.kind == lib.TREATY_TYPE_BYTES:
            return bytes.fromhex(value)
        if self.kind == lib.TREATY_TYPE_OPAQUE:
            return bytes.fromhex(value["opaque"])
        if self.kind == lib.TREATY_TYPE_FLOAT:
            return float(value)
        if self.kind == lib.TREATY_TYPE_ARRAY:
            elements = [self.element._from_json(part) for part in value]
            return tuple(elements) if self.coordinates else elements
        if isinstance(value, dict):
            fields = {name: self.fields[name]._from_json(part) for name, part in value.items()}
            return tuple(fields.values()) if self.coordinates else fields
        return int(value) if isinstance(value, _Digits) else value


class _Digits(str):
    """A JSON number without a fraction."""

"""Names to handles and values to arrays, in the FOM of one federate."""

import reprlib
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeVar

from ._codec import Datatype
from ._native import CData, c_array, c_text, ffi, last_error, lib, text
from .declare import ClassName, Interaction, class_path
from .errors import ArgumentError, DatatypeError, NotFoundError

PRIVILEGE_TO_DELETE = "HLAprivilegeToDeleteObject"

Key = TypeVar("Key")
Value = TypeVar("Value")


def items_of(
    mapping: Mapping[Key, Value], form: str = '{"name": value}'
) -> Iterable[tuple[Key, Value]]:
    try:
        return mapping.items()
    except AttributeError:
        raise ArgumentError(f"give a dict such as {form}, not {reprlib.repr(mapping)}") from None


class Member:
    """An attribute or parameter."""

    def __init__(self, handle: int, name: str, datatype: CData, group: str) -> None:
        self.handle = handle
        self.name = name
        self.group = group
        self.datatype = Datatype(datatype)
        self.decode = self.datatype.decoder()
        self._encode = self.datatype.encoder()

    def encode(self, value: Any) -> dict[str, Any]:
        """The fields of a `treaty_value`, which own what it will point to."""
        try:
            fields = self._encode(value)
        except (TypeError, ValueError, OverflowError, NotFoundError) as error:
            raise DatatypeError(
                f"{reprlib.repr(value)} does not fit {self.name} ({self.datatype.name}): {error}"
            ) from None
        fields["member"] = self.handle
        return fields

    def encode_amount(self, amount: float) -> dict[str, Any]:
        """Like `encode`, but an unsigned attribute can be lowered."""
        if self.datatype.is_unsigned_word and isinstance(amount, int) and -(1 << 63) <= amount < 0:
            amount += 1 << 64
        return self.encode(amount)


class Fom:
    """Caches look-ups, which an extension of the FOM never undoes. Use it under the lock."""

    def __init__(self, federate: CData) -> None:
        self._federate = federate
        self._classes: dict[tuple[ClassName, str], int] = {}
        self._class_names = {0: ""}
        self._by_name: dict[tuple[int, str], Member] = {}
        privilege = Member(lib.TREATY_PRIVILEGE_TO_DELETE, PRIVILEGE_TO_DELETE, ffi.NULL, "")
        self._by_handle = {privilege.handle: privilege}

    @property
    def pointer(self) -> CData:
        return lib.treaty_federation_fom(self._federate)

    def find_class(self, of: ClassName, sort: Literal["object", "interaction", "any"]) -> int:
        if (of, sort) not in self._classes:
            self._classes[of, sort] = self._look_up_class(of, sort)
        return self._classes[of, sort]

    def _look_up_class(self, of: ClassName, sort: str) -> int:
        path = c_text(class_path(of))
        if sort == "any" and isinstance(of, type):
            sort = "interaction" if issubclass(of, Interaction) else "object"
        finders = {
            "object": lib.treaty_fom_find_object_class,
            "interaction": lib.treaty_fom_find_interaction_class,
        }
        reasons = []
        for each in finders if sort == "any" else [sort]:
            if handle := finders[each](self.pointer, path):
                return int(handle)
            reasons.append(text(lib.treaty_error_message()))
        raise NotFoundError("; ".join(reasons))

    def class_name(self, handle: int) -> str:
        if handle not in self._class_names:
            self._class_names[handle] = text(self._class_info(handle).name)
        return self._class_names[handle]

    def _class_info(self, handle: int) -> CData:
        if info := lib.treaty_fom_class(self.pointer, handle):
            return info
        raise NotFoundError("that is not the handle of an object in this federation")

    def descends(self, handle: int, ancestor: int) -> bool:
        while handle > ancestor:
            handle = self._class_info(handle).parent
        return handle == ancestor

    def member(self, of: int, name: str) -> Member:
        if member := self._by_name.get((of, name)):
            return member
        self._class_info(of)
        if name == PRIVILEGE_TO_DELETE:
            return self._by_handle[lib.TREATY_PRIVILEGE_TO_DELETE]
        handle = lib.treaty_fom_find_member(self.pointer, of, c_text(name))
        if not handle:
            raise last_error(lib.TREATY_ERROR_NOT_FOUND)
        member = self._by_name[of, name] = self._member_at(handle)
        return member

    def _member_at(self, handle: int) -> Member:
        if handle not in self._by_handle:
            info = lib.treaty_fom_member(self.pointer, handle)
            self._by_handle[handle] = Member(
                handle, text(info.name), info.datatype, text(info.group)
            )
        return self._by_handle[handle]

    def members(self, of: int, names: Iterable[str] | None) -> list[Member]:
        """The named members of a class, or with None all of them."""
        if names is None:
            info = self._class_info(of)
            return [self._member_at(info.members[i]) for i in range(info.member_count)]
        return [self.member(of, name) for name in ([names] if isinstance(names, str) else names)]

    def handles(self, of: int, names: Iterable[str]) -> tuple[CData, int]:
        """An array of handles and its length."""
        handles = [member.handle for member in self.members(of, names)]
        return ffi.new("treaty_member[]", handles), len(handles)

    def encode(self, of: int, values: Mapping[str, Any]) -> tuple[CData, int]:
        """An array of `treaty_value` and its length."""
        fields = [self.member(of, name).encode(value) for name, value in items_of(values)]
        return c_array("treaty_value[]", fields)

    def decode(self, values: CData, count: int) -> dict[str, Any]:
        decoded = {}
        for index in range(count):
            value = values[index]
            member = self._by_handle.get(value.member) or self._member_at(value.member)
            decoded[member.name] = member.decode(value) if value.form else None
        return decoded

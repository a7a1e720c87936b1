"""The services of `Federate` that send events: declarations, objects, variables and ownership."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict, get_args

from ._fom import items_of
from ._native import CData, c_array, c_text, check_options, ffi, lib, sized
from ._time import TimeServices
from .declare import ClassName
from .errors import ArgumentError
from .events import Outcome

if TYPE_CHECKING:
    from typing_extensions import Unpack

Values: TypeAlias = Mapping[str, Any]
OwnershipService: TypeAlias = Literal[
    "divest",
    "offer",
    "negotiate",
    "cancel_offer",
    "divest_if_wanted",
    "deny_release",
    "acquire",
    "acquire_if_available",
    "cancel_acquire",
]

_NO_GUARDS = (None, 0)


class SendOptions(TypedDict, total=False):
    """How an event is sent. By default: at the earliest time allowed, with the federate's rank."""

    time: float
    rank: int
    user_tag: bytes


def c_send_options(
    options: SendOptions, ticket: int = 0, guards: tuple[CData, int] = _NO_GUARDS
) -> CData:
    if not options and not ticket:
        return ffi.NULL
    check_options(options, SendOptions)
    user_tag = ffi.from_buffer(options.get("user_tag", b""))
    return sized(
        "treaty_send_options",
        time=options.get("time"),
        has_time=options.get("time") is not None,
        rank=options.get("rank"),
        has_rank=options.get("rank") is not None,
        user_tag=user_tag,
        user_tag_size=len(user_tag),
        ticket=ticket,
        guards=guards[0],
        guard_count=guards[1],
    )


class ObjectServices(TimeServices):
    def publish(self, of: ClassName, attributes: Iterable[str] = ()) -> None:
        """Allows sending an interaction class, an object class, or only some of its attributes."""
        self._declare(lib.treaty_publish, of, attributes)

    def unpublish(self, of: ClassName, attributes: Iterable[str] = ()) -> None:
        self._declare(lib.treaty_unpublish, of, attributes)

    def subscribe(
        self, of: ClassName, attributes: Iterable[str] = (), **options: "Unpack[SendOptions]"
    ) -> None:
        """Asks for the events of a class and its subclasses, and discovers its live objects."""
        self._declare(lib.treaty_subscribe, of, attributes, c_send_options(options))

    def unsubscribe(
        self, of: ClassName, attributes: Iterable[str] = (), **options: "Unpack[SendOptions]"
    ) -> None:
        self._declare(lib.treaty_unsubscribe, of, attributes, c_send_options(options))

    def register(
        self,
        of: ClassName,
        values: Values | None = None,
        *,
        name: str | None = None,
        **options: "Unpack[SendOptions]",
    ) -> int:
        """Registers an object of a published class, and returns its handle."""
        registered = ffi.new("treaty_object *")
        with self._lock:
            handle = self._fom.find_class(of, "object")
            array = self._fom.encode(handle, {} if values is None else values)
            arguments = (handle, c_text(name), *array, c_send_options(options))
            self._call(lib.treaty_register_object, *arguments, registered)
        return int(registered[0])

    def delete(self, obj: int, **options: "Unpack[SendOptions]") -> None:
        self._call(lib.treaty_delete_object, obj, c_send_options(options))

    def class_of(self, obj: int) -> str:
        """The class that an object was registered as."""
        with self._lock:
            return self._fom.class_name(lib.treaty_class_of(obj))

    def update(self, obj: int, values: Values, **options: "Unpack[SendOptions]") -> None:
        """Writes attributes that we own and publish."""
        # The busiest service, so it spells out `encode` and `_call`.
        with self._lock:
            of, member = lib.treaty_class_of(obj), self._fom.member
            fields = [member(of, name).encode(value) for name, value in items_of(values)]
            array, how = ffi.new("treaty_value[]", fields), c_send_options(options)
            while status := lib.treaty_update(self._pointer, obj, array, len(fields), how):
                self._raise_unless_resumable(status)

    def update_if(
        self, obj: int, values: Values, expected: Values, **options: "Unpack[SendOptions]"
    ) -> Outcome:
        """An update that applies only if the `expected` values hold when its turn comes."""
        with self._lock:
            of = lib.treaty_class_of(obj)
            array, guards = self._fom.encode(of, values), self._fom.encode(of, expected)
            return self._track(lib.treaty_update, (obj, *array), options, guards)

    def adjust(
        self,
        obj: int,
        attribute: str,
        amount: float,
        expected: Values | None = None,
        **options: "Unpack[SendOptions]",
    ) -> Outcome:
        """Adds to a cumulative attribute, unless that would cross one of its bounds."""
        with self._lock:
            of = lib.treaty_class_of(obj)
            fields = self._fom.member(of, attribute).encode_amount(amount)
            value, guards = ffi.new("treaty_value *", fields), self._fom.encode(of, expected or {})
            return self._track(lib.treaty_adjust, (obj, value), options, guards)

    def claim(self, writes: Mapping[int, Values], **options: "Unpack[SendOptions]") -> Outcome:
        """Claims exclusive attributes of one or more objects with new values, all or none."""
        with self._lock:
            fields = [
                {
                    "object": obj,
                    "value": self._fom.member(lib.treaty_class_of(obj), name).encode(value),
                }
                for obj, values in items_of(writes, '{object: {"name": value}}')
                for name, value in items_of(values)
            ]
            return self._track(lib.treaty_claim, c_array("treaty_write[]", fields), options)

    def claim_and_wait(
        self, writes: Mapping[int, Values], **options: "Unpack[SendOptions]"
    ) -> bool:
        """Claims, advances to the claim's tag, and says whether it won."""
        with self._lock:
            self._refuse_in_handler("wait for a claim")
            outcome = self.claim(writes, **options)
            self.advance_to(options.get("time", self.earliest_timestamp))
            return bool(outcome)

    def send(
        self, of: ClassName, values: Values | None = None, **options: "Unpack[SendOptions]"
    ) -> None:
        """Sends an interaction of a published class."""
        with self._lock:
            handle = self._fom.find_class(of, "interaction")
            array = self._fom.encode(handle, {} if values is None else values)
            self._call(lib.treaty_send_interaction, handle, *array, c_send_options(options))

    def request_update(
        self, of: int | ClassName, attributes: Iterable[str] = (), **options: "Unpack[SendOptions]"
    ) -> None:
        """Asks the owners of an object, or of all in a class, for updates: they get "provide"."""
        if isinstance(of, str | type):
            self._declare(lib.treaty_request_class_update, of, attributes, c_send_options(options))
            return
        with self._lock:
            handles = self._fom.handles(lib.treaty_class_of(of), attributes)
            self._call(lib.treaty_request_update, of, *handles, c_send_options(options))

    def change_ownership(
        self,
        service: OwnershipService,
        obj: int,
        attributes: Iterable[str] = (),
        **options: "Unpack[SendOptions]",
    ) -> None:
        """Applies an HLA ownership service to some attributes, or to all that it could apply to."""
        if service not in get_args(OwnershipService):
            raise ArgumentError(f"{service!r} is not one of {get_args(OwnershipService)}")
        code = getattr(lib, f"TREATY_{service.upper()}")
        with self._lock:
            handles = self._fom.handles(lib.treaty_class_of(obj), attributes)
            self._call(lib.treaty_change_ownership, code, obj, *handles, c_send_options(options))

    def hand_over(self, obj: int, to: str, **options: "Unpack[SendOptions]") -> None:
        """Gives the named federate our owned attributes and the privilege to delete."""
        self._call(lib.treaty_hand_over, obj, c_text(to), c_send_options(options))

    def owns(self, obj: int, attribute: str) -> bool:
        """Whether we own it, by the events delivered so far."""
        with self._lock:
            member = self._fom.member(lib.treaty_class_of(obj), attribute)
            return bool(self._get(lib.treaty_owns, obj, member.handle))

    def _declare(
        self, function: CData, of: ClassName, attributes: Iterable[str], *rest: CData
    ) -> None:
        with self._lock:
            handle = self._fom.find_class(of, "any")
            self._call(function, handle, *self._fom.handles(handle, attributes), *rest)

    def _track(
        self,
        function: CData,
        arguments: tuple[Any, ...],
        options: SendOptions,
        guards: tuple[CData, int] = _NO_GUARDS,
    ) -> Outcome:
        ticket = self._delivery.new_ticket()
        self._call(function, *arguments, c_send_options(options, ticket, guards))
        return self._delivery.expect(ticket)

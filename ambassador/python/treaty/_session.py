"""The base of `Federate`: joining, leaving, handlers, and the one way into the library."""

import os
import sys
import threading
import traceback
from collections.abc import Callable
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, Any, Literal, TypeVar, get_args

from ._delivery import Delivery
from ._fom import Fom
from ._native import (
    CData,
    FilePath,
    c_text,
    check,
    check_options,
    ffi,
    last_error,
    lib,
    retry,
    sized,
    take_text,
    text,
)
from .declare import ClassName, Modules, c_modules
from .errors import ArgumentError, StateError
from .events import EventKind, Handler
from .rti import RTI, Policies, c_policies, endpoint_of

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

AnyHandler = TypeVar("AnyHandler", bound=Handler)


class JoinOptions(Policies, total=False):
    """As in `treaty_join_options`. One left out takes its TREATY_* variable, then its default."""

    rti: RTI | str
    federation: str
    name: str
    founders: int
    rank: int
    lookahead: float
    regulating: bool
    constrained: bool
    hear_self: bool
    existing: bool
    observer: bool
    leaf: str
    transport: Literal["auto", "shm", "zmq"]
    keys: FilePath
    join_timeout: float
    timeout: float


def _c_join_options(fom: Modules, options: JoinOptions) -> CData:
    check_options(options, JoinOptions)
    fields: dict[str, Any] = {
        name: value for name, value in options.items() if name not in Policies.__annotations__
    }
    fields["rti"] = endpoint_of(options.get("rti"))
    fields["not_regulating"] = not fields.pop("regulating", True)
    fields["not_constrained"] = not fields.pop("constrained", True)
    if "name" not in fields and not os.environ.get("TREATY_NAME"):
        script = Path(sys.argv[0]).stem
        fields["name"] = script if script[:1].isalnum() else "python"
    modules, count = c_modules(fom)
    return sized(
        "treaty_join_options",
        modules=modules,
        module_count=count,
        policies=c_policies(options),
        signals_interrupt=True,
        **fields,
    )


class Session:
    _pointer: CData = None

    def __init__(self, fom: Modules = (), **options: "Unpack[JoinOptions]") -> None:
        """Joins, and returns once all founders have.

        `fom` is a file, a `Module` or a declared class, or a list of them.
        """
        self._lock = threading.RLock()
        # `interrupt` cannot wait for `_lock`, yet must not meet a federate that is being freed.
        self._life_lock = threading.RLock()
        self._interrupt_wanted = False
        self._process = os.getpid()
        joined = ffi.new("treaty_federate **")
        try:
            check(retry(lib.treaty_join, joined, _c_join_options(fom, options)))
        finally:
            self._pointer = joined[0] or None
        self._fom_cache = Fom(self._pointer)
        self._delivery = Delivery(self._pointer, self._fom_cache)
        callbacks = sized("treaty_callbacks", context=self._delivery.context, other=lib.on_event)
        self._call(lib.treaty_set_callbacks, callbacks)

    def __enter__(self) -> "Self":
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        """Resigns, or after an exception abandons: a failed run must not look finished."""
        if error is None or (isinstance(error, SystemExit) and not error.code):
            self.resign()
        else:
            reason = "".join(traceback.format_exception_only(error)).strip()
            self.abandon(ascii(reason[:200])[1:-1])

    def __del__(self) -> None:
        if self._pointer is not None:
            self.abandon("its Python object was dropped without resigning")

    def resign(self, *, keep_objects: bool = False) -> None:
        """Sends what is pending and leaves, deleting our objects or with `keep_objects` divesting
        them. Calling it again does nothing."""
        action = lib.TREATY_RESIGN_DIVEST if keep_objects else lib.TREATY_RESIGN_DELETE
        if pointer := self._detach():
            check(lib.treaty_resign_with(pointer, action))

    def abandon(self, reason: str) -> None:
        """Leaves without resigning: the federation counts us as lost for `reason`."""
        c_reason = c_text(reason)
        if pointer := self._detach():
            lib.treaty_abandon(pointer, c_reason)

    def interrupt(self) -> None:
        """Ends the current or next wait with `WaitInterruptedError`. Safe from any thread."""
        with self._life_lock:
            if self._pointer is not None:
                self._interrupt_wanted = True
                lib.treaty_interrupt(self._pointer)

    def on(
        self, *kinds: EventKind, of: ClassName | None = None
    ) -> Callable[[AnyHandler], AnyHandler]:
        """A decorator that adds a handler for these kinds of event, of one class and its
        subclasses if `of` is given. A handler may send and query, but not advance or resign."""
        if not kinds or not set(kinds) <= set(get_args(EventKind)):
            raise ArgumentError(f"{kinds} are not all kinds of event: use {get_args(EventKind)}")

        def add(handler: AnyHandler) -> AnyHandler:
            with self._lock:
                handle = 0 if of is None else self._fom.find_class(of, "any")
                for kind in kinds:
                    self._delivery.add_handler(kind, handle, handler)
            return handler

        return add

    @property
    def name(self) -> str:
        return self._federate_name(self._get(lib.treaty_own_handle))

    @property
    def federates(self) -> list[str]:
        """The names of all who have joined: the founders sorted, then later joiners."""
        count = self._get(lib.treaty_federate_count)
        return [self._federate_name(handle) for handle in range(1, count + 1)]

    def fom_text(self) -> str:
        """The merged FOM as one IEEE 1516-2010 module."""
        xml = ffi.new("char **")
        with self._lock:
            check(lib.treaty_fom_write(self._fom.pointer, xml))
        return take_text(xml[0])

    def set_timeout(self, seconds: float) -> None:
        """Limits each later wait; `math.inf` lifts the limit."""
        self._call(lib.treaty_set_timeout, seconds)

    def _federate_name(self, handle: int) -> str:
        with self._lock:
            return text(self._get(lib.treaty_federate_name, handle))

    def _detach(self) -> CData:
        # A forked child has a copy of the federate, and perhaps of a lock that is held.
        if os.getpid() != self._process:
            self._pointer = None
            return None
        with self._lock, self._life_lock:
            if hasattr(self, "_delivery"):
                self._refuse_in_handler("leave")
            pointer, self._pointer = self._pointer, None
            return pointer

    def _refuse_in_handler(self, action: str) -> None:
        if self._delivery.in_handler:
            raise StateError(f"a handler cannot {action}: do it once the advance has returned")

    @property
    def _fom(self) -> Fom:
        if self._pointer is None:
            raise _left()
        return self._fom_cache

    def _get(self, function: CData, *arguments: object) -> Any:
        with self._lock:
            if self._pointer is None:
                raise _left()
            return function(self._pointer, *arguments)

    def _call(self, function: CData, *arguments: object) -> None:
        """Calls a service that waits only if the link is full."""
        while status := self._get(function, *arguments):
            self._raise_unless_resumable(status)

    def _raise_unless_resumable(self, status: int) -> None:
        """As in Python's own calls, a signal whose handler does not raise is no failure."""
        if status != lib.TREATY_ERROR_INTERRUPTED:
            raise last_error(status)
        if self._interrupt_wanted:
            self._interrupt_wanted = False
            raise last_error(status)

    def _wait(self, function: CData, *arguments: object, resume: CData = None) -> int:
        """Calls a service that waits. `resume` goes on waiting if the call cannot be repeated."""
        while True:
            status: int = self._get(function, *arguments)
            self._delivery.raise_failure()
            if status <= lib.TREATY_IDLE:
                return status
            self._raise_unless_resumable(status)
            if resume is not None:
                function, arguments = resume, ()

    def _deliver(self, function: CData, *arguments: object, resume: CData = None) -> int:
        """Calls a service that waits and runs handlers."""
        with self._lock:
            self._refuse_in_handler("wait for events")
            self._delivery.run_backlog()
            status = self._wait(function, *arguments, resume=resume)
            self._delivery.raise_refusals()
            return status


def _left() -> StateError:
    return StateError("this federate has left its federation: join again with a new Federate")

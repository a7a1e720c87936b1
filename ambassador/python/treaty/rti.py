"""An RTI inside this process, and managing the federations of any RTI."""

import atexit
import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Literal, TypedDict

from ._native import CData, FilePath, c_text, check, check_options, ffi, lib, retry, sized, text
from .declare import Modules, c_modules

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack


class Policies(TypedDict, total=False):
    """How a federation is run, if this side creates it. Only `on_loss` can change a result."""

    on_loss: Literal["stop", "delete", "release"]
    placement: str
    routing: str


class RtiOptions(Policies, total=False):
    """As in `treaty_rti_options`."""

    listen: str
    keys: FilePath
    insecure: bool
    transport: Literal["auto", "shm", "zmq"]
    tree_depth: int
    clps: int
    profile: FilePath
    liveness_timeout: float
    stall_seconds: float
    value_limit: int
    name_limit: int
    pending_limit: int
    backlog_limit: int
    history_limit: int
    request_limit: int
    federate_limit: int


class RTI:
    """An RTI on a thread of its own, and a context manager that stops it.

    Only this process can reach it unless `listen` is given, such as "tcp://127.0.0.1:0". It writes
    to the logger "treaty.rti" at level INFO.
    """

    def __init__(self, **options: "Unpack[RtiOptions]") -> None:
        check_options(options, RtiOptions)
        started = ffi.new("treaty_rti **")
        check(lib.treaty_rti_start(started, sized("treaty_rti_options", log=lib.on_log, **options)))
        self._pointer = started[0]
        self._lock = threading.Lock()
        self.endpoint = text(lib.treaty_rti_endpoint(self._pointer))
        # Its thread logs through Python, so it must end before the interpreter does.
        atexit.register(self.stop)

    def stop(self) -> None:
        """The federates that remain get an error. Calling it again does nothing."""
        with self._lock:
            pointer, self._pointer = self._pointer, ffi.NULL
        atexit.unregister(self.stop)
        check(lib.treaty_rti_stop(pointer))

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()


class Connection:
    """Manages federations without joining one. Each call connects anew."""

    def __init__(
        self,
        rti: RTI | str | None = None,
        *,
        transport: Literal["auto", "shm", "zmq"] | None = None,
        keys: FilePath | None = None,
        timeout: float | None = None,
    ) -> None:
        self._options = sized(
            "treaty_connect_options",
            rti=endpoint_of(rti),
            transport=transport,
            keys=keys,
            timeout=timeout,
            signals_interrupt=True,
        )

    def create_federation(
        self, name: str, fom: Modules = (), *, founders: int = 1, **policies: "Unpack[Policies]"
    ) -> None:
        """Creates a federation that lasts until it is destroyed. Join it with `existing=True`."""
        check_options(policies, Policies)
        modules, count = c_modules(fom)
        options = sized(
            "treaty_create_options",
            modules=modules,
            module_count=count,
            founders=founders,
            policies=c_policies(policies),
        )
        with self._connected() as connection:
            check(lib.treaty_create_federation(connection, c_text(name), options))

    def destroy_federation(self, name: str) -> None:
        with self._connected() as connection:
            check(lib.treaty_destroy_federation(connection, c_text(name)))

    def federations(self) -> list[str]:
        return self._names(lib.treaty_list_federations)

    def federates(self, federation: str) -> list[str]:
        return self._names(lib.treaty_list_federates, c_text(federation))

    def _names(self, function: CData, *arguments: CData) -> list[str]:
        listed = ffi.new("char ***")
        with self._connected() as connection:
            check(retry(function, connection, *arguments, listed))
        names: list[str] = []
        while name := listed[0][len(names)]:
            names.append(text(name))
        lib.treaty_free(listed[0])
        return names

    @contextmanager
    def _connected(self) -> Iterator[CData]:
        connection = ffi.new("treaty_connection **")
        check(retry(lib.treaty_connect, connection, self._options))
        try:
            yield connection[0]
        finally:
            lib.treaty_disconnect(connection[0])


def endpoint_of(rti: RTI | str | None) -> str | None:
    return rti.endpoint if isinstance(rti, RTI) else rti


def c_policies(options: Policies) -> CData:
    return sized(
        "treaty_policies", **{name: options.get(name) for name in Policies.__annotations__}
    )


@ffi.def_extern()  # type: ignore[untyped-decorator]
def on_log(_: CData, line: CData) -> None:
    logging.getLogger("treaty.rti").info("%s", text(line))

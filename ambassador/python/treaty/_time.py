"""The time and synchronisation services of `Federate`."""

import math
from collections.abc import Iterable

from ._native import c_text, ffi, lib
from ._session import Session
from .errors import NotFoundError

ROUND_LAST: int = lib.TREATY_ROUND_LAST


def _service(next_message: bool, available: bool) -> int:
    if next_message:
        return int(lib.TREATY_NEXT_MESSAGE_AVAILABLE if available else lib.TREATY_NEXT_MESSAGE)
    return int(lib.TREATY_TIME_ADVANCE_AVAILABLE if available else lib.TREATY_TIME_ADVANCE)


class TimeServices(Session):
    def advance_to(self, time: float, *, available: bool = True) -> None:
        """Sends what is pending, waits for (time, 0) and runs the handlers up to it.

        Asking for the current time advances one round. Without `available` it waits for the last
        round of `time`.
        """
        self._deliver(lib.treaty_advance, _service(False, available), time)

    def next_round(self) -> None:
        """Advances to the earliest tag that an event sent now can have."""
        self.advance_to(self.earliest_timestamp)

    def next_message(self, until: float = math.inf, *, available: bool = True) -> bool:
        """Advances to our first event, or to `until` if that is earlier.

        Returns False if the federation is idle: all wait for infinity and nothing is pending.
        """
        return not self._deliver(lib.treaty_advance, _service(True, available), until)

    def request_advance(
        self, time: float, *, next_message: bool = False, available: bool = True
    ) -> None:
        """The first half of an advance. Finish it with `wait_for_grant` or `evoke`."""
        with self._lock:
            self._refuse_in_handler("advance")
            self._delivery.run_backlog()
            self._call(lib.treaty_request_advance, _service(next_message, available), time)

    def wait_for_grant(self) -> bool:
        """The second half of an advance. Returns False if the federation is idle."""
        return not self._deliver(lib.treaty_wait_for_grant)

    def evoke(self, seconds: float = 0) -> None:
        """Runs the handlers that are due. If none is, it waits up to `seconds` for one."""
        self._deliver(lib.treaty_evoke_callbacks, seconds)

    def fileno(self) -> int:
        """For another event loop: call `evoke` just before each poll of this descriptor."""
        return int(self._get(lib.treaty_descriptor))

    @property
    def advancing(self) -> bool:
        return bool(self._get(lib.treaty_is_advancing))

    @property
    def time(self) -> float:
        return float(self._get(lib.treaty_time))

    @property
    def round(self) -> int:
        return int(self._get(lib.treaty_round))

    @property
    def earliest_timestamp(self) -> float:
        return float(self._get(lib.treaty_earliest_timestamp))

    @property
    def lookahead(self) -> float:
        return float(self._get(lib.treaty_lookahead))

    @lookahead.setter
    def lookahead(self, lookahead: float) -> None:
        self._call(lib.treaty_set_lookahead, lookahead)

    @property
    def regulating(self) -> bool:
        return bool(self._get(lib.treaty_is_regulating))

    def set_regulating(self, regulating: bool) -> None:
        """Turning it on is an advance, which may move us forward."""
        self._deliver(lib.treaty_set_regulating, regulating, resume=lib.treaty_wait_for_grant)

    @property
    def constrained(self) -> bool:
        return bool(self._get(lib.treaty_is_constrained))

    def set_constrained(self, constrained: bool) -> None:
        """Turning it on is an advance, which may move us forward."""
        self._deliver(lib.treaty_set_constrained, constrained, resume=lib.treaty_wait_for_grant)

    def query_galt(self) -> float:
        """The greatest available logical time, which depends on the wall clock."""
        time = ffi.new("double *")
        self._wait(lib.treaty_query_galt, time)
        return float(time[0])

    def synchronize(self, label: str) -> None:
        """A barrier for everyone, which takes no logical time."""
        self._deliver(lib.treaty_synchronize, c_text(label))

    def register_sync_point(self, label: str, federates: Iterable[str] = ()) -> None:
        """Announces a synchronisation point to the named federates, or to everyone."""
        handles = [self._federate_handle(name) for name in federates]
        self._call(lib.treaty_register_sync_point, c_text(label), handles, len(handles), ffi.NULL)

    def achieve_sync_point(self, label: str) -> None:
        self._call(lib.treaty_achieve_sync_point, c_text(label))

    def _federate_handle(self, name: str) -> int:
        if handle := self._get(lib.treaty_find_federate, c_text(name)):
            return int(handle)
        raise NotFoundError(f"no federate is called {name!r}: there are {self.federates}")

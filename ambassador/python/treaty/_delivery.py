"""Takes events from the library to their handlers, and a handler's exception to the caller."""

import itertools
from collections import deque
from collections.abc import Callable
from functools import cache, partial
from types import TracebackType
from typing import get_args

from ._fom import Fom
from ._native import CData, ffi, lib, text
from .errors import error_for
from .events import Event, EventKind, Handler, Outcome

_KINDS: dict[int, EventKind] = {
    getattr(lib, f"TREATY_EVENT_{kind.upper()}"): kind for kind in get_args(EventKind)
}
_OUTCOME = lib.TREATY_EVENT_OUTCOME


@cache
def _status_name(status: int) -> str:
    name = text(lib.treaty_status_name(status))
    return name.removeprefix("TREATY_").removeprefix("ERROR_").lower()


def _is_error(status: int) -> bool:
    return text(lib.treaty_status_name(status)).startswith("TREATY_ERROR_")


class Delivery:
    """An exception cannot cross the library. So it is kept, the wait is ended, and the calls that
    were still due stay in the backlog for the next wait."""

    def __init__(self, federate: CData, fom: Fom) -> None:
        self._federate = federate
        self._fom = fom
        self._handlers: dict[int, list[tuple[int, Handler]]] = {kind: [] for kind in _KINDS}
        self._senders = {0: ""}
        self._tickets = itertools.count(1)
        self._outcomes: dict[int, Outcome] = {}
        self._backlog: deque[Callable[[], object]] = deque()
        self._failure: BaseException | None = None
        self._refusals: list[tuple[int, Event]] = []
        self.in_handler = False
        self.context = ffi.new_handle(self)

    def add_handler(self, kind: EventKind, of: int, handler: Handler) -> None:
        self._handlers[getattr(lib, f"TREATY_EVENT_{kind.upper()}")].append((of, handler))

    def new_ticket(self) -> int:
        return next(self._tickets)

    def expect(self, ticket: int) -> Outcome:
        outcome = self._outcomes[ticket] = Outcome()
        return outcome

    def queue(self, raw: CData) -> None:
        """Puts the calls that an event is due into the backlog."""
        handlers = self._handlers.get(raw.kind)
        if not handlers and raw.kind != _OUTCOME:
            return
        event = self._convert(raw)
        calls: list[Callable[[], object]] = [
            partial(handler, event)
            for of, handler in handlers or ()
            if not of or self._fom.descends(raw.object_class, of)
        ]
        if raw.kind == _OUTCOME:
            outcome = self._outcomes.pop(raw.ticket, None)
            if outcome is not None:
                outcome._event = event
                calls += [partial(follower, outcome) for follower in outcome._followers]
            elif not calls and _is_error(raw.status):
                self._refusals.append((raw.status, event))
        self._backlog.extend(calls)

    def run_backlog(self) -> None:
        self.in_handler = True
        try:
            while self._backlog and self._failure is None:
                self._backlog.popleft()()
        finally:
            self.in_handler = False

    def fail(self, error: BaseException) -> None:
        if self._failure is None:
            self._failure = error
            lib.treaty_interrupt(self._federate)

    def raise_failure(self) -> None:
        if self._failure is not None:
            error, self._failure = self._failure, None
            raise error

    def raise_refusals(self) -> None:
        """Raises for events that failed at their tags with no `Outcome` or handler to say so."""
        if not self._refusals:
            return
        (status, first), others = self._refusals[0], len(self._refusals) - 1
        self._refusals.clear()
        subject = f"{first.class_name} {first.object}".strip() if first.object else repr(first.name)
        more = f", and so were {others} more" if others else ""
        raise error_for(
            status,
            f"an event for {subject} was refused at time {first.time:g} as {first.status}{more}."
            ' The wait itself succeeded; add a handler for "outcome" if you expect such refusals',
        )

    def _convert(self, raw: CData) -> Event:
        sender = raw.sender
        if sender not in self._senders:
            self._senders[sender] = text(lib.treaty_federate_name(self._federate, sender))
        return Event(
            _KINDS[raw.kind],
            raw.time,
            raw.round,
            raw.timestamped,
            self._senders[sender],
            raw.rank,
            raw.object,
            self._fom.class_name(raw.object_class),
            text(raw.name),
            self._fom.decode(raw.values, raw.value_count),
            ffi.buffer(raw.user_tag, raw.user_tag_size)[:] if raw.user_tag_size else b"",
            raw.region,
            _status_name(raw.status),
        )


def _on_event(federate: CData, raw: CData, context: CData) -> None:
    delivery: Delivery = ffi.from_handle(context)
    delivery.queue(raw)
    queued = True  # noqa: F841 (`_on_error` looks for it)
    delivery.run_backlog()


def _on_error(_: type, error: BaseException, traceback: TracebackType) -> None:
    """Ctrl-C surfaces as `_on_event` is entered, where no `try` of its own could catch it."""
    variables = traceback.tb_frame.f_locals
    delivery: Delivery = ffi.from_handle(variables["context"])
    delivery.fail(error)
    if "queued" not in variables and not isinstance(error, Exception):
        delivery.queue(variables["raw"])


ffi.def_extern("on_event", onerror=_on_error)(_on_event)

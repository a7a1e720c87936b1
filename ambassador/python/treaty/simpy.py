"""A SimPy 4 environment whose clock is the federation's."""

from collections.abc import Mapping
from types import TracebackType
from typing import TYPE_CHECKING, Any

from ._objects import SendOptions
from ._session import JoinOptions
from .declare import ClassName, Modules
from .events import EventKind, Outcome
from .federate import Federate

try:
    import simpy
    from simpy.core import EmptySchedule
except ModuleNotFoundError as error:
    raise ImportError("treaty.simpy needs SimPy 4: run `pip install simpy`") from error

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack


class Environment(simpy.Environment):
    """Joins as `Federate` does, and is a context manager that resigns.

    `run()` without a limit ends when the whole federation has nothing left to do. Unless told
    otherwise it hears itself, so that processes meet the same whether or not they share a federate.
    """

    def __init__(self, fom: Modules = (), **options: "Unpack[JoinOptions]") -> None:
        options.setdefault("hear_self", True)
        self.federate = Federate(fom, **options)
        super().__init__(self.federate.time)

    def __enter__(self) -> "Self":
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.federate.__exit__(kind, error, trace)

    def step(self) -> None:
        """Waits until no earlier event can come from elsewhere, then processes the next one."""
        while self.peek() > self._now:
            granted = self.federate.next_message(self.peek())
            self._keep_time()
            if not granted and self.peek() > self._now:
                raise EmptySchedule
        super().step()

    def inbox(self, of: ClassName) -> simpy.Store:
        """Subscribes to an interaction class. The store gets the parameters of each, as a dict."""
        store = simpy.Store(self)
        self.federate.subscribe(of)
        self.federate.on("interaction", of=of)(lambda event: self._put(store, event.values))
        return store

    def outbox(self, of: ClassName) -> "Outbox":
        """Publishes an interaction class, and returns the sending half of a store."""
        self.federate.publish(of)
        return Outbox(self, of)

    def events(self, *kinds: EventKind, of: ClassName | None = None) -> simpy.Store:
        """A store that gets each `treaty.Event` of these kinds. Subscribe through `federate`."""
        store = simpy.Store(self)
        self.federate.on(*kinds, of=of)(lambda event: self._put(store, event))
        return store

    def decided(self, outcome: Outcome) -> simpy.Event:
        """An event that a process can yield to wait for a claim, whose value is the outcome."""
        event = self.event()

        def wake(_: Outcome) -> None:
            self._keep_time()
            event.succeed(outcome)

        outcome.when_decided(wake)
        return event

    def _put(self, store: simpy.Store, item: object) -> None:
        self._keep_time()
        store.put(item)

    def _keep_time(self) -> None:
        self._now = self.federate.time


class Outbox:
    """Sends interactions of one class to every inbox for it."""

    def __init__(self, env: Environment, of: ClassName) -> None:
        self._env = env
        self._of = of

    def put(
        self, values: Mapping[str, Any], delay: float = 0, **options: "Unpack[SendOptions]"
    ) -> simpy.Event:
        """Sends `values` to arrive after `delay`. As with an unbounded store, the event that it
        returns succeeds at once."""
        options.setdefault("time", self._env.now + delay)
        self._env.federate.send(self._of, values, **options)
        return self._env.event().succeed()

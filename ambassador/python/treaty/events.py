"""What a federate is told: events, and the outcomes of what it sent."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from .errors import StateError

EventKind: TypeAlias = Literal[
    "discover",
    "reflect",
    "remove",
    "interaction",
    "enter",
    "leave",
    "outcome",
    "provide",
    "acquired",
    "divested",
    "release_requested",
    "offered",
    "sync_announced",
    "synchronized",
    "federate_joined",
    "federate_resigned",
    "federate_lost",
    "fom_extended",
    "grant",
]

# A `treaty_status` in lower case and without its prefix, such as "ok", "lost_claim",
# "out_of_bounds", "guard_failed", "unavailable" or "not_found".
Status: TypeAlias = str


@dataclass(slots=True)
class Event:
    """One event. Fields that its kind does not use are zero or empty."""

    kind: EventKind
    time: float
    round: int
    timestamped: bool
    sender: str
    rank: int
    object: int
    class_name: str
    name: str
    values: dict[str, Any]
    user_tag: bytes
    region: int
    status: Status


Handler: TypeAlias = Callable[[Event], object]


class Outcome:
    """How an event fared, which the advance that covers its tag decides. True if it applied."""

    def __init__(self) -> None:
        self._event: Event | None = None
        self._followers: list[Callable[[Outcome], object]] = []

    @property
    def decided(self) -> bool:
        return self._event is not None

    @property
    def status(self) -> Status:
        return self._decision().status

    @property
    def value(self) -> Any:
        """After an adjustment, the attribute's value just after its turn; otherwise None."""
        return next(iter(self._decision().values.values()), None)

    def when_decided(self, follower: Callable[["Outcome"], object]) -> None:
        """Calls `follower` as a handler when the outcome arrives, or now if it has."""
        if self.decided:
            follower(self)
        else:
            self._followers.append(follower)

    def __bool__(self) -> bool:
        return self.status == "ok"

    def __repr__(self) -> str:
        return f"<Outcome {self.status if self.decided else 'undecided'}>"

    def _decision(self) -> Event:
        if self._event is None:
            raise StateError("the outcome is not decided yet: advance to its event's tag first")
        return self._event

"""A Mesa 3 model as a federate: its step is a federation step, and remote agents are proxies."""

import copy
import functools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NoReturn

from ._objects import SendOptions
from ._session import JoinOptions
from .declare import ClassName, Modules, ObjectClass, module_list
from .errors import ArgumentError, NotAllowedError
from .events import Event
from .federate import Federate

try:
    import mesa

    from ._mesa_spaces import places_in
except ModuleNotFoundError as error:
    raise ImportError(
        f"treaty.mesa needs Mesa 3 ({error}): run `pip install 'mesa>=3.3,<4' networkx`"
    ) from error

if TYPE_CHECKING:
    from typing_extensions import Unpack

_POSITION_TYPES = {0: int, 2: tuple[float, float], 3: tuple[float, float, float]}
# What Mesa and its spaces keep on every agent, beside names that start with an underscore.
_MESA_FIELDS = {"model", "unique_id", "pos", "space"}


class Proxy:
    """Stands for a remote agent. It is in the space but not in `model.agents`, has the shared
    fields as of the last advance, and is an instance of the agent type that it mirrors."""

    _mesa_cell = None

    def __init__(self, model: mesa.Model, handle: int) -> None:
        # The agent type's own constructor would register it with the model.
        self.model = model
        self.unique_id = handle
        self.pos = None
        self._shared: dict[str, Any] = {}

    def _refuse(self, *_: object) -> NoReturn:
        raise NotAllowedError(
            f"this {type(self).__name__} stands for another federate's agent, and cannot be changed"
            " here: send an interaction, or claim or adjust one of its attributes"
        )

    # A write to a field that is not shared would reach a local agent, but be lost on a proxy.
    def __setattr__(self, name: str, value: object) -> None:
        if name not in _MESA_FIELDS and not name.startswith("_"):
            self._refuse()
        super().__setattr__(name, value)

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            raise AttributeError(
                f"this {type(self).__name__} stands for another federate's agent, and has no"
                f" {name!r}: only the fields that are shared reach it"
            )

    step = advance = remove = _refuse
    cell = property(lambda proxy: proxy._mesa_cell)


@dataclass
class _Sharing:
    """A local agent type, and the object and last sent values of each of its agents."""

    of: ClassName
    fields: list[str]
    rank: Callable[[Any], int] | None
    sent: dict[mesa.Agent, tuple[int, dict[str, Any], SendOptions]] = field(default_factory=dict)


class Adapter:
    """Ties a model to a federate that has joined. `join` makes one for the common case.

    From now on `model.step()` also sends what changed and advances to the next whole time. With a
    `space`, the attribute named by `position` holds each agent's place in it.
    """

    def __init__(
        self,
        model: mesa.Model,
        federate: Federate,
        space: object = None,
        position: str = "position",
    ) -> None:
        self.model = model
        self.federate = federate
        #: The remote agents by their handles, which are also their `unique_id`.
        self.proxies: dict[int, Any] = {}
        self._places = None if space is None else places_in(space)
        self._position = position
        self._sharings: dict[type[mesa.Agent], _Sharing] = {}
        self._own: set[int] = set()
        # Mesa calls this however it is driven; its `run_for` does not go through `model.step`.
        own_step = self._own_step = model._user_step

        def step(*arguments: Any, **keywords: Any) -> None:
            own_step(*arguments, **keywords)
            self.advance()

        model._user_step = step

    def detach(self) -> None:
        """Gives the model its plain step back. The proxies stay as they last were."""
        self.model._user_step = self._own_step

    def share(
        self,
        agent_type: type[mesa.Agent],
        of: ClassName,
        fields: Iterable[str] = (),
        rank: Callable[[Any], int] | None = None,
    ) -> None:
        """Makes each agent of this type an object of class `of`, with attributes named as `fields`.

        `rank` gives the rank of an agent's events.
        """
        self.federate.publish(of)
        self._sharings[agent_type] = _Sharing(of, list(fields), rank)

    def mirror(
        self, of: ClassName, agent_type: type[mesa.Agent], fields: Iterable[str] = ()
    ) -> None:
        """Makes each remote object of class `of` a proxy of `agent_type` with these fields."""
        names = list(fields)
        properties = {name: _shared_field(name) for name in names}
        proxy_type = type(f"{agent_type.__name__}Proxy", (Proxy, agent_type), properties)
        self.federate.subscribe(of, [*names, self._position] if self._places else names)
        self.federate.on("discover", "reflect", "remove", of=of)(
            functools.partial(self._reflect, proxy_type)
        )

    def handle(self, agent: mesa.Agent) -> int:
        """The object of a proxy, or of a local agent that has been sent."""
        if isinstance(agent, Proxy):
            return agent.unique_id
        sharing = self._sharing_of(type(agent))
        if sharing is None or agent not in sharing.sent:
            raise ArgumentError(f"{agent!r} has no object: share its type, and advance first")
        return sharing.sent[agent][0]

    def advance(self) -> None:
        """Sends what changed, and advances to the next whole time."""
        self._send_changes()
        self.federate.advance_to(math.floor(self.federate.time) + 1)

    def exchange(self) -> None:
        """Sends what changed, and advances one round within the step: claims are then decided, and
        proxies show what their federates sent up to their own exchange."""
        self._send_changes()
        self.federate.next_round()

    def _sharing_of(self, agent_type: type) -> _Sharing | None:
        return next((self._sharings[t] for t in agent_type.__mro__ if t in self._sharings), None)

    def _send_changes(self) -> None:
        sharings = {each: self._sharing_of(each) for each in self.model.agent_types}
        agents = dict.fromkeys(self.model.agents)
        for each in self._sharings.values():
            for gone in [agent for agent in each.sent if agent not in agents]:
                handle, _, options = each.sent.pop(gone)
                self.federate.delete(handle, **options)
                self._own.remove(handle)
        for agent in agents:
            if sharing := sharings[type(agent)]:
                self._send(agent, sharing)

    def _send(self, agent: mesa.Agent, sharing: _Sharing) -> None:
        values = {name: _snapshot(getattr(agent, name)) for name in sharing.fields}
        if self._places:
            position = self._places.locate(agent)
            if position is None:
                raise ArgumentError(f"{agent!r} is shared but not in the space: place or remove it")
            values[self._position] = _snapshot(position)
        options: SendOptions = {"rank": sharing.rank(agent)} if sharing.rank else {}
        if agent in sharing.sent:
            handle, before, _ = sharing.sent[agent]
            if changes := {name: new for name, new in values.items() if new != before[name]}:
                self.federate.update(handle, changes, **options)
        else:
            handle = self.federate.register(sharing.of, values, **options)
            self._own.add(handle)
        sharing.sent[agent] = (handle, values, options)

    def _reflect(self, proxy_type: type[Proxy], event: Event) -> None:
        if event.kind == "discover" and event.object not in self._own:
            self.proxies.setdefault(event.object, proxy_type(self.model, event.object))
        proxy = self.proxies.get(event.object)
        if type(proxy) is not proxy_type:
            return
        if event.kind == "remove":
            del self.proxies[event.object]
            if self._places:
                self._places.lift(proxy)
            return
        proxy._shared.update(event.values)
        if self._places and self._position in event.values:
            self._places.move(proxy, event.values[self._position])


@contextmanager
def join(
    model: mesa.Model,
    share: Mapping[type[mesa.Agent], Mapping[str, Any]],
    space: object = None,
    fom: Modules = (),
    **options: "Unpack[JoinOptions]",
) -> Iterator[Adapter]:
    """Runs the model as a federate for the length of a `with` block.

    `share` gives the types of the fields to share, as in `{Person: {"sick": bool}}`. Each agent
    type becomes an object class of its name, shared both ways. `fom` adds further modules.
    """
    if not isinstance(share, Mapping) or not all(
        isinstance(agent_type, type) and isinstance(fields, Mapping)
        for agent_type, fields in share.items()
    ):
        raise ArgumentError(
            'give agent types with their fields and types, as in {Person: {"sick": bool}},'
            f" not {share!r}"
        )
    place = {}
    if space is not None:
        dimensions = places_in(space).dimensions()
        if dimensions not in _POSITION_TYPES:
            raise ArgumentError(f"a shared space has 2 or 3 dimensions, not {dimensions}")
        place["position"] = _POSITION_TYPES[dimensions]
    classes = {
        agent_type: type(
            agent_type.__name__, (ObjectClass,), {"__annotations__": {**fields, **place}}
        )
        for agent_type, fields in share.items()
    }
    with Federate([*module_list(fom), *classes.values()], **options) as federate:
        adapter = Adapter(model, federate, space)
        try:
            for agent_type, of in classes.items():
                fields = [name for name in share[agent_type] if name not in place]
                adapter.share(agent_type, of, fields)
                adapter.mirror(of, agent_type, fields)
            adapter.exchange()
            yield adapter
        finally:
            adapter.detach()


def _shared_field(name: str) -> property:
    return property(lambda proxy: proxy._shared.get(name))


def _snapshot(value: Any) -> Any:
    """A copy that later changes in place do not reach, and that `!=` can compare."""
    if hasattr(value, "tolist"):
        return value.tolist()
    return copy.deepcopy(value) if isinstance(value, list | dict | bytearray) else value

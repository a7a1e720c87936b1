"""Federates, an embedded RTI, and the adapters `treaty.mesa` and `treaty.simpy`."""

from . import _native
from ._fom import PRIVILEGE_TO_DELETE
from ._objects import OwnershipService, SendOptions
from ._queries import OWNER_RTI, Aggregate, Query, Row
from ._session import JoinOptions
from ._time import ROUND_LAST
from .declare import Interaction, Module, ObjectClass, attribute, module_text, parameter
from .errors import (
    AccessError,
    ArgumentError,
    DatatypeError,
    ExistsError,
    FomError,
    LimitError,
    LogicalTimeError,
    NotAllowedError,
    NotFoundError,
    ProtocolError,
    ResourceError,
    RtiConnectionError,
    StateError,
    StoppedError,
    TreatyError,
    WaitInterruptedError,
    WaitTimeoutError,
)
from .events import Event, EventKind, Outcome
from .federate import Federate, my_share
from .rti import RTI, Connection, Policies, RtiOptions

__version__ = _native.text(_native.lib.treaty_version())
__all__ = [
    "OWNER_RTI",
    "PRIVILEGE_TO_DELETE",
    "ROUND_LAST",
    "RTI",
    "AccessError",
    "Aggregate",
    "ArgumentError",
    "Connection",
    "DatatypeError",
    "Event",
    "EventKind",
    "ExistsError",
    "Federate",
    "FomError",
    "Interaction",
    "JoinOptions",
    "LimitError",
    "LogicalTimeError",
    "Module",
    "NotAllowedError",
    "NotFoundError",
    "ObjectClass",
    "Outcome",
    "OwnershipService",
    "Policies",
    "ProtocolError",
    "Query",
    "ResourceError",
    "Row",
    "RtiConnectionError",
    "RtiOptions",
    "SendOptions",
    "StateError",
    "StoppedError",
    "TreatyError",
    "WaitInterruptedError",
    "WaitTimeoutError",
    "attribute",
    "module_text",
    "my_share",
    "parameter",
]

"""The library's failures as exceptions."""


class TreatyError(Exception):
    """The base of all. The message names the thing, the cause and the way out."""


class ArgumentError(TreatyError, ValueError):
    """NaN, an inverted range, an option that makes no sense."""


class NotFoundError(TreatyError, LookupError):
    """No such federation, federate, class, member or object."""


class ExistsError(TreatyError):
    """The name is in use."""


class FomError(TreatyError):
    """A module is unreadable or contradicts another."""


class DatatypeError(TreatyError, ValueError):
    """A value does not fit its datatype."""


class LogicalTimeError(TreatyError):
    """A time in the past or inside the lookahead."""


class NotAllowedError(TreatyError):
    """Not published, not owned, or the wrong kind of variable."""


class StateError(TreatyError):
    """Not possible now, such as an advance inside a handler."""


class LimitError(TreatyError):
    """Past a stated limit."""


class WaitTimeoutError(TreatyError, TimeoutError):
    """The wait took longer than allowed. Repeat the call to go on waiting."""


class WaitInterruptedError(TreatyError):
    """`Federate.interrupt` ended the wait. Repeat the call to go on waiting."""


class RtiConnectionError(TreatyError, ConnectionError):
    """No RTI at the address, or it was lost, or it evicted us."""


class AccessError(TreatyError):
    """A key is missing, wrong or not listed."""


class ProtocolError(TreatyError):
    """A malformed frame, or another protocol version."""


class StoppedError(TreatyError):
    """The federation stopped because it lost a federate or a CLP."""


class ResourceError(TreatyError):
    """The operating system refused something."""


_BY_STATUS = {
    2: ArgumentError,
    3: NotFoundError,
    4: ExistsError,
    5: FomError,
    6: DatatypeError,
    7: LogicalTimeError,
    8: NotAllowedError,
    9: StateError,
    10: LimitError,
    11: WaitTimeoutError,
    12: WaitInterruptedError,
    13: RtiConnectionError,
    14: AccessError,
    15: ProtocolError,
    16: StoppedError,
    17: ResourceError,
}


def error_for(status: int, message: str) -> TreatyError:
    """The exception for a `treaty_status`."""
    return _BY_STATUS.get(status, TreatyError)(message)

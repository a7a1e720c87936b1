package treaty;

/** Why a call failed, or how an event turned out. In the order of C's {@code treaty_status}. */
public enum Status {
    /** Success. */
    OK,
    /** Not a failure: all wait for infinity and nothing is pending. */
    IDLE,
    /** Null, NaN, an inverted range, an option that makes no sense. */
    ARGUMENT,
    /** No such federation, federate, class, member or object. */
    NOT_FOUND,
    /** The name is in use. */
    EXISTS,
    /** A module is unreadable or contradicts another. */
    FOM,
    /** A value does not fit its datatype. */
    TYPE,
    /** A timestamp in the past or inside the lookahead. */
    TIME,
    /** Not published, not owned, or the wrong kind of variable. */
    NOT_ALLOWED,
    /** Not possible now, such as a second advance during the first. */
    STATE,
    /** Past a stated limit. */
    LIMIT,
    /** The wait took longer than allowed. */
    TIMEOUT,
    /** The wait was interrupted. */
    INTERRUPTED,
    /** No RTI at the address, or it was lost, or it evicted us. */
    CONNECTION,
    /** A key is missing, wrong or not listed. */
    ACCESS,
    /** A malformed frame, or another protocol version. */
    PROTOCOL,
    /** The federation stopped because it lost a federate or a CLP. */
    STOPPED,
    /** The operating system refused something. */
    SYSTEM,
    /** Outcome: a rival holds the lease. */
    LOST_CLAIM,
    /** Outcome: the adjustment would cross a bound or overflow. */
    OUT_OF_BOUNDS,
    /** Outcome: an expected value differed. */
    GUARD_FAILED,
    /** Outcome: another federate owns the attribute. */
    UNAVAILABLE,
    /** A code from a later release of the library. */
    UNKNOWN;

    private static final Status[] ALL = values();

    static Status of(int code) {
        return ALL[Math.min(code, UNKNOWN.ordinal())];
    }
}

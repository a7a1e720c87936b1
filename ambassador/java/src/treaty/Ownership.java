package treaty;

/** The services that move the ownership of attributes. */
public enum Ownership {
    /** Give up, whether or not anyone wants it. */
    DIVEST,
    /** Keep it until another federate asks. */
    OFFER,
    /** Offer it, and confirm with {@link #DIVEST_IF_WANTED} when asked to release it. */
    NEGOTIATE,
    /** Withdraw an offer, or stop negotiating. */
    CANCEL_OFFER,
    /** Give up only what another federate waits for. */
    DIVEST_IF_WANTED,
    /** Those who wait get the outcome {@link Status#UNAVAILABLE}. */
    DENY_RELEASE,
    /** Wait for it; the owner is asked to release it. */
    ACQUIRE,
    /** Take what is unowned or offered; else the outcome is {@link Status#UNAVAILABLE}. */
    ACQUIRE_IF_AVAILABLE,
    /** Stop waiting. */
    CANCEL_ACQUIRE;

    /** The right to delete an object, which these services treat as an attribute. */
    public static final String PRIVILEGE_TO_DELETE = "HLAprivilegeToDeleteObject";
}

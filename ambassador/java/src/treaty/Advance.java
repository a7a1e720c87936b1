package treaty;

/** The ways for a federate at the tag (T, r) to ask for time U. */
public enum Advance {
    /** To (U, 0), or (T, r + 1) if U = T. */
    TIME_ADVANCE_AVAILABLE,
    /** The same, or to the tag of our first event if that is earlier. U may be infinite. */
    NEXT_MESSAGE_AVAILABLE,
    /** To the last round of U. */
    TIME_ADVANCE,
    /** To the last round of the earlier of U and our first event's time. U may be infinite. */
    NEXT_MESSAGE
}

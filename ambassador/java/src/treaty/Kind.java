package treaty;

/** Who may write an attribute. */
public enum Kind {
    /** Its owner, at first the registering federate. */
    OWNED,
    /** The registering federate, for good. */
    VIEWABLE,
    /** The registering federate, at registration only. */
    STATIC,
    /** Whoever wins the claim, for one logical time. */
    EXCLUSIVE,
    /** Any publisher, by relative amounts. */
    CUMULATIVE
}

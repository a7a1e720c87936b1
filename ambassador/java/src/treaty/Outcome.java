package treaty;

/**
 * How one of our events turned out.
 *
 * @param object for a claim, its first object
 * @param value after an adjustment, the attribute's value; else null
 */
public record Outcome(long ticket, Status status, ObjectHandle object, Object value) {}

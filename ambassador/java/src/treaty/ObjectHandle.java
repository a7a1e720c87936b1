package treaty;

/** Names an object. It is the same in every federate, whatever its language, and never reused. */
public record ObjectHandle(long value) {
    static ObjectHandle orNull(long value) {
        return value == 0 ? null : new ObjectHandle(value);
    }
}

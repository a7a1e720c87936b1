package treaty;

/**
 * What a listener is told. It is a copy, so it may be kept. What its type does not use is 0, null
 * or empty.
 *
 * @param status of an outcome or a grant
 * @param time with {@code round}, the event's tag
 * @param sender a federate's name; null for values that a new subscription brings
 * @param className the dotted path of the most specific class that we subscribe to
 * @param name of an object, a federate or a synchronisation point
 */
public record Event(
        Type type,
        Status status,
        double time,
        long round,
        boolean timestamped,
        String sender,
        long rank,
        ObjectHandle object,
        String className,
        String name,
        Values values,
        byte[] userTag,
        long ticket,
        long region) {

    /** What has happened. In the order of C's {@code treaty_event_kind}. */
    public enum Type {
        /** An object of a subscribed class exists. */
        DISCOVER,
        /** Attributes have new values. */
        REFLECT,
        /** An object was deleted. */
        REMOVE,
        /** An interaction was sent. */
        INTERACTION,
        /** An object is now inside a region. */
        ENTER,
        /** An object moved out of a region, or was deleted there. */
        LEAVE,
        /** One of our events was refused, or had a ticket, or was a claim. */
        OUTCOME,
        /** Another federate asks us to update the named attributes. */
        PROVIDE,
        /** We now own these attributes. */
        ACQUIRED,
        /** We no longer own the named attributes. */
        DIVESTED,
        /** Another federate wants the named attributes. */
        RELEASE_REQUESTED,
        /** We could acquire the named attributes. */
        OFFERED,
        /** A synchronisation point includes us. */
        SYNC_ANNOUNCED,
        /** Everyone has achieved a synchronisation point. */
        SYNCHRONIZED,
        /** A federate joined. */
        FEDERATE_JOINED,
        /** A federate resigned. */
        FEDERATE_RESIGNED,
        /** A federate failed. The user tag is the reason, in UTF-8. */
        FEDERATE_LOST,
        /** A later joiner added modules. */
        FOM_EXTENDED,
        /** Time has advanced. */
        GRANT
    }
}

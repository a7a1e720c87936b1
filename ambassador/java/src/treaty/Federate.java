package treaty;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * One member of a federation. It has the services of a {@link Sender}, and those for time, reading
 * and listening. Closing it resigns.
 *
 * <p>One thread at a time may use it. Interrupting a thread that waits here gives {@link
 * Status#INTERRUPTED}. After that or a timeout the request stands, and the same call goes on
 * waiting.
 */
public final class Federate extends Sender implements AutoCloseable {
    /** What {@link #round} gives in the round after all others. Compare rounds as unsigned. */
    public static final long LAST_ROUND = -1;

    static final int RESIGN_DELETE = 0;
    static final int RESIGN_DIVEST = 1;

    Federate(long handle) {
        super(new Session(handle));
    }

    /** Starts to describe a federate. What is left unsaid comes from the environment. */
    public static FederateBuilder builder() {
        return new FederateBuilder();
    }

    /** The C library's release, such as "0.1.0". */
    public static String libraryVersion() {
        return C.text(C.treaty_version());
    }

    /** This federate's name. */
    public String name() {
        return session.use(frame -> catalog.federateName(C.treaty_own_handle(handle)));
    }

    /** Everyone who has ever joined: the founders in the order of their names, then the rest. */
    public List<String> federates() {
        return session.use(
                frame -> {
                    List<String> names = new ArrayList<>();
                    for (int i = 1; i <= C.treaty_federate_count(handle); i++) {
                        names.add(catalog.federateName(i));
                    }
                    return names;
                });
    }

    /** The merged FOM, as one IEEE 1516-2010 module. */
    public String fom() {
        long[] xml = {0};
        session.call(frame -> C.treaty_fom_write(catalog.fom(), xml));
        return C.takeText(xml[0]);
    }

    /** The dotted path of the class that an object was registered as. */
    public String classOf(ObjectHandle object) {
        return session.use(frame -> catalog.classOf(object).name);
    }

    /** Allows us to register objects of a class, and to write these attributes or all. */
    public void publish(String className, String... attributes) {
        declare(Federate::publish, names -> names.objectClass(className), attributes);
    }

    /** Publishes the whole class that a record stands for. */
    public void publish(Class<? extends Record> record) {
        declare(Federate::publish, names -> names.classFor(record));
    }

    private static int publish(long federate, int of, long attributes, long count, long options) {
        return C.treaty_publish(federate, of, attributes, count);
    }

    /** Allows us to send an interaction. */
    public void publishInteraction(String className) {
        declare(Federate::publish, names -> names.interactionClass(className));
    }

    /** Stops publishing these attributes or all, and divests them. */
    public void unpublish(String className, String... attributes) {
        declare(Federate::unpublish, names -> names.objectClass(className), attributes);
    }

    private static int unpublish(long federate, int of, long attributes, long count, long options) {
        return C.treaty_unpublish(federate, of, attributes, count);
    }

    /** Stops publishing an interaction. */
    public void unpublishInteraction(String className) {
        declare(Federate::unpublish, names -> names.interactionClass(className));
    }

    /**
     * Adds a listener. It runs on the caller's thread, inside a call that waits. It may send, and
     * read if its event comes with a grant, but not advance or resign. What it throws is thrown by
     * the waiting call, once the other events that have arrived are delivered.
     */
    public void on(Event.Type type, Consumer<Event> listener) {
        Objects.requireNonNull(listener);
        session.call(frame -> session.listeners.change(frame, type, list -> list.add(listener)));
    }

    /** Removes a listener. */
    public void off(Event.Type type, Consumer<Event> listener) {
        session.call(frame -> session.listeners.change(frame, type, list -> list.remove(listener)));
    }

    /** The outcomes delivered since the last advance request, in the order of their events. */
    public List<Outcome> outcomes() {
        return session.use(
                frame -> {
                    List<Outcome> outcomes = new ArrayList<>();
                    for (long i = 0; i < C.treaty_outcome_count(handle); i++) {
                        Struct raw = Struct.copy(Layout.OUTCOME, C.treaty_outcome_at(handle, i));
                        outcomes.add(
                                new Outcome(
                                        raw.getWord("ticket"),
                                        Status.of(raw.getInt("status")),
                                        ObjectHandle.orNull(raw.getWord("object")),
                                        Decoder.value(catalog, raw.inner("value", Layout.VALUE))));
                    }
                    return outcomes;
                });
    }

    /** The step of an agent model. Asking for the present time advances one round. */
    public void advanceTo(double time) {
        advance(Advance.TIME_ADVANCE_AVAILABLE, time);
    }

    /**
     * Sends the pending events, waits for the grant and runs the listeners up to it.
     *
     * @return false if the federation is idle: all wait for infinity and nothing is pending
     */
    public boolean advance(Advance service, double time) {
        return session.await(frame -> C.treaty_advance(handle, service.ordinal(), time));
    }

    /** The first half of {@link #advance}. Reads and queries are refused until the grant. */
    public void requestAdvance(Advance service, double time) {
        session.call(frame -> C.treaty_request_advance(handle, service.ordinal(), time));
    }

    /** The second half of {@link #advance}. */
    public boolean waitForGrant() {
        return session.await(frame -> C.treaty_wait_for_grant(handle));
    }

    /** Whether a request awaits its grant. */
    public boolean isAdvancing() {
        return session.use(frame -> C.treaty_is_advancing(handle) != 0);
    }

    /** Runs the listeners that are due. If none is, waits so long for one. */
    public void evoke(Duration wait) {
        session.await(frame -> C.treaty_evoke_callbacks(handle, Settings.seconds(wait)));
    }

    /** The time of the last grant. */
    public double time() {
        return session.use(frame -> C.treaty_time(handle));
    }

    /** The round of the last grant. */
    public long round() {
        return session.use(frame -> C.treaty_round(handle));
    }

    /** The earliest timestamp that an event may have now. */
    public double earliestTimestamp() {
        return session.use(frame -> C.treaty_earliest_timestamp(handle));
    }

    /** The greatest available logical time, which depends on how far the others have come. */
    public double galt() {
        double[] time = {0};
        session.await(frame -> C.treaty_query_galt(handle, time));
        return time[0];
    }

    /** How far ahead of our time our events are at least. */
    public double lookahead() {
        return session.use(frame -> C.treaty_lookahead(handle));
    }

    /** A longer lookahead holds at once, a shorter one as time passes what was promised. */
    public void setLookahead(double lookahead) {
        session.call(frame -> C.treaty_set_lookahead(handle, lookahead));
    }

    /** Whether our events have timestamps, and the others wait for us. */
    public boolean isRegulating() {
        return session.use(frame -> C.treaty_is_regulating(handle) != 0);
    }

    /** Turning it on is an advance. */
    public void setRegulating(boolean regulating) {
        session.await(frame -> C.treaty_set_regulating(handle, C.bool(regulating)));
    }

    /** Whether we wait for the others, and get their events in order. */
    public boolean isConstrained() {
        return session.use(frame -> C.treaty_is_constrained(handle) != 0);
    }

    /** Turning it on is an advance. */
    public void setConstrained(boolean constrained) {
        session.await(frame -> C.treaty_set_constrained(handle, C.bool(constrained)));
    }

    /** Limits each later wait. */
    public void setTimeout(Duration timeout) {
        session.call(frame -> C.treaty_set_timeout(handle, Settings.seconds(timeout)));
    }

    /** Says that we have reached a synchronisation point. */
    public void achieveSyncPoint(String label) {
        session.call(frame -> C.treaty_achieve_sync_point(handle, frame.text(label)));
    }

    /** A barrier for everyone, which takes no logical time. */
    public void synchronize(String label) {
        session.await(frame -> C.treaty_synchronize(handle, frame.text(label)));
    }

    /** An attribute at our tag, as in {@link Values}; null if it has no value yet. */
    public Object read(ObjectHandle object, String attribute) {
        return session.use(
                frame -> {
                    int member = catalog.classOf(object).slot(attribute).handle();
                    Struct value = frame.array(Layout.VALUE, 1);
                    session.block(
                            () -> C.treaty_read(handle, object.value(), member, value.address()));
                    return Decoder.value(catalog, value);
                });
    }

    /** The same, converted as by {@link Values#get(String, Class)}. */
    @SuppressWarnings("unchecked") // Class.cast refuses the primitive types.
    public <T> T read(ObjectHandle object, String attribute, Class<T> type) {
        return (T) Conversions.convert(read(object, attribute), type, attribute);
    }

    /** Reads many objects in one round trip. Those that do not exist are left out. */
    public List<Row> readAll(List<ObjectHandle> objects, String... attributes) {
        return batch(batch -> objects.forEach(object -> batch.add(object, attributes))).stream()
                .flatMap(List::stream)
                .toList();
    }

    /** The objects that a query selects at our tag, in the order that they were registered. */
    public List<Row> query(Query query) {
        return session.use(
                frame -> {
                    long[] result = {0};
                    session.block(
                            () ->
                                    C.treaty_query_objects(
                                            handle, query.toC(frame, catalog), result));
                    return Batch.rows(catalog, result[0], query.attributes.length);
                });
    }

    /** Answers many queries in one round trip. */
    public List<List<Row>> queryAll(List<Query> queries) {
        return batch(batch -> queries.forEach(batch::add));
    }

    /** How many objects a query selects. */
    public long count(Query query) {
        return aggregate(query, null, 0).count();
    }

    /** Sums up coordinate {@code axis} (0 for a number) over the selected objects that have it. */
    public Aggregate aggregate(Query query, String attribute, int axis) {
        return session.use(
                frame -> {
                    int member =
                            attribute == null
                                    ? 0
                                    : catalog.objectClass(query.className).slot(attribute).handle();
                    long[] result = {0};
                    session.block(
                            () ->
                                    C.treaty_aggregate(
                                            handle,
                                            query.toC(frame, catalog),
                                            member,
                                            axis,
                                            result));
                    Struct raw = Struct.copy(Layout.RESULT, result[0]);
                    return new Aggregate(
                            raw.getWord("count"),
                            raw.getDouble("sum"),
                            raw.getDouble("min"),
                            raw.getDouble("max"),
                            raw.getDouble("mean"));
                });
    }

    /** The object that has this name at our tag. */
    public Optional<ObjectHandle> find(String name) {
        long[] object = {0};
        session.await(
                frame -> {
                    int status = C.treaty_find_object(handle, frame.text(name), object);
                    return status == Status.NOT_FOUND.ordinal() ? 0 : status;
                });
        return Optional.ofNullable(ObjectHandle.orNull(object[0]));
    }

    /** An object's name; empty if it has none. */
    public String nameOf(ObjectHandle object) {
        return session.use(
                frame -> {
                    long[] name = {0};
                    session.block(() -> C.treaty_object_name(handle, object.value(), name));
                    return C.text(name[0]);
                });
    }

    /** The federate that owns an attribute at our tag; empty if nobody or the RTI does. */
    public Optional<String> ownerOf(ObjectHandle object, String attribute) {
        return session.use(
                frame -> {
                    int member = catalog.classOf(object).slot(attribute).handle();
                    int[] owner = {0};
                    session.block(
                            () -> C.treaty_query_ownership(handle, object.value(), member, owner));
                    return Optional.ofNullable(catalog.federateName(owner[0]));
                });
    }

    /** Whether we own an attribute, by the events delivered so far. It does not wait. */
    public boolean owns(ObjectHandle object, String attribute) {
        return session.use(
                frame ->
                        C.treaty_owns(
                                        handle,
                                        object.value(),
                                        catalog.classOf(object).slot(attribute).handle())
                                != 0);
    }

    /** Resigns, and leaves our objects to the others with their attributes divested. */
    public void resignAndDivest() {
        session.leave(frame -> C.treaty_resign_with(handle, RESIGN_DIVEST));
    }

    /** Leaves as a federate that has failed: pending events are dropped, and we count as lost. */
    public void abandon(String reason) {
        byte[] text = reason.getBytes(StandardCharsets.UTF_8);
        session.leave(
                frame -> {
                    C.treaty_abandon(handle, frame.bytes(text));
                    return 0;
                });
    }

    /** Sends what is pending, deletes our objects and resigns, unless we have already left. */
    @Override
    public void close() {
        session.leave(frame -> C.treaty_resign_with(handle, RESIGN_DELETE));
    }

    private List<List<Row>> batch(Consumer<Batch> fill) {
        return session.use(
                frame -> {
                    try (Batch batch = new Batch(session)) {
                        fill.accept(batch);
                        return batch.run();
                    }
                });
    }
}

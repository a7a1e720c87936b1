package treaty;

import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * The services that make events. A {@link Federate} sends with the earliest timestamp and its own
 * rank; {@link #at}, {@link #ranked} and their like return senders that differ in one respect, as
 * in {@code federate.at(5).ranked(2).set(object, "speed", 1.5)}.
 *
 * <p>Only {@link #claimAndWait} waits. What can be refused at once throws; what is decided at the
 * event's tag comes back as an {@link Outcome}. Where attributes are listed, none means all.
 */
public sealed class Sender permits Federate {
    private record Options(
            Double time, Long rank, long ticket, byte[] userTag, Map<String, ?> guards) {}

    private static final Options DEFAULTS = new Options(null, null, 0, new byte[0], Map.of());

    final Session session;
    final Catalog catalog;
    final long handle;
    private final Options options;

    Sender(Session session) {
        this(session, DEFAULTS);
    }

    private Sender(Session session, Options options) {
        this.session = session;
        this.options = options;
        catalog = session.catalog;
        handle = session.handle;
    }

    /** A sender whose events have this timestamp. */
    public Sender at(double time) {
        return with(
                new Options(time, options.rank, options.ticket, options.userTag, options.guards));
    }

    /** A sender whose events have this rank. Higher goes first within a tag. */
    public Sender ranked(long rank) {
        return with(
                new Options(options.time, rank, options.ticket, options.userTag, options.guards));
    }

    /** A sender whose events have an outcome even on success, which carries this number. */
    public Sender ticketed(long ticket) {
        return with(
                new Options(options.time, options.rank, ticket, options.userTag, options.guards));
    }

    /** A sender whose events pass these bytes on to the receivers. */
    public Sender tagged(byte[] userTag) {
        return with(
                new Options(
                        options.time,
                        options.rank,
                        options.ticket,
                        userTag.clone(),
                        options.guards));
    }

    /** A sender whose updates and adjustments apply only if the object then has these values. */
    public Sender guarded(Map<String, ?> expected) {
        return with(
                new Options(
                        options.time,
                        options.rank,
                        options.ticket,
                        options.userTag,
                        Map.copyOf(expected)));
    }

    /** Subscribes to an object class and its subclasses, which brings their live objects. */
    public void subscribe(String className, String... attributes) {
        declare(C::treaty_subscribe, names -> names.objectClass(className), attributes);
    }

    /** Subscribes to the whole class that a record stands for. */
    public void subscribe(Class<? extends Record> record) {
        declare(C::treaty_subscribe, names -> names.classFor(record));
    }

    /** Subscribes to an interaction class and its subclasses. */
    public void subscribeInteraction(String className) {
        declare(C::treaty_subscribe, names -> names.interactionClass(className));
    }

    /** Ends a subscription to an object class. */
    public void unsubscribe(String className, String... attributes) {
        declare(C::treaty_unsubscribe, names -> names.objectClass(className), attributes);
    }

    /** Ends a subscription to an interaction class. */
    public void unsubscribeInteraction(String className) {
        declare(C::treaty_unsubscribe, names -> names.interactionClass(className));
    }

    /**
     * Subscribes to the objects that a query with a range selects, as they enter, change and leave.
     * The region is a number of our choice, and using it again moves that region.
     */
    public void subscribeRegion(long region, Query query) {
        session.call(
                frame ->
                        C.treaty_subscribe_region(
                                handle, region, query.toC(frame, catalog), options(frame, null)));
    }

    /** Ends a region. Its objects are not reported as leaving. */
    public void unsubscribeRegion(long region) {
        session.call(frame -> C.treaty_unsubscribe_region(handle, region, options(frame, null)));
    }

    /** Registers an object of a published class, with initial values of any kind. */
    public ObjectHandle register(String className, Map<String, ?> values) {
        return register(className, null, values);
    }

    /** Registers a named object. A name in use gives the outcome {@link Status#EXISTS}. */
    public ObjectHandle register(String className, String name, Map<String, ?> values) {
        long[] object = {0};
        session.call(
                frame -> {
                    Catalog.FomClass of = catalog.objectClass(className);
                    return C.treaty_register_object(
                            handle,
                            of.handle,
                            frame.text(name),
                            Encoder.values(frame, of, values),
                            values.size(),
                            options(frame, null),
                            object);
                });
        return new ObjectHandle(object[0]);
    }

    /** Registers an object of a record's class. Null components get no value. */
    public ObjectHandle register(Record values) {
        return register(null, values);
    }

    /** Registers a named object of a record's class. */
    public ObjectHandle register(String name, Record values) {
        return register(RecordType.of(values.getClass()).path, name, RecordType.toMap(values));
    }

    /** Deletes an object. It needs the privilege to delete, which starts with the registrar. */
    public void delete(ObjectHandle object) {
        session.call(frame -> C.treaty_delete_object(handle, object.value(), options(frame, null)));
    }

    /** Writes attributes that we own and publish. */
    public void update(ObjectHandle object, Map<String, ?> values) {
        session.call(
                frame -> {
                    Catalog.FomClass of = catalog.classOf(object);
                    return C.treaty_update(
                            handle,
                            object.value(),
                            Encoder.values(frame, of, values),
                            values.size(),
                            options(frame, of));
                });
    }

    /** Writes the components of a record that are not null. */
    public void update(ObjectHandle object, Record values) {
        update(object, RecordType.toMap(values));
    }

    /** Writes one attribute. */
    public void set(ObjectHandle object, String attribute, Object value) {
        session.call(
                frame -> {
                    Catalog.FomClass of = catalog.classOf(object);
                    return C.treaty_update(
                            handle,
                            object.value(),
                            Encoder.value(frame, of.slot(attribute), value),
                            1,
                            options(frame, of));
                });
    }

    /** Adds to a cumulative attribute. The outcome has its value just after. */
    public void adjust(ObjectHandle object, String attribute, Number amount) {
        session.call(
                frame -> {
                    Catalog.FomClass of = catalog.classOf(object);
                    return C.treaty_adjust(
                            handle,
                            object.value(),
                            Encoder.value(frame, of.slot(attribute), amount),
                            options(frame, of));
                });
    }

    /** Claims an exclusive attribute with its new value. There is always an outcome. */
    public void claim(ObjectHandle object, String attribute, Object value) {
        claim(List.of(new Write(object, attribute, value)));
    }

    /** Claims several exclusive attributes, all or none. */
    public void claim(List<Write> writes) {
        session.call(
                frame ->
                        C.treaty_claim(
                                handle,
                                writes(frame, writes),
                                writes.size(),
                                options(frame, null)));
    }

    /** Claims, advances to the claim's tag (one round, without lookahead), and says who won. */
    public boolean claimAndWait(List<Write> writes) {
        byte[] won = {0};
        session.await(
                frame ->
                        C.treaty_claim_and_wait(
                                handle,
                                writes(frame, writes),
                                writes.size(),
                                options(frame, null),
                                won));
        return won[0] != 0;
    }

    /** Sends an interaction of a published class. */
    public void send(String className, Map<String, ?> parameters) {
        session.call(
                frame -> {
                    Catalog.FomClass of = catalog.interactionClass(className);
                    return C.treaty_send_interaction(
                            handle,
                            of.handle,
                            Encoder.values(frame, of, parameters),
                            parameters.size(),
                            options(frame, null));
                });
    }

    /** Sends an interaction of a record's class. */
    public void send(Record interaction) {
        send(RecordType.of(interaction.getClass()).path, RecordType.toMap(interaction));
    }

    /** Asks the owners of an object's attributes to update them. */
    public void requestUpdate(ObjectHandle object, String... attributes) {
        session.call(
                frame ->
                        C.treaty_request_update(
                                handle,
                                object.value(),
                                catalog.classOf(object).handles(frame, attributes),
                                attributes.length,
                                options(frame, null)));
    }

    /** Asks the same for every object of a class. */
    public void requestUpdate(String className, String... attributes) {
        declare(C::treaty_request_class_update, names -> names.objectClass(className), attributes);
    }

    /** Applies an ownership service. To acquire an attribute we must publish it. */
    public void changeOwnership(Ownership service, ObjectHandle object, String... attributes) {
        session.call(
                frame ->
                        C.treaty_change_ownership(
                                handle,
                                service.ordinal(),
                                object.value(),
                                catalog.classOf(object).handles(frame, attributes),
                                attributes.length,
                                options(frame, null)));
    }

    /** Gives the named federate our owned attributes of an object, and the privilege to delete. */
    public void handOver(ObjectHandle object, String federate) {
        session.call(
                frame ->
                        C.treaty_hand_over(
                                handle,
                                object.value(),
                                frame.text(federate),
                                options(frame, null)));
    }

    /** Registers a synchronisation point for the named federates, or for everyone. */
    public void registerSyncPoint(String label, String... federates) {
        session.call(
                frame -> {
                    int[] handles = new int[federates.length];
                    for (int i = 0; i < handles.length; i++) {
                        handles[i] = C.treaty_find_federate(handle, frame.text(federates[i]));
                        if (handles[i] == 0) {
                            throw new TreatyException(
                                    Status.NOT_FOUND,
                                    "no federate called \"" + federates[i] + "\" has joined");
                        }
                    }
                    return C.treaty_register_sync_point(
                            handle,
                            frame.text(label),
                            frame.ints(handles),
                            handles.length,
                            options(frame, null));
                });
    }

    /** A C service that takes a class and some of its attributes. */
    interface ClassService {
        int call(long federate, int of, long attributes, long count, long options);
    }

    void declare(
            ClassService service, Function<Catalog, Catalog.FomClass> find, String... attributes) {
        session.call(
                frame -> {
                    Catalog.FomClass of = find.apply(catalog);
                    return service.call(
                            handle,
                            of.handle,
                            of.handles(frame, attributes),
                            attributes.length,
                            options(frame, null));
                });
    }

    private Sender with(Options changed) {
        return new Sender(session, changed);
    }

    private long writes(Frame frame, List<Write> writes) {
        Struct array = frame.array(Layout.WRITE, writes.size());
        int index = 0;
        for (Write write : writes) {
            Struct target = array.element(index++).set("object", write.object().value());
            Catalog.Slot slot = catalog.classOf(write.object()).slot(write.attribute());
            Encoder.fill(frame, target.inner("value", Layout.VALUE), slot, write.value());
        }
        return array.address();
    }

    /** {@code guarded} is the class whose attributes guards name, if the service takes guards. */
    private long options(Frame frame, Catalog.FomClass guarded) {
        if (options == DEFAULTS) {
            return 0;
        }
        Struct struct = frame.sized(Layout.SEND_OPTIONS).set("ticket", options.ticket);
        if (options.time != null) {
            struct.set("has_time", true).setDouble("time", 0, options.time);
        }
        if (options.rank != null) {
            struct.set("has_rank", true).set("rank", options.rank);
        }
        if (options.userTag.length > 0) {
            struct.set("user_tag", frame.bytes(options.userTag))
                    .set("user_tag_size", options.userTag.length);
        }
        if (!options.guards.isEmpty()) {
            if (guarded == null) {
                throw new TreatyException(
                        Status.ARGUMENT, "only updates and adjustments can be guarded");
            }
            struct.set("guards", Encoder.values(frame, guarded, options.guards))
                    .set("guard_count", options.guards.size());
        }
        return struct.address();
    }
}

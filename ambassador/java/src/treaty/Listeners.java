package treaty;

import com.sun.jna.Callback;
import com.sun.jna.CallbackReference;
import com.sun.jna.Pointer;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;

/** Passes the library's events to listeners, and holds what they throw until Java has control. */
final class Listeners {
    /** C's {@code treaty_callback}. */
    interface Upcall extends Callback {
        void invoke(long federate, long event, long context);
    }

    private static final Event.Type[] TYPES = Event.Type.values();
    private static final int MAX_SUPPRESSED = 8;

    private final long federate;
    private final Catalog catalog;
    private final Map<Event.Type, List<Consumer<Event>>> listeners =
            new EnumMap<>(Event.Type.class);

    /** The function pointer lasts only while this is reachable. */
    private final Upcall upcall = (federate, event, context) -> deliver(event);

    private Throwable failure;

    Listeners(long federate, Catalog catalog) {
        this.federate = federate;
        this.catalog = catalog;
    }

    /** Replaces the list, since a listener may be running from it. */
    int change(Frame frame, Event.Type type, Consumer<List<Consumer<Event>>> change) {
        List<Consumer<Event>> changed = new ArrayList<>(listeners.getOrDefault(type, List.of()));
        change.accept(changed);
        listeners.compute(type, (key, old) -> changed.isEmpty() ? null : changed);

        // A call into Java is dear, so the library makes only those that somebody may want.
        Struct callbacks = frame.sized(Layout.CALLBACKS);
        long function = Pointer.nativeValue(CallbackReference.getFunctionPointer(upcall));
        for (Event.Type wanted : listeners.keySet()) {
            String name = wanted.name().toLowerCase(Locale.ROOT);
            callbacks.set(Layout.CALLBACKS.fields.containsKey(name) ? name : "other", function);
        }
        return C.treaty_set_callbacks(federate, callbacks.address());
    }

    boolean haveFailed() {
        return failure != null;
    }

    /** Throws what the listeners have thrown since the last time. */
    void rethrow() {
        Throwable thrown = failure;
        failure = null;
        if (thrown != null) {
            Listeners.<RuntimeException>raise(thrown);
        }
    }

    /** Other languages on the JVM throw checked exceptions from listeners too. */
    @SuppressWarnings("unchecked")
    private static <T extends Throwable> void raise(Throwable thrown) throws T {
        throw (T) thrown;
    }

    private void deliver(long address) {
        try {
            Struct raw = Struct.copy(Layout.EVENT, address);
            int index = raw.getInt("kind") - 1;
            List<Consumer<Event>> chosen =
                    index < TYPES.length ? listeners.get(TYPES[index]) : null;
            if (chosen != null) {
                Event event = event(TYPES[index], raw);
                chosen.forEach(listener -> tell(listener, event));
            }
        } catch (Throwable thrown) {
            hold(thrown);
        }
    }

    private void tell(Consumer<Event> listener, Event event) {
        try {
            listener.accept(event);
        } catch (Throwable thrown) {
            hold(thrown);
        }
    }

    /** The wait is ended, as it might otherwise last for good. */
    private void hold(Throwable thrown) {
        if (failure == null) {
            failure = thrown;
            C.treaty_interrupt(federate);
        } else if (thrown != failure && failure.getSuppressed().length < MAX_SUPPRESSED) {
            failure.addSuppressed(thrown);
        }
    }

    private Event event(Event.Type type, Struct raw) {
        Catalog.FomClass of = catalog.fomClass(raw.getInt("object_class"));
        return new Event(
                type,
                Status.of(raw.getInt("status")),
                raw.getDouble("time"),
                raw.getWord("round"),
                raw.getBool("timestamped"),
                catalog.federateName(raw.getInt("sender")),
                raw.getWord("rank"),
                ObjectHandle.orNull(raw.getWord("object")),
                of == null ? null : of.name,
                type == Event.Type.REFLECT ? "" : raw.getText("name"),
                Decoder.values(catalog, raw.getWord("values"), raw.getWord("value_count")),
                C.bytes(raw.getWord("user_tag"), raw.getWord("user_tag_size")),
                raw.getWord("ticket"),
                raw.getWord("region"));
    }
}

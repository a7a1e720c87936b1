package treaty;

import com.sun.jna.Callback;
import com.sun.jna.CallbackReference;
import com.sun.jna.Pointer;

import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/** An RTI inside this process, whose federates can be threads. By default it opens no port. */
public final class Rti implements AutoCloseable {
    /** The log function in C's options. */
    interface Log extends Callback {
        void invoke(long context, long line);
    }

    /** A running RTI may log even if the program has dropped it, so its function must last. */
    private static final Map<Rti, Log> LOGS = new ConcurrentHashMap<>();

    private final long handle;
    private final String endpoint;
    private final AtomicBoolean stopped = new AtomicBoolean();

    private Rti(long handle) {
        this.handle = handle;
        endpoint = C.text(C.treaty_rti_endpoint(handle));
    }

    /** Starts an RTI with the default options. */
    public static Rti start() {
        return builder().start();
    }

    /** Starts to describe an RTI. */
    public static Builder builder() {
        return new Builder();
    }

    /** Where federates reach it. */
    public String endpoint() {
        return endpoint;
    }

    /** Stops it. The federates that remain are told that it has shut down. */
    @Override
    public void close() {
        if (!stopped.getAndSet(true)) {
            int status = C.treaty_rti_stop(handle);
            LOGS.remove(this);
            C.check(status);
        }
    }

    /** The options of {@code treaty rti}. */
    public static final class Builder {
        private final Map<String, Object> fields = new HashMap<>();
        private Policies policies = Policies.DEFAULT;
        private Log log;

        private Builder() {}

        /** For federations whose creator does not choose. */
        public Builder policies(Policies chosen) {
            policies = Objects.requireNonNull(chosen);
            return this;
        }

        /** Takes each line of the log, on one of the RTI's threads. It must not call Treaty. */
        public Builder log(Consumer<String> lines) {
            Objects.requireNonNull(lines);
            log = (context, line) -> lines.accept(C.text(line));
            return this;
        }

        /** Where other processes reach it, such as "tcp://127.0.0.1:0" for a free port. */
        public Builder listen(String endpoint) {
            return set("listen", endpoint);
        }

        /** What {@code treaty keygen} made; by default TREATY_KEYS, or else none. */
        public Builder keys(Path keys) {
            return set("keys", keys.toString());
        }

        /** Allows listening beyond loopback without keys. */
        public Builder insecure(boolean insecure) {
            return set("insecure", insecure);
        }

        /** What it accepts: "auto", "shm" or "zmq". */
        public Builder transport(String name) {
            return set("transport", name);
        }

        /** The depth of the CLP tree in this process; 0, which is one CLP. */
        public Builder treeDepth(int depth) {
            return set("tree_depth", Settings.count("treeDepth", depth));
        }

        /** Federations wait until so many {@code treaty clp} processes have joined. */
        public Builder clps(int count) {
            return set("clps", Settings.count("clps", count));
        }

        /** An earlier run's profile, for the "learned" placement. */
        public Builder profile(Path file) {
            return set("profile", file.toString());
        }

        /** The silence after which a federate is lost; 30 seconds, and never if negative. */
        public Builder livenessTimeout(Duration timeout) {
            return set("liveness_timeout", Settings.seconds(timeout));
        }

        /** When the log says who holds time up; after 10 seconds, and never if negative. */
        public Builder stallAfter(Duration wait) {
            return set("stall_seconds", Settings.seconds(wait));
        }

        /** Bytes in one value. */
        public Builder valueLimit(long limit) {
            return set("value_limit", Settings.count("valueLimit", limit));
        }

        /** Bytes in one name, label or pattern. */
        public Builder nameLimit(long limit) {
            return set("name_limit", Settings.count("nameLimit", limit));
        }

        /** Bytes of one federate's events that are not yet committed. */
        public Builder pendingLimit(long limit) {
            return set("pending_limit", Settings.count("pendingLimit", limit));
        }

        /** Bytes that one federate has been sent and has not taken. */
        public Builder backlogLimit(long limit) {
            return set("backlog_limit", Settings.count("backlogLimit", limit));
        }

        /** Bytes of old write periods in one CLP. */
        public Builder historyLimit(long limit) {
            return set("history_limit", Settings.count("historyLimit", limit));
        }

        /** Bytes of all requests to create or join that are under way. */
        public Builder requestLimit(long limit) {
            return set("request_limit", Settings.count("requestLimit", limit));
        }

        /** Federates in one federation at once. */
        public Builder federateLimit(long limit) {
            return set("federate_limit", Settings.count("federateLimit", limit));
        }

        /** Starts the RTI on a thread of its own. Federates can join at once. */
        public Rti start() {
            try (Frame frame = new Frame()) {
                Struct options = policies.fill(frame, frame.sized(Layout.RTI_OPTIONS, fields));
                options.set("log", Pointer.nativeValue(CallbackReference.getFunctionPointer(log)));
                long[] handle = {0};
                C.check(C.treaty_rti_start(handle, options.address()));
                Rti rti = new Rti(handle[0]);
                if (log != null) {
                    LOGS.put(rti, log);
                }
                return rti;
            }
        }

        private Builder set(String field, Object value) {
            fields.put(field, value);
            return this;
        }
    }
}

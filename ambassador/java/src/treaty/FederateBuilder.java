package treaty;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * The options of a join. One that is not set takes the environment variable named beside it, which
 * {@code treaty run} sets, and then the default.
 */
public final class FederateBuilder {
    private final Map<String, Object> fields = new HashMap<>();
    private final List<FomModule> modules = new ArrayList<>();
    private Policies policies = Policies.DEFAULT;

    FederateBuilder() {}

    /** Brings a FOM module. It may be called many times. */
    public FederateBuilder module(FomModule module) {
        modules.add(Objects.requireNonNull(module));
        return this;
    }

    /** Used if this federate ends up creating the federation. */
    public FederateBuilder policies(Policies chosen) {
        policies = Objects.requireNonNull(chosen);
        return this;
    }

    /** TREATY_RTI; the well-known port on loopback. */
    public FederateBuilder rti(String endpoint) {
        return set("rti", endpoint);
    }

    /** An RTI in this process. */
    public FederateBuilder rti(Rti rti) {
        return set("rti", rti.endpoint());
    }

    /** TREATY_FEDERATION; "treaty". */
    public FederateBuilder federation(String name) {
        return set("federation", name);
    }

    /** TREATY_NAME; "java". */
    public FederateBuilder name(String name) {
        return set("name", name);
    }

    /** TREATY_FOUNDERS; 1. So many federates merge their modules and start together. */
    public FederateBuilder founders(int count) {
        return set("founders", Settings.count("founders", count));
    }

    /** TREATY_RANK; 0. */
    public FederateBuilder rank(long rank) {
        return set("rank", rank);
    }

    /** How far ahead of our time our events are at least; 0. */
    public FederateBuilder lookahead(double lookahead) {
        return set("lookahead", lookahead);
    }

    /** TREATY_LEAF; the CLP to attach to, else one is assigned. */
    public FederateBuilder leaf(String name) {
        return set("leaf", name);
    }

    /** TREATY_TRANSPORT; "auto", "shm" or "zmq". */
    public FederateBuilder transport(String name) {
        return set("transport", name);
    }

    /** TREATY_KEYS; what {@code treaty keygen} made. */
    public FederateBuilder keys(Path keys) {
        return set("keys", keys.toString());
    }

    /** TREATY_JOIN_TIMEOUT; 60 seconds. */
    public FederateBuilder joinTimeout(Duration timeout) {
        return set("join_timeout", Settings.seconds(timeout));
    }

    /** TREATY_TIMEOUT; none. It limits each later wait. */
    public FederateBuilder timeout(Duration timeout) {
        return set("timeout", Settings.seconds(timeout));
    }

    /** The plain HLA join: no bootstrap, and the federation must exist. */
    public FederateBuilder existing(boolean existing) {
        return set("existing", existing);
    }

    /** Whether our events have timestamps; true. */
    public FederateBuilder regulating(boolean regulating) {
        return set("not_regulating", !regulating);
    }

    /** Whether we get events in the order of their timestamps; true. */
    public FederateBuilder constrained(boolean constrained) {
        return set("not_constrained", !constrained);
    }

    /** Also tells listeners of our own registrations, updates, deletions and interactions. */
    public FederateBuilder hearSelf(boolean hearSelf) {
        return set("hear_self", hearSelf);
    }

    /** Only subscribes and queries, unseen by an existing federation. */
    public FederateBuilder observer(boolean observer) {
        return set("observer", observer);
    }

    /** Joins, and returns once all founders have. Only the join timeout ends this wait early. */
    public Federate join() {
        try (Frame frame = new Frame()) {
            Struct options =
                    frame.sized(Layout.JOIN_OPTIONS, fields).set("policies", policies.toC(frame));
            FomModule.fill(frame, options, modules);
            long[] federate = {0};
            C.check(C.treaty_join(federate, options.address()));
            return new Federate(federate[0]);
        }
    }

    /**
     * Joins, runs a model and resigns. If the model throws, the federate is abandoned instead, so
     * that the others learn that it failed and why. A try-with-resources cannot tell them that.
     */
    public void run(Consumer<Federate> model) {
        try (Federate federate = join()) {
            try {
                model.accept(federate);
            } catch (Throwable failure) {
                federate.abandon(failure.toString());
                throw failure;
            }
        }
    }

    private FederateBuilder set(String field, Object value) {
        fields.put(field, value);
        return this;
    }
}

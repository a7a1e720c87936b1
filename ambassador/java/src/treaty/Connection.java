package treaty;

import com.sun.jna.Pointer;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.ToIntFunction;

/** A connection to an RTI, for managing federations without joining one. */
public final class Connection implements AutoCloseable {
    private long handle;

    private Connection(long handle) {
        this.handle = handle;
    }

    /** Connects to an endpoint, or with null to the one that a federate would use. */
    public static Connection open(String rti) {
        return open(rti, null, null, null);
    }

    /** The options are those of {@link FederateBuilder}, and null asks for the default. */
    public static Connection open(String rti, String transport, Path keys, Duration timeout) {
        try (Frame frame = new Frame()) {
            Struct options =
                    frame.sized(Layout.CONNECT_OPTIONS)
                            .set("rti", frame.text(rti))
                            .set("transport", frame.text(transport))
                            .set("keys", keys == null ? 0 : frame.text(keys.toString()))
                            .setDouble(
                                    "timeout", 0, timeout == null ? 0 : Settings.seconds(timeout));
            long[] connection = {0};
            C.check(C.treaty_connect(connection, options.address()));
            return new Connection(connection[0]);
        }
    }

    /** Creates a federation that lasts until it is destroyed. Its founders start together. */
    public void createFederation(
            String name, int founders, Policies policies, FomModule... modules) {
        call(
                frame -> {
                    Struct options =
                            frame.sized(Layout.CREATE_OPTIONS)
                                    .set("founders", Settings.count("founders", founders))
                                    .set("policies", policies.toC(frame));
                    FomModule.fill(frame, options, List.of(modules));
                    return C.treaty_create_federation(handle, frame.text(name), options.address());
                });
    }

    /** Destroys a federation whose federates have left. */
    public void destroyFederation(String name) {
        call(frame -> C.treaty_destroy_federation(handle, frame.text(name)));
    }

    /** The sorted names of the federations. */
    public List<String> federations() {
        long[] names = {0};
        call(frame -> C.treaty_list_federations(handle, names));
        return takeNames(names[0]);
    }

    /** The sorted names of a federation's federates. */
    public List<String> federates(String federation) {
        long[] names = {0};
        call(frame -> C.treaty_list_federates(handle, frame.text(federation), names));
        return takeNames(names[0]);
    }

    @Override
    public synchronized void close() {
        if (handle != 0) {
            C.treaty_disconnect(handle);
            handle = 0;
        }
    }

    private synchronized void call(ToIntFunction<Frame> call) {
        if (handle == 0) {
            throw new TreatyException(Status.STATE, "the connection is closed");
        }
        try (Frame frame = new Frame()) {
            C.check(call.applyAsInt(frame));
        }
    }

    private static List<String> takeNames(long address) {
        try {
            return List.of(new Pointer(address).getStringArray(0, StandardCharsets.UTF_8.name()));
        } finally {
            C.treaty_free(address);
        }
    }
}

package treaty;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.function.Executable;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;

/** Gives each test an RTI of its own, and a small world. */
abstract class Fixture {
    record Walker(Point2 position, Double speed) {}

    record Tile(
            @Member(kind = Kind.EXCLUSIVE) String holder,
            @Member(kind = Kind.CUMULATIVE, min = "0") long depth) {}

    @Interaction
    record Ping(long count) {}

    @Interaction(receiveOrder = true)
    record Shout(String text) {}

    static final Path SOURCE = Path.of(System.getProperty("treaty.source"));
    static final FomModule WORLD = FomModule.of(Walker.class, Tile.class, Ping.class, Shout.class);

    final Rti rti = Rti.builder().treeDepth(1).start();
    final ExecutorService threads = Executors.newCachedThreadPool();

    @AfterEach
    void stop() {
        threads.shutdownNow();
        rti.close();
    }

    FederateBuilder named(String name) {
        return Federate.builder().rti(rti).name(name).module(WORLD).timeout(Duration.ofSeconds(60));
    }

    /** Starts one of two founders on a thread. */
    Future<?> found(String name, Consumer<Federate> model) {
        return threads.submit(() -> named(name).founders(2).run(model));
    }

    /** Runs the founders "a" and "b" to their ends. */
    void together(Consumer<Federate> a, Consumer<Federate> b) throws Exception {
        Future<?> first = found("a", a);
        Future<?> second = found("b", b);
        try {
            first.get();
        } catch (Exception failure) {
            try {
                second.get();
            } catch (Exception other) {
                failure.addSuppressed(other);
            }
            throw failure;
        }
        second.get();
    }

    static List<Event> collect(Federate federate, Event.Type... types) {
        List<Event> events = new ArrayList<>();
        for (Event.Type type : types) {
            federate.on(type, events::add);
        }
        return events;
    }

    static void assertFails(Status status, String words, Executable call) {
        TreatyException failure = assertThrows(TreatyException.class, call);
        assertEquals(status, failure.status(), failure.getMessage());
        assertTrue(failure.getMessage().contains(words), failure.getMessage());
    }

    /** Runs a program that must succeed, and returns all that it printed. */
    static String run(String... command) throws IOException, InterruptedException {
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes());
        assertEquals(0, process.waitFor(), output);
        return output;
    }
}

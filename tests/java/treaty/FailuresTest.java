package treaty;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

import treaty.Event.Type;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Exceptions, interrupts and misuse reach the caller, and leave the federate usable. */
final class FailuresTest extends Fixture {
    private final RuntimeException fault = new IllegalStateException("the model broke");

    private void fail(Event event) {
        throw fault;
    }

    /** Runs "a" while "b" holds time at 0, until "a" runs the release that it is given. */
    private void heldUp(Consumer<Federate> setUpB, BiConsumer<Federate, Runnable> a)
            throws Exception {
        CompletableFuture<Void> released = new CompletableFuture<>();
        together(
                federate -> {
                    try {
                        a.accept(federate, () -> released.complete(null));
                    } finally {
                        released.complete(null);
                    }
                },
                b -> {
                    setUpB.accept(b);
                    released.join();
                });
    }

    @Test
    void aListenersExceptionReachesTheCallerAndNoEventIsLost() {
        named("a")
                .hearSelf(true)
                .run(
                        a -> {
                            Consumer<Event> broken = this::fail;
                            a.on(Type.INTERACTION, broken);
                            List<Long> heard = new ArrayList<>();
                            a.on(Type.INTERACTION, ping -> heard.add(a.count(Query.of("Tile"))));
                            a.publish(Ping.class);
                            a.publish(Tile.class);
                            a.subscribe(Ping.class);
                            ObjectHandle tile = a.register(new Tile("", 0));
                            a.send(new Ping(1));
                            a.send(new Ping(2));
                            assertSame(
                                    fault,
                                    assertThrows(RuntimeException.class, () -> a.advanceTo(1)));
                            assertEquals(List.of(1L, 1L), heard);
                            assertEquals(1, a.time());

                            a.off(Type.INTERACTION, broken);
                            a.send(new Ping(3));
                            assertTrue(a.claimAndWait(List.of(new Write(tile, "holder", "a"))));
                            assertEquals(
                                    List.of(1L, 1, 3),
                                    List.of(a.round(), a.outcomes().size(), heard.size()));
                        });
    }

    @Test
    void aListenersExceptionEndsAWaitThatWouldNotEnd() throws Exception {
        heldUp(
                b -> {
                    b.publish(Shout.class);
                    b.advanceTo(0);
                    b.send(new Shout("hey"));
                    b.evoke(Duration.ZERO);
                },
                (a, release) -> {
                    a.subscribe(Shout.class);
                    a.on(Type.INTERACTION, this::fail);
                    assertSame(fault, assertThrows(RuntimeException.class, () -> a.advanceTo(1)));
                    assertTrue(a.isAdvancing());
                    release.run();
                    a.advanceTo(1);
                    assertEquals(1, a.time());
                });
    }

    @Test
    void interruptingTheThreadEndsAWait() throws Exception {
        heldUp(
                b -> {},
                (a, release) -> {
                    Thread waiter = Thread.currentThread();
                    CompletableFuture<TreatyException> refusal =
                            CompletableFuture.supplyAsync(
                                    () -> {
                                        try {
                                            while (true) {
                                                Thread.yield();
                                                a.time();
                                            }
                                        } catch (TreatyException e) {
                                            waiter.interrupt();
                                            return e;
                                        }
                                    },
                                    threads);
                    Status status;
                    do {
                        status = assertThrows(TreatyException.class, () -> a.advanceTo(1)).status();
                    } while (status == Status.STATE);
                    assertEquals(Status.INTERRUPTED, status);
                    assertTrue(Thread.interrupted());
                    assertTrue(refusal.join().getMessage().contains("another thread"));
                    release.run();
                    a.advanceTo(1);
                });
    }

    @Test
    void anInterruptEndsNoLaterWait() {
        named("a")
                .run(
                        a -> {
                            a.on(Type.GRANT, grant -> Thread.currentThread().interrupt());
                            for (int time = 1; time <= 50; time++) {
                                a.advanceTo(time);
                                assertTrue(Thread.interrupted());
                            }
                        });
    }

    @Test
    void aTimeoutLeavesTheRequestStanding() throws Exception {
        heldUp(
                b -> {},
                (a, release) -> {
                    a.setTimeout(Duration.ofMillis(20));
                    assertFails(Status.TIMEOUT, "", () -> a.advanceTo(1));
                    a.setTimeout(ChronoUnit.FOREVER.getDuration());
                    release.run();
                    assertTrue(a.waitForGrant());
                    assertEquals(1, a.time());
                });
    }

    @Test
    void aModelThatThrowsStopsTheOthersWithItsReason() throws Exception {
        Future<?> a = found("a", federate -> fail(null));
        assertFails(
                Status.STOPPED,
                "the model broke",
                () -> named("b").founders(2).run(b -> b.advanceTo(1)));
        assertSame(fault, assertThrows(ExecutionException.class, a::get).getCause());
    }

    @Test
    void aListenerMayReadButNotAdvanceOrResign() {
        named("a")
                .run(
                        a -> {
                            List<Long> counts = new ArrayList<>();
                            a.on(
                                    Type.GRANT,
                                    grant -> {
                                        assertFails(Status.STATE, "listener", a::close);
                                        assertFails(Status.STATE, "", () -> a.advanceTo(2));
                                        counts.add(a.count(Query.of("Walker")));
                                    });
                            a.advanceTo(1);
                            assertEquals(List.of(0L), counts);
                        });
    }

    @Test
    void whatIsClosedRefusesUse() {
        Federate federate = named("a").join();
        Sender sender = federate.ranked(1);
        federate.close();
        federate.close();
        assertFails(Status.STATE, "left", federate::time);
        assertFails(Status.STATE, "left", () -> sender.send(new Ping(1)));
        Connection connection = Connection.open(rti.endpoint());
        connection.close();
        assertFails(Status.STATE, "closed", connection::federations);
    }

    @Test
    void aFederateOutlivesItsRti() {
        Federate federate = named("a").join();
        rti.close();
        assertFails(Status.CONNECTION, "", () -> federate.advanceTo(1));
        federate.abandon("no RTI");
    }

    @Test
    void badArgumentsAreNamed() {
        assertFails(Status.ARGUMENT, "founders is -1", () -> named("a").founders(-1));
        assertFails(
                Status.ARGUMENT,
                "sideways",
                () -> Rti.builder().policies(new Policies(null, "sideways", null)).start());
        named("a")
                .run(
                        a -> {
                            assertFails(Status.NOT_FOUND, "Walker", () -> a.publish("Waker"));
                            assertFails(
                                    Status.NOT_FOUND,
                                    "not from this federation",
                                    () -> a.set(new ObjectHandle(0), "speed", 1));
                            assertFails(Status.ARGUMENT, "", () -> a.advanceTo(Double.NaN));
                            assertFalse(a.isAdvancing());
                        });
    }
}

package treaty;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

import sim.engine.SimState;

import treaty.mason.FederatedSchedule;

import java.io.NotSerializableException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;

/** A real MASON schedule keeps the federation's time. */
final class MasonTest extends Fixture {
    private final List<String> trace = new ArrayList<>();
    private final SimState model = new SimState(1);
    private FederatedSchedule schedule;

    private void adopt(Federate federate) {
        schedule = new FederatedSchedule(federate);
        model.schedule = schedule;
        model.start();
    }

    private void note(String what) {
        trace.add(what + " " + schedule.getTime());
    }

    private static void ping(Federate federate, double... times) {
        federate.publish(Ping.class);
        for (double time : times) {
            federate.at(time).send(new Ping(0));
        }
    }

    @Test
    void remoteAndLocalEventsRunInOneOrderOfTime() throws Exception {
        together(
                a -> {
                    adopt(a);
                    a.subscribe(Ping.class);
                    schedule.on(
                            Event.Type.INTERACTION,
                            ping -> {
                                note("remote");
                                schedule.scheduleOnceIn(0.25, state -> note("reaction"));
                            });
                    schedule.scheduleRepeating(state -> note("local"), 2);
                    schedule.atEndOfTick(tick -> trace.add("end " + tick));
                    schedule.runUntil(model, 4);
                    assertEquals(4, a.time());
                },
                b -> {
                    ping(b, 0.5, 3);
                    b.advanceTo(1);
                    ping(b, 1);
                });
        assertEquals(
                List.of(
                        "remote 0.5",
                        "end 0.5",
                        "reaction 0.75",
                        "end 0.75",
                        "local 1.0",
                        "remote 1.0",
                        "end 1.0",
                        "reaction 1.25",
                        "end 1.25",
                        "remote 3.0",
                        "local 3.0",
                        "end 3.0",
                        "reaction 3.25",
                        "end 3.25"),
                trace);
    }

    @Test
    void anEmptyScheduleWaitsUntilTheFederationIsIdle() throws Exception {
        together(
                a -> {
                    adopt(a);
                    a.subscribe(Ping.class);
                    schedule.on(
                            Event.Type.INTERACTION,
                            ping -> schedule.scheduleOnce(state -> note("woken")));
                    schedule.atEndOfTick(tick -> trace.add("end " + tick));
                    assertTrue(schedule.step(model));
                    assertFalse(schedule.step(model));
                },
                b -> {
                    ping(b, 5);
                    assertFalse(
                            b.advance(Advance.NEXT_MESSAGE_AVAILABLE, Double.POSITIVE_INFINITY));
                });
        assertEquals(List.of("end 5.0", "woken 6.0", "end 6.0"), trace);
    }

    @Test
    void claimsAreSettledWithinTheTick() {
        named("a")
                .run(
                        a -> {
                            adopt(a);
                            a.publish(Tile.class);
                            ObjectHandle tile = a.register(new Tile("", 0));
                            schedule.on(
                                    Event.Type.OUTCOME,
                                    outcome -> note(outcome.ticket() + " " + outcome.status()));
                            schedule.scheduleOnce(
                                    1,
                                    0,
                                    state -> a.ranked(1).ticketed(1).claim(tile, "holder", "one"));
                            schedule.scheduleOnce(
                                    1,
                                    0,
                                    state -> a.ranked(2).ticketed(2).claim(tile, "holder", "two"));
                            schedule.scheduleOnce(1, 1, state -> schedule.nextRound());
                            schedule.scheduleOnce(
                                    1, 2, state -> note("held by " + a.read(tile, "holder")));
                            schedule.step(model);
                        });
        assertEquals(List.of("2 OK 1.0", "1 LOST_CLAIM 1.0", "held by two 1.0"), trace);
    }

    @Test
    void aKilledModelWaitsForNobody() {
        named("a")
                .run(
                        a -> {
                            adopt(a);
                            schedule.scheduleRepeating(state -> note("step"));
                            schedule.scheduleOnce(1, 1, SimState::kill);
                            schedule.runUntil(model, 100);
                            assertFalse(schedule.step(model));
                            assertEquals(1, a.time());
                        });
        assertEquals(List.of("step 0.0", "step 1.0"), trace);
    }

    @Test
    void aLateJoinerStartsAtThePresent() {
        named("a")
                .run(
                        a -> {
                            a.advanceTo(10);
                            adopt(a);
                            schedule.scheduleOnce(state -> note("first"));
                            schedule.step(model);
                        });
        assertEquals(List.of("first 11.0"), trace);
    }

    @Test
    void whatCannotWorkIsRefused() {
        named("a")
                .run(
                        a -> {
                            adopt(a);
                            assertThrows(
                                    NotSerializableException.class,
                                    () -> model.writeToCheckpoint(OutputStream.nullOutputStream()));
                            schedule.scheduleOnce(1, state -> note("too late"));
                            a.advanceTo(2);
                            assertThrows(IllegalStateException.class, () -> schedule.step(model));
                        });
        assertEquals(List.of(), trace);
    }
}

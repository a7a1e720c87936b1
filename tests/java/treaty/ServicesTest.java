package treaty;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

import treaty.Event.Type;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** Each service reaches the RTI with its arguments, and its answer comes back. */
final class ServicesTest extends Fixture {
    private static List<Type> types(List<Event> events) {
        return events.stream().map(Event::type).toList();
    }

    private static List<ObjectHandle> objects(List<Row> rows) {
        return rows.stream().map(Row::object).toList();
    }

    private static List<ObjectHandle> walkersOnALine(Federate federate, int count) {
        federate.publish(Walker.class);
        List<ObjectHandle> walkers = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            walkers.add(federate.register("w" + i, new Walker(new Point2(i, -i), 10.0 * i)));
        }
        federate.advanceTo(1);
        return walkers;
    }

    @Test
    void anObjectsLifeIsHeard() throws Exception {
        together(
                a -> {
                    a.publish("Walker");
                    ObjectHandle walker = a.register("Walker", "ann", Map.of("speed", 1));
                    a.at(2).ranked(-7).tagged(new byte[] {1, 0, 2}).set(walker, "speed", 2.5);
                    a.at(3).delete(walker);
                    a.advanceTo(5);
                },
                b -> {
                    List<Event> heard = collect(b, Type.DISCOVER, Type.REFLECT, Type.REMOVE);
                    b.subscribe("Walker", "speed");
                    b.advanceTo(5);
                    assertEquals(List.of("a", "b"), b.federates());
                    assertEquals("b", b.name());
                    assertEquals(List.of(Type.DISCOVER, Type.REFLECT, Type.REMOVE), types(heard));
                    assertEquals("ann", heard.get(0).name());
                    assertEquals(1, heard.get(0).round());
                    Event update = heard.get(1);
                    assertEquals(
                            List.of(2.0, true, "a", -7L, "Walker", 2.5),
                            List.of(
                                    update.time(),
                                    update.timestamped(),
                                    update.sender(),
                                    update.rank(),
                                    update.className(),
                                    update.values().getDouble("speed")));
                    assertArrayEquals(new byte[] {1, 0, 2}, update.userTag());
                    assertEquals(heard.get(0).object(), update.object());
                });
    }

    @Test
    void listenersAnswerEachOtherAtOneTimeUntilAllIsIdle() throws Exception {
        List<Long> counts = new CopyOnWriteArrayList<>();
        Consumer<Federate> player =
                federate -> {
                    federate.publish(Ping.class);
                    federate.subscribe(Ping.class);
                    federate.on(
                            Type.INTERACTION,
                            ping -> {
                                long count = ping.values().as(Ping.class).count();
                                counts.add(count);
                                if (count < 5) {
                                    federate.send(new Ping(count + 1));
                                }
                            });
                    if (federate.name().equals("a")) {
                        federate.at(7).send(new Ping(1));
                    }
                    while (federate.advance(
                            Advance.NEXT_MESSAGE_AVAILABLE, Double.POSITIVE_INFINITY)) {
                        assertEquals(7, federate.time());
                    }
                };
        together(player, player);
        assertEquals(List.of(1L, 2L, 3L, 4L, 5L), counts);
    }

    @Test
    void claimsAndAdjustmentsGoByRank() {
        named("a")
                .run(
                        a -> {
                            a.publish(Tile.class);
                            ObjectHandle tile = a.register(new Tile("", 1));
                            a.advanceTo(1);
                            for (int rank = 1; rank <= 2; rank++) {
                                a.ranked(rank).ticketed(rank).claim(tile, "holder", "rank " + rank);
                                a.ranked(rank).ticketed(10 + rank).adjust(tile, "depth", -1);
                            }
                            a.advanceTo(1);
                            assertEquals(
                                    List.of(
                                            new Outcome(2, Status.OK, tile, null),
                                            new Outcome(12, Status.OK, tile, 0L),
                                            new Outcome(1, Status.LOST_CLAIM, tile, null),
                                            new Outcome(11, Status.OUT_OF_BOUNDS, tile, 0L)),
                                    a.outcomes());
                            List<Write> mine = List.of(new Write(tile, "holder", "late"));
                            assertFalse(a.claimAndWait(mine));
                            assertEquals("rank 2", a.read(tile, "holder"));
                            assertEquals(Optional.empty(), a.ownerOf(tile, "holder"));
                            a.advanceTo(2);
                            assertTrue(a.claimAndWait(mine));
                        });
    }

    @Test
    void aGuardIsTestedAtTheUpdatesTurn() {
        named("a")
                .run(
                        a -> {
                            ObjectHandle walker = walkersOnALine(a, 1).get(0);
                            Sender atRest = a.guarded(Map.of("speed", 0.0));
                            atRest.set(walker, "speed", 1);
                            atRest.update(walker, new Walker(null, 2.0));
                            assertFails(Status.ARGUMENT, "guarded", () -> atRest.delete(walker));
                            a.advanceTo(2);
                            assertEquals(Status.GUARD_FAILED, a.outcomes().get(0).status());
                            assertEquals(1.0, a.read(walker, "speed"));
                        });
    }

    @Test
    void queries() {
        named("a")
                .run(
                        a -> {
                            List<ObjectHandle> all = walkersOnALine(a, 2000);
                            Query box =
                                    Query.of(Walker.class)
                                            .within(
                                                    "position",
                                                    new Point2(2, -4),
                                                    new Point2(9, 0));
                            assertEquals(all.subList(2, 5), objects(a.query(box)));
                            assertEquals(
                                    all.subList(3, 5),
                                    objects(
                                            a.query(
                                                    box.within(
                                                            "speed",
                                                            30,
                                                            Double.POSITIVE_INFINITY))));
                            List<List<Row>> answers =
                                    a.queryAll(
                                            List.of(
                                                    box.select("speed"),
                                                    Query.of("Walker").named("w199?")));
                            assertEquals(
                                    Map.of("speed", 20.0), answers.get(0).get(0).values().toMap());
                            assertEquals(all.subList(1990, 2000), objects(answers.get(1)));
                            assertEquals(
                                    new Aggregate(3, -9, -4, -2, -3),
                                    a.aggregate(box, "position", 1));
                            assertEquals(Optional.of(all.get(7)), a.find("w7"));
                            assertEquals(Optional.empty(), a.find("nobody"));
                            assertEquals("w7", a.nameOf(all.get(7)));
                            assertFails(
                                    Status.ARGUMENT,
                                    "it has 2",
                                    () -> a.query(box.within("position", 0, 1)));

                            a.delete(all.get(0));
                            a.advanceTo(2);
                            assertEquals(1999, a.count(Query.of("Walker")));
                            assertEquals(all.subList(1, 2000), objects(a.readAll(all, "speed")));
                            assertFails(Status.NOT_FOUND, "", () -> a.read(all.get(0), "speed"));
                        });
    }

    @Test
    void regions() {
        named("a")
                .run(
                        a -> {
                            ObjectHandle walker = walkersOnALine(a, 1).get(0);
                            List<Event> heard = collect(a, Type.ENTER, Type.LEAVE);
                            a.subscribeRegion(
                                    9, Query.of("Walker").within("speed", 5, 6).select("speed"));
                            a.at(2).set(walker, "speed", 5);
                            a.at(3).set(walker, "speed", 7);
                            a.at(4).unsubscribeRegion(9);
                            a.at(5).set(walker, "speed", 5);
                            a.advanceTo(6);
                            assertEquals(List.of(Type.ENTER, Type.LEAVE), types(heard));
                            assertEquals(9, heard.get(0).region());
                            assertEquals(5, heard.get(0).values().getDouble("speed"));
                        });
    }

    @Test
    void ownershipMoves() throws Exception {
        together(
                a -> {
                    ObjectHandle walker = walkersOnALine(a, 1).get(0);
                    a.on(
                            Type.PROVIDE,
                            asked -> a.set(walker, asked.values().names().iterator().next(), 4));
                    a.on(
                            Type.RELEASE_REQUESTED,
                            asked ->
                                    a.changeOwnership(Ownership.DIVEST_IF_WANTED, walker, "speed"));
                    a.advanceTo(2);
                    a.advanceTo(3);
                    assertFalse(a.owns(walker, "speed"));
                    a.handOver(walker, "b");
                    a.advanceTo(4);
                },
                b -> {
                    List<Event> acquired = collect(b, Type.ACQUIRED);
                    b.publish(Walker.class);
                    b.advanceTo(1);
                    ObjectHandle walker = b.find("w0").orElseThrow();
                    b.requestUpdate(walker, "speed");
                    b.changeOwnership(Ownership.ACQUIRE, walker, "speed");
                    b.advanceTo(3);
                    assertEquals(Map.of("speed", 4.0), acquired.get(0).values().toMap());
                    assertEquals(Optional.of("a"), b.ownerOf(walker, "position"));
                    b.advanceTo(4);
                    assertEquals(
                            Set.of("position", Ownership.PRIVILEGE_TO_DELETE),
                            acquired.get(1).values().names());
                    assertTrue(b.owns(walker, Ownership.PRIVILEGE_TO_DELETE));
                });
    }

    @Test
    void declarationsCanBeUndone() {
        named("a")
                .hearSelf(true)
                .run(
                        a -> {
                            ObjectHandle walker = walkersOnALine(a, 1).get(0);
                            List<Event> heard =
                                    collect(a, Type.REFLECT, Type.INTERACTION, Type.PROVIDE);
                            a.publishInteraction("Ping");
                            a.subscribeInteraction("Ping");
                            a.subscribe("Walker");
                            a.at(3).unsubscribeInteraction("Ping");
                            a.at(3).unsubscribe("Walker");
                            for (int time = 2; time <= 3; time++) {
                                a.at(time).send("Ping", Map.of());
                                a.at(time).set(walker, "speed", time);
                            }
                            a.advanceTo(4);
                            assertEquals(List.of(Type.INTERACTION, Type.REFLECT), types(heard));
                            a.unpublishInteraction("Ping");
                            a.unpublish("Walker", "speed");
                            assertFails(Status.NOT_ALLOWED, "Ping", () -> a.send(new Ping(1)));
                            assertFails(
                                    Status.NOT_ALLOWED, "speed", () -> a.set(walker, "speed", 1));
                        });
    }

    @Test
    void time() {
        named("a")
                .lookahead(1)
                .constrained(false)
                .run(
                        a -> {
                            assertEquals(
                                    List.of(1.0, true, false),
                                    List.of(a.lookahead(), a.isRegulating(), a.isConstrained()));
                            a.setConstrained(true);
                            a.setLookahead(2);
                            a.requestAdvance(Advance.TIME_ADVANCE, 3);
                            assertTrue(a.isAdvancing());
                            assertTrue(a.waitForGrant());
                            assertEquals(
                                    List.of(3.0, Federate.LAST_ROUND, 5.0),
                                    List.of(a.time(), a.round(), a.earliestTimestamp()));
                            assertEquals(Double.POSITIVE_INFINITY, a.galt());
                            assertFails(Status.TIME, "", () -> a.advanceTo(1));
                            a.setRegulating(false);
                            assertFalse(a.isRegulating());
                        });
    }

    @Test
    void synchronisationPoints() throws Exception {
        together(
                a -> {
                    assertFails(Status.NOT_FOUND, "\"c\"", () -> a.registerSyncPoint("ready", "c"));
                    a.registerSyncPoint("ready", "b");
                    a.synchronize("done");
                },
                b -> {
                    List<Event> reached = collect(b, Type.SYNCHRONIZED);
                    b.on(
                            Type.SYNC_ANNOUNCED,
                            point -> {
                                if (point.name().equals("ready")) {
                                    b.achieveSyncPoint("ready");
                                }
                            });
                    while (reached.isEmpty()) {
                        b.evoke(Duration.ofSeconds(1));
                    }
                    b.synchronize("done");
                    assertEquals(
                            List.of("ready", "done"), reached.stream().map(Event::name).toList());
                });
    }

    @Test
    void thePlainServicesOverASocket() {
        try (Rti server = Rti.builder().listen("tcp://127.0.0.1:0").start();
                Connection connection = Connection.open(server.endpoint())) {
            connection.createFederation("é", 1, Policies.DEFAULT, WORLD);
            FederateBuilder joiner =
                    Federate.builder().rti(server.endpoint()).federation("é").existing(true);
            try (Federate a = joiner.name("ann").join()) {
                walkersOnALine(a, 3);
                assertEquals(List.of("ann"), connection.federates("é"));
                a.resignAndDivest();
            }
            try (Federate b = joiner.name("bob").join()) {
                assertEquals(3, b.count(Query.of("Walker")));
            }
            assertEquals(List.of("é"), connection.federations());
            connection.destroyFederation("é");
            assertEquals(List.of(), connection.federations());
        }
    }

    @Test
    void theRtiLogsALoss() throws Exception {
        CompletableFuture<String> line = new CompletableFuture<>();
        try (Rti server = Rti.builder().log(line::complete).start()) {
            named("ann").rti(server).join().abandon("out of tea");
            assertTrue(line.get().contains("out of tea"), line.get());
        }
    }
}

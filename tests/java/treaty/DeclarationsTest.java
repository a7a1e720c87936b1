package treaty;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

import java.nio.file.Path;
import java.util.List;
import java.util.UUID;

/** Classes that are declared as records. */
final class DeclarationsTest extends Fixture {
    @ObjectClass("Walker.Runner")
    record Runner(
            @Member(inherited = true) Point2 position,
            @Member(kind = Kind.STATIC) int bib,
            short laps,
            float pace,
            boolean tired,
            Point3 goal,
            @Member(datatype = "HLAASCIIstring") String club) {}

    record Odd(UUID id) {}

    @Interaction
    record Bounded(@Member(min = "0") long amount) {}

    @ObjectClass("Tile")
    record OtherTile(@Member(kind = Kind.STATIC) String holder) {}

    @Test
    void aRecordComesBackEqual() {
        named("a")
                .module(FomModule.of(Runner.class))
                .run(
                        federate -> {
                            Runner runner =
                                    new Runner(
                                            new Point2(1, 2),
                                            7,
                                            (short) 3,
                                            0.5f,
                                            true,
                                            new Point3(4, 5, 6),
                                            "AC");
                            federate.publish(Runner.class);
                            ObjectHandle object = federate.register(runner);
                            federate.advanceTo(1);

                            assertEquals("Walker.Runner", federate.classOf(object));
                            assertEquals(
                                    runner,
                                    federate.query(Query.of(Runner.class))
                                            .get(0)
                                            .values()
                                            .as(Runner.class));
                            List<Row> walkers = federate.query(Query.of(Walker.class));
                            assertEquals(
                                    new Walker(runner.position, null),
                                    walkers.get(0).values().as(Walker.class));
                            assertFails(
                                    Status.NOT_ALLOWED,
                                    "static",
                                    () -> federate.set(object, "bib", 8));
                            assertTrue(federate.fom().contains("<name>Runner</name>"));
                        });
    }

    @Test
    void mistakesAreNamed() {
        assertFails(Status.FOM, "Odd.id is a UUID", () -> FomModule.of(Odd.class));
        assertFails(Status.FOM, "Bounded.amount is a parameter", () -> FomModule.of(Bounded.class));
        assertFails(
                Status.FOM,
                "records OtherTile",
                () -> named("a").module(FomModule.of(OtherTile.class)).join());
        assertFails(
                Status.FOM,
                "absent.xml",
                () -> named("a").module(FomModule.file(Path.of("absent.xml"))).join());
    }
}

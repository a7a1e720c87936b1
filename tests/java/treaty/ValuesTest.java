package treaty;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Values go through the RTI and come back as the FOM says, or are refused by name. */
final class ValuesTest extends Fixture {
    enum Colour {
        RED,
        GREEN,
        BLUE
    }

    record Cell(int x, int y) {}

    record Route(String title, Colour colour, boolean closed, List<Cell> stops) {}

    private Federate federate;
    private ObjectHandle sample;

    @BeforeEach
    void join() {
        federate =
                named("a")
                        .module(FomModule.file(SOURCE.resolve("tests/java/values.xml")))
                        .hearSelf(true)
                        .join();
        federate.publish("Sample");
        sample = federate.register("Sample", Map.of());
    }

    @AfterEach
    void resign() {
        federate.close();
    }

    private Object echo(String attribute, Object value) {
        federate.set(sample, attribute, value);
        federate.advanceTo(0);
        return federate.read(sample, attribute);
    }

    private void assertRefused(String attribute, Object value, String words) {
        assertFails(Status.TYPE, words, () -> federate.set(sample, attribute, value));
        assertFails(Status.TYPE, attribute, () -> federate.set(sample, attribute, value));
    }

    @Test
    void scalars() {
        assertEquals(-300L, echo("small", -300));
        assertNull(federate.read(sample, "real"));
        assertEquals(-1L, echo("huge", -1L));
        assertEquals(1.5, echo("real", 1.5f));
        assertEquals(2.0, echo("real", 2));
        assertEquals(Double.NEGATIVE_INFINITY, echo("real", Float.NEGATIVE_INFINITY));
        assertEquals(true, echo("flag", true));
        assertEquals("", echo("text", ""));
        assertEquals("<é 😀>", echo("text", "<é 😀>"));
        assertEquals("BLUE", echo("colour", Colour.BLUE));
        assertEquals("GREEN", echo("colour", 2));
        assertEquals(Colour.GREEN, federate.read(sample, "colour", Colour.class));
    }

    @Test
    void bytesOfAnySize() {
        for (int size : new int[] {0, 3, 65_535, 65_536, 1 << 20}) {
            byte[] bytes = new byte[size];
            new Random(size).nextBytes(bytes);
            assertArrayEquals(bytes, (byte[]) echo("blob", bytes));
            assertArrayEquals(bytes, (byte[]) echo("raw", bytes));
        }
    }

    @Test
    void points() {
        assertEquals(Map.of("x", 3L, "y", -4L), echo("cell", new Cell(3, -4)));
        assertEquals(new Point2(3, -4), federate.read(sample, "cell", Point2.class));
        assertEquals(List.of(0.5, 2.0), echo("pair", new Point2(0.5, 2)));
        assertEquals(List.of(1.0, 2.0), echo("pair", new int[] {1, 2}));
        assertArrayEquals(new double[] {1, 2}, federate.read(sample, "pair", double[].class));
    }

    @Test
    void textAndArraysInOtherEncodings() {
        assertEquals("tank 7", echo("label", "tank 7"));
        assertEquals(List.of(1.0, 2.0), echo("counted", List.of(1, 2)));
    }

    @Test
    void integersInAPointKeepAllTheirBits() {
        Map<String, Long> wide = Map.of("low", (1L << 53) + 1, "high.part", -2L);
        assertEquals(wide, echo("wide", wide));
    }

    @Test
    void recordsArraysAndVariants() {
        Route route = new Route("ring", Colour.BLUE, true, List.of(new Cell(1, 2), new Cell(3, 4)));
        assertEquals(
                Map.of(
                        "title",
                        "ring",
                        "colour",
                        "BLUE",
                        "closed",
                        true,
                        "stops",
                        List.of(Map.of("x", 1L, "y", 2L), Map.of("x", 3L, "y", 4L))),
                echo("route", route));
        assertEquals(route, federate.read(sample, "route", Route.class));
        assertEquals(Map.of("colour", "RED", "litres", 2.5), echo("paint", Map.of("litres", 2.5)));
        assertEquals(Map.of("colour", "BLUE"), echo("paint", Map.of("colour", "BLUE")));
        Map<String, Object> spot = Map.of("colour", "GREEN", "spot", Map.of("x", 1L, "y", 2L));
        assertEquals(spot, echo("paint", spot));
    }

    @Test
    void whatDoesNotFitIsRefused() {
        assertRefused("small", 40_000, "40000");
        assertRefused("small", 1.5, "1.5");
        assertRefused("small", true, "true");
        assertRefused("small", null, "null");
        assertRefused("real", "1", "");
        assertRefused("text", 7, "");
        assertRefused("raw", "text", "byte[]");
        assertRefused("colour", "PINK", "PINK");
        assertRefused("cell", Map.of("x", 1), "without the field y");
        assertRefused("cell", new Point3(1, 2, 3), "the field z");
        assertRefused("cell", new Point2(0.5, 1), "0.5");
        assertRefused("pair", List.of(1, 2, 3), "3");
        assertRefused(
                "paint",
                Map.of("colour", "RED", "spot", new Cell(1, 2)),
                "spot when colour is RED");
        assertFails(Status.ARGUMENT, "NUL", () -> federate.set(sample, "text", "a\0b"));
        assertFails(Status.ARGUMENT, "surrogate", () -> federate.set(sample, "text", "\ud800"));
        assertFails(Status.NOT_FOUND, "colour", () -> federate.set(sample, "color", 1));
    }

    @Test
    void aConversionNeverChangesAnInteger() {
        echo("huge", 1L << 40);
        assertFails(
                Status.TYPE, "does not fit int", () -> federate.read(sample, "huge", int.class));
        assertFails(Status.NOT_FOUND, "no value", () -> federate.read(sample, "small", int.class));
    }

    @Test
    void theOrderOfAMapMakesNoDifference() {
        federate.subscribe("Sample");
        List<Event> heard = collect(federate, Event.Type.REFLECT);
        for (List<String> order : List.of(List.of("small", "huge"), List.of("huge", "small"))) {
            Map<String, Integer> values = new LinkedHashMap<>();
            order.forEach(name -> values.put(name, 1));
            federate.update(sample, values);
        }
        federate.advanceTo(1);
        assertEquals(
                List.copyOf(heard.get(0).values().names()),
                List.copyOf(heard.get(1).values().names()));
        assertTrue(heard.get(0).values().has("small"));
        assertFails(Status.NOT_FOUND, "flag", () -> heard.get(0).values().get("flag"));
    }
}

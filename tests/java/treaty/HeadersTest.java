package treaty;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The C compiler checks all that the binding assumes of the headers. */
final class HeadersTest {
    private static final Pattern DECLARATION =
            Pattern.compile(
                    "visibility\\(\"default\"\\)\\)\\)\\s*([^;(]*?)\\b(treaty_\\w+)\\(([^)]*)\\);");

    @TempDir private Path folder;
    private final StringBuilder program =
            new StringBuilder(
                    """
                    #include <treaty/codec.h>
                    #include <treaty/rti.h>
                    #include <treaty/treaty.h>
                    #define IS(type, x) _Generic((x), type: 1, type *: 1, default: 0)
                    """);

    @Test
    void structsAreLaidOutAsInC() throws Exception {
        int count = 0;
        for (Field constant : Layout.class.getDeclaredFields()) {
            if (constant.getType() == Layout.class) {
                Layout layout = (Layout) constant.get(null);
                expect("sizeof(%s) == %d", layout.name, layout.size());
                layout.fields.forEach(
                        (name, field) -> {
                            String member = "((%s *)0)->%s".formatted(layout.name, name);
                            expect("offsetof(%s, %s) == %d", layout.name, name, field.offset());
                            expect("sizeof(%s) == %d", member, field.size());
                            expect(
                                    "IS(double, %s) == %d",
                                    member, field.type() == Layout.Type.DOUBLE ? 1 : 0);
                        });
                count++;
            }
        }
        assertTrue(count > 20);
        compile("-fsyntax-only");
    }

    @Test
    void constantsHaveTheirValuesInC() throws Exception {
        List<Status> plain =
                List.of(
                        Status.OK,
                        Status.IDLE,
                        Status.LOST_CLAIM,
                        Status.OUT_OF_BOUNDS,
                        Status.GUARD_FAILED,
                        Status.UNAVAILABLE);
        for (Status status : Arrays.copyOf(Status.values(), Status.UNKNOWN.ordinal())) {
            expect(
                    "TREATY_%s%s == %d",
                    plain.contains(status) ? "" : "ERROR_", status, status.ordinal());
        }
        expectInOrder("", 0, Kind.values());
        expectInOrder("", 0, Advance.values());
        expectInOrder("", 0, Ownership.values());
        expectInOrder("FORM_", 0, Form.values());
        expectInOrder("TYPE_", 0, Datatype.Shape.values());
        expectInOrder("EVENT_", 1, Event.Type.values());
        expect("TREATY_RESIGN_DELETE == %d", Federate.RESIGN_DELETE);
        expect("TREATY_RESIGN_DIVEST == %d", Federate.RESIGN_DIVEST);
        expect("TREATY_ROUND_LAST == (uint64_t)%d", Federate.LAST_ROUND);
        expect("TREATY_PRIVILEGE_TO_DELETE == %d", Catalog.PRIVILEGE_TO_DELETE);
        compile("-fsyntax-only");
    }

    @Test
    void functionsHaveTheirSignaturesInC() throws Exception {
        Map<String, List<String>> declared = new HashMap<>();
        for (Matcher found = DECLARATION.matcher(compile("-E")); found.find(); ) {
            List<String> types = new ArrayList<>(List.of(found.group(1)));
            for (String parameter : found.group(3).split(",")) {
                if (!parameter.equals("void")) {
                    types.add(parameter.replaceAll("#.*", "").replaceFirst("\\w+\\s*$", ""));
                }
            }
            declared.put(found.group(2), types);
        }
        for (Method method : C.class.getDeclaredMethods()) {
            if (Modifier.isNative(method.getModifiers())) {
                List<String> types = declared.get(method.getName());
                assertNotNull(types, method.getName());
                assertEquals(types.size() - 1, method.getParameterCount(), method.getName());
                expectType(types.get(0), method.getReturnType());
                for (int i = 1; i < types.size(); i++) {
                    expectType(types.get(i), method.getParameterTypes()[i - 1]);
                }
            }
        }
        compile("-fsyntax-only");
    }

    @Test
    void theReleasesAgree() {
        assertEquals(System.getProperty("treaty.version"), Federate.libraryVersion());
    }

    private void expectType(String inC, Class<?> inJava) {
        String type = inC.replaceAll("(?m)^#.*", "").replaceAll("\\s+", " ").trim();
        if (inJava.isArray()) {
            assertTrue(type.endsWith("*"), type);
            expectType(type.substring(0, type.length() - 1), inJava.getComponentType());
        } else if (inJava == void.class || inJava == double.class || type.equals("double")) {
            assertEquals(type, inJava.getName());
        } else {
            expect(
                    "sizeof(%s) == %d",
                    type, Map.of(byte.class, 1, int.class, 4, long.class, 8).get(inJava));
        }
    }

    private void expectInOrder(String prefix, int first, Enum<?>[] constants) {
        for (Enum<?> constant : constants) {
            expect("TREATY_%s%s == %d", prefix, constant, first + constant.ordinal());
        }
    }

    private void expect(String condition, Object... arguments) {
        program.append(
                "_Static_assert(%1$s, \"%1$s\");\n".formatted(condition.formatted(arguments)));
    }

    private String compile(String mode) throws Exception {
        Path file = Files.writeString(folder.resolve("check.c"), program);
        String include = "-I" + Fixture.SOURCE + "/%s/include";
        return Fixture.run(
                "cc",
                mode,
                include.formatted("fom"),
                include.formatted("ambassador"),
                include.formatted("rti"),
                file.toString());
    }
}

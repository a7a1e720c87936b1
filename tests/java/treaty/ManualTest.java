package treaty;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.sun.jna.Native;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

import sim.engine.SimState;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

import javax.tools.ToolProvider;

/** Each program in doc/java.md prints what the page says, and only MASON's needs MASON. */
final class ManualTest {
    private static final Pattern EXAMPLE =
            Pattern.compile(
                    "```java\n(.*?public class (\\w+).*?)```.*?```text\n(.*?)```", Pattern.DOTALL);

    @Test
    void theProgramsRun(@TempDir Path folder) throws Exception {
        String page = Files.readString(Fixture.SOURCE.resolve("doc/java.md"));
        List<MatchResult> examples = EXAMPLE.matcher(page).results().toList();
        assertEquals(2, examples.size());
        assertEquals(examples.size(), page.split("```java").length - 1);
        for (MatchResult example : examples) {
            String path =
                    folder
                            + home(Federate.class)
                            + home(Native.class)
                            + (example.group(1).contains("import sim.")
                                    ? home(SimState.class)
                                    : "");
            Path file =
                    Files.writeString(folder.resolve(example.group(2) + ".java"), example.group(1));
            assertEquals(
                    0,
                    ToolProvider.getSystemJavaCompiler()
                            .run(
                                    null,
                                    null,
                                    null,
                                    "-Xlint:all,-serial",
                                    "-Werror",
                                    "-cp",
                                    path,
                                    file.toString()));
            assertEquals(
                    example.group(3),
                    Fixture.run(
                            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                            "-Djna.library.path=" + System.getProperty("jna.library.path"),
                            "-cp",
                            path,
                            example.group(2)));
        }
    }

    private static String home(Class<?> type) throws Exception {
        return File.pathSeparator
                + Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
    }
}

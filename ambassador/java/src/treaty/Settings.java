package treaty;

import java.time.Duration;
import java.time.temporal.ChronoUnit;

/** Turns Java's settings into those of the C options, where zero asks for the default. */
final class Settings {
    private Settings() {}

    /** {@code ChronoUnit.FOREVER} is infinite. */
    static double seconds(Duration duration) {
        return duration.equals(ChronoUnit.FOREVER.getDuration())
                ? Double.POSITIVE_INFINITY
                : duration.getSeconds() + duration.getNano() / 1e9;
    }

    /** For a field that is unsigned in C, where a negative number would be a huge one. */
    static long count(String name, long count) {
        if (count < 0) {
            throw new TreatyException(
                    Status.ARGUMENT, name + " is " + count + ", but cannot be negative");
        }
        return count;
    }
}

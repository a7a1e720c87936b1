package treaty;

/** A summary of one attribute over many objects. With a count of 0, the others are NaN. */
public record Aggregate(long count, double sum, double min, double max, double mean) {}

package treaty;

/** A point in the plane, which range queries can find. */
public record Point2(double x, double y) {}

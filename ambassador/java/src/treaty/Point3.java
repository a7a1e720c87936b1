package treaty;

/** A point in space, which range queries can find. */
public record Point3(double x, double y, double z) {}

package treaty;

/**
 * An object that a query found.
 *
 * @param name empty if it has none
 */
public record Row(ObjectHandle object, String name, Values values) {}

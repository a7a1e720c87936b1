package treaty;

/** One part of a claim: an exclusive attribute and its new value. */
public record Write(ObjectHandle object, String attribute, Object value) {}

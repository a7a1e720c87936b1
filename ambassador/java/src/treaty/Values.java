package treaty;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/**
 * Attributes or parameters by name, decoded as the FOM says: Long, Double, Boolean, String (text
 * and enumerators), byte[], List (arrays) and Map (records). Bytes that do not fit their datatype
 * throw when that value is asked for, so that they do not cost the receiver the whole event.
 */
public final class Values {
    static final Values NONE = new Values(Map.of());

    /** An undecodable value is held as its TreatyException. */
    private final Map<String, Object> values;

    Values(Map<String, Object> values) {
        this.values = values;
    }

    /** The members that are named here, with or without a value. */
    public Set<String> names() {
        return Collections.unmodifiableSet(values.keySet());
    }

    /** Whether this member is here and has a value. */
    public boolean has(String name) {
        return values.get(name) != null;
    }

    /** The value, or null if the attribute has none yet. Throws if the member is not here. */
    public Object get(String name) {
        Object value = values.get(name);
        if (value == null && !values.containsKey(name)) {
            throw new TreatyException(
                    Status.NOT_FOUND, "\"" + name + "\" is not among these values: " + names());
        }
        return decoded(value);
    }

    /** The value as a narrower number, an enum, an array or a record, if it fits. */
    @SuppressWarnings("unchecked") // Class.cast refuses the primitive types.
    public <T> T get(String name, Class<T> type) {
        return (T) Conversions.convert(get(name), type, name);
    }

    /** An integer. One of 64 unsigned bits is given bit for bit. */
    public long getLong(String name) {
        return get(name) instanceof Long value ? value : get(name, long.class);
    }

    /** Any number. */
    public double getDouble(String name) {
        return get(name) instanceof Double value ? value : get(name, double.class);
    }

    /** A boolean. */
    public boolean getBoolean(String name) {
        return get(name) instanceof Boolean value ? value : get(name, boolean.class);
    }

    /** Text, or an enumerator's name. */
    public String getString(String name) {
        return get(name, String.class);
    }

    /** Fills a record by the names of its components. Those that are not here are null. */
    public <T extends Record> T as(Class<T> type) {
        return type.cast(Conversions.convert(toMap(), type, type.getSimpleName()));
    }

    /** A new map of them all. */
    public Map<String, Object> toMap() {
        Map<String, Object> map = new LinkedHashMap<>();
        values.forEach((name, value) -> map.put(name, decoded(value)));
        return map;
    }

    private static Object decoded(Object value) {
        if (value instanceof TreatyException failure) {
            throw new TreatyException(failure.status(), failure.getMessage());
        }
        return value;
    }

    @Override
    public String toString() {
        return values.toString();
    }
}

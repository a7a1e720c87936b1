package treaty;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The description of a FOM datatype. It is valid until its federate resigns. */
final class Datatype {
    /** In the order of C's {@code treaty_type_kind}. */
    enum Shape {
        OPAQUE,
        INTEGER,
        FLOAT,
        BOOLEAN,
        ENUMERATED,
        STRING,
        BYTES,
        ARRAY,
        RECORD,
        VARIANT
    }

    static final int MAX_AXES = 3;

    final long address;
    final String name;
    final Shape shape;
    final Datatype element;

    /**
     * A record's fields, or a variant's discriminant and then the alternatives that have values.
     */
    final Map<String, Datatype> fields = new LinkedHashMap<>();

    /** The coordinates of a point; empty for anything else. */
    final List<Datatype> axes = new ArrayList<>();

    /** Whether it is a point whose coordinates all pass through a double unchanged. */
    final boolean isExactPoint;

    private final long width;
    private final boolean isSigned;
    private final Map<Long, String> enumerators = new HashMap<>();

    /** Each datatype is described once, in {@code known}, however many others contain it. */
    static Datatype of(long address, Map<Long, Datatype> known) {
        Datatype datatype = known.get(address);
        return datatype != null ? datatype : new Datatype(address, known);
    }

    private Datatype(long address, Map<Long, Datatype> known) {
        known.put(address, this);
        Struct info = Struct.copy(Layout.DATATYPE_INFO, C.treaty_datatype_describe(address));
        this.address = address;
        name = info.getText("name");
        int kind = info.getInt("kind");
        shape = kind < Shape.values().length ? Shape.values()[kind] : Shape.OPAQUE;
        width = info.getWord("width");
        isSigned = info.getBool("is_signed");
        element = shape == Shape.ARRAY ? of(info.getWord("element"), known) : null;
        for (long i = 0; i < info.getWord("field_count"); i++) {
            Struct field = Struct.copy(Layout.FIELD_INFO, C.treaty_datatype_field(address, i));
            if (field.getWord("datatype") != 0) {
                fields.put(field.getText("name"), of(field.getWord("datatype"), known));
            }
        }
        for (long i = 0; i < info.getWord("enumerator_count"); i++) {
            Struct entry =
                    Struct.copy(Layout.ENUMERATOR_INFO, C.treaty_datatype_enumerator(address, i));
            enumerators.putIfAbsent(entry.getWord("value"), entry.getText("name"));
        }
        findAxes(info.getWord("min_length"), info.getWord("max_length"));
        isExactPoint = !axes.isEmpty() && axes.stream().allMatch(Datatype::fitsDouble);
    }

    private boolean fitsDouble() {
        return shape == Shape.FLOAT || shape == Shape.INTEGER && width < Long.BYTES;
    }

    private void findAxes(long minLength, long maxLength) {
        if (shape == Shape.RECORD && fields.size() <= MAX_AXES) {
            axes.addAll(fields.values());
        } else if (shape == Shape.ARRAY && minLength == maxLength && maxLength <= MAX_AXES) {
            for (int i = 0; i < maxLength; i++) {
                axes.add(element);
            }
        }
        if (axes.stream().anyMatch(axis -> axis.width == 0)) {
            axes.clear();
        }
    }

    /** Whether a long stands for it bit for bit. */
    boolean isUnsigned64() {
        return width == Long.BYTES && !isSigned;
    }

    /** The Java value of an integer, a boolean or an enumerator. */
    Object fromInteger(long value) {
        if (shape == Shape.BOOLEAN) {
            return value != 0;
        }
        String enumerator = shape == Shape.ENUMERATED ? enumerators.get(value) : null;
        return enumerator != null ? enumerator : (Object) value;
    }
}

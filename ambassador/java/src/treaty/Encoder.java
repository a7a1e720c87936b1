package treaty;

import treaty.Datatype.Shape;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** Turns Java's values into the library's, which checks and encodes them. */
final class Encoder {
    private final long datum;

    private Encoder(long datum) {
        this.datum = datum;
    }

    /** In the order of their handles, since that of a map may differ from run to run. */
    static long values(Frame frame, Catalog.FomClass in, Map<String, ?> values) {
        List<Catalog.Slot> slots = new ArrayList<>();
        values.keySet().forEach(name -> slots.add(in.slot(name)));
        slots.sort(Comparator.comparingInt(Catalog.Slot::handle));
        Struct array = frame.array(Layout.VALUE, slots.size());
        for (int i = 0; i < slots.size(); i++) {
            fill(frame, array.element(i), slots.get(i), values.get(slots.get(i).name()));
        }
        return array.address();
    }

    static long value(Frame frame, Catalog.Slot slot, Object value) {
        Struct target = frame.array(Layout.VALUE, 1);
        fill(frame, target, slot, value);
        return target.address();
    }

    static void fill(Frame frame, Struct target, Catalog.Slot slot, Object value) {
        try {
            Form form = fill(frame, target, slot.datatype(), value);
            target.set("member", slot.handle()).set("form", form.ordinal());
        } catch (TreatyException e) {
            throw slot.blame(e);
        }
    }

    /**
     * Numbers, and records of them, are handed over as they are, which saves several calls. Text
     * and arrays are not, since the library takes only some of their encodings that way.
     */
    private static Form fill(Frame frame, Struct target, Datatype type, Object value) {
        if (isInteger(value) && (type.shape == Shape.INTEGER || type.shape == Shape.FLOAT)) {
            target.set("integer", ((Number) value).longValue());
            return Form.INTEGER;
        } else if (value instanceof Boolean truth && type.shape == Shape.BOOLEAN) {
            target.set("integer", truth);
            return Form.INTEGER;
        } else if (isFloat(value) && type.shape == Shape.FLOAT) {
            target.setDouble("numbers", 0, ((Number) value).doubleValue());
            return Form.FLOAT;
        } else if (type.shape == Shape.RECORD
                && type.isExactPoint
                && fillPoint(target, type, value)) {
            return Form.POINT;
        }
        byte[] bytes = encode(type, value);
        target.set("data", frame.bytes(bytes)).set("size", bytes.length);
        return Form.BYTES;
    }

    private static boolean fillPoint(Struct target, Datatype type, Object value) {
        List<?> coordinates = fields(type, value, "");
        for (int i = 0; i < coordinates.size(); i++) {
            Object coordinate = coordinates.get(i);
            if (!isInteger(coordinate) && !isFloat(coordinate)) {
                return false;
            }
            target.setDouble("numbers", i, ((Number) coordinate).doubleValue());
        }
        return true;
    }

    private static byte[] encode(Datatype type, Object value) {
        if (type.shape == Shape.OPAQUE) {
            if (value instanceof byte[] bytes) {
                return bytes;
            }
            throw new TreatyException(
                    Status.TYPE,
                    "its layout is unknown, so it takes a byte[], not "
                            + Conversions.describe(value));
        }
        long[] datum = {0};
        C.check(C.treaty_datum_new(datum, type.address));
        try {
            new Encoder(datum[0]).part(type, value, "");
            long[] bytes = {0};
            long[] length = {0};
            C.check(C.treaty_datum_encode(datum[0], bytes, length));
            return C.takeBytes(bytes[0], length[0]);
        } finally {
            C.treaty_datum_free(datum[0]);
        }
    }

    private void part(Datatype type, Object value, String path) {
        try (Frame frame = new Frame()) {
            long at = frame.text(path);
            if (type.shape == Shape.ARRAY) {
                List<?> elements = elements(type, value, path);
                C.check(C.treaty_datum_set_length(datum, at, elements.size()));
                int index = 0;
                for (Object element : elements) {
                    part(type.element, element, path + "[" + index++ + "]");
                }
            } else if (type.shape == Shape.RECORD) {
                var values = fields(type, value, path).iterator();
                type.fields.forEach(
                        (name, field) -> part(field, values.next(), Decoder.fieldPath(path, name)));
            } else if (type.shape == Shape.VARIANT) {
                variant(frame, type, named(type, value, path), path);
            } else {
                C.check(scalar(frame, type, value, path, at));
            }
        }
    }

    private int scalar(Frame frame, Datatype type, Object value, String path, long at) {
        if (isInteger(value)) {
            long integer = ((Number) value).longValue();
            return type.isUnsigned64() && type.shape != Shape.FLOAT
                    ? C.treaty_datum_set_unsigned(datum, at, integer)
                    : C.treaty_datum_set_integer(datum, at, integer);
        } else if (isFloat(value)) {
            return C.treaty_datum_set_float(datum, at, ((Number) value).doubleValue());
        } else if (value instanceof Boolean truth && type.shape == Shape.BOOLEAN) {
            return C.treaty_datum_set_integer(datum, at, C.bool(truth));
        } else if (value instanceof String text) {
            return C.treaty_datum_set_string(datum, at, frame.text(text));
        } else if (value instanceof Enum<?> constant) {
            return C.treaty_datum_set_string(datum, at, frame.text(constant.name()));
        } else if (value instanceof byte[] bytes) {
            return C.treaty_datum_set_bytes(datum, at, frame.bytes(bytes), bytes.length);
        }
        throw misfit(type, path, Conversions.describe(value));
    }

    /** Either part selects the alternative, so they must agree. */
    private void variant(Frame frame, Datatype type, Map<?, ?> given, String path) {
        String discriminant = type.fields.keySet().iterator().next();
        List<String> alternatives =
                given.keySet().stream()
                        .map(String.class::cast)
                        .filter(name -> !name.equals(discriminant))
                        .toList();
        if (given.isEmpty() || alternatives.size() > 1) {
            throw misfit(type, path, alternatives.size() + " alternatives");
        }
        boolean isChosen = given.containsKey(discriminant);
        if (isChosen) {
            part(
                    type.fields.get(discriminant),
                    given.get(discriminant),
                    Decoder.fieldPath(path, discriminant));
        }
        for (String name : alternatives) {
            String inner = Decoder.fieldPath(path, name);
            if (isChosen
                    && C.treaty_datum_get_datatype(datum, frame.text(inner), new long[1]) != 0) {
                throw misfit(
                        type,
                        path,
                        name + " when " + discriminant + " is " + given.get(discriminant));
            }
            part(type.fields.get(name), given.get(name), inner);
        }
    }

    /** The values of all the fields of a record, in order. */
    private static List<?> fields(Datatype type, Object value, String path) {
        Map<?, ?> given = named(type, value, path);
        List<Object> values = new ArrayList<>();
        for (String name : type.fields.keySet()) {
            if (!given.containsKey(name)) {
                throw misfit(type, path, "a value without the field " + name);
            }
            values.add(given.get(name));
        }
        return values;
    }

    private static Map<?, ?> named(Datatype type, Object value, String path) {
        Object map = value instanceof Record record ? RecordType.toMap(record) : value;
        if (!(map instanceof Map<?, ?> given)) {
            throw misfit(type, path, Conversions.describe(value) + "; give a Map or a record");
        }
        for (Object name : given.keySet()) {
            if (!type.fields.containsKey(name)) {
                throw misfit(type, path, "the field " + name + "; it has " + type.fields.keySet());
            }
        }
        return given;
    }

    private static List<?> elements(Datatype type, Object value, String path) {
        if (value instanceof List<?> list) {
            return list;
        } else if (value instanceof Record record) {
            return new ArrayList<>(RecordType.toMap(record).values());
        } else if (value == null || !value.getClass().isArray()) {
            throw misfit(type, path, Conversions.describe(value) + "; give a List or an array");
        }
        List<Object> elements = new ArrayList<>();
        for (int i = 0; i < Array.getLength(value); i++) {
            elements.add(Array.get(value, i));
        }
        return elements;
    }

    private static boolean isInteger(Object value) {
        return value instanceof Long
                || value instanceof Integer
                || value instanceof Short
                || value instanceof Byte;
    }

    private static boolean isFloat(Object value) {
        return value instanceof Double || value instanceof Float;
    }

    private static TreatyException misfit(Datatype type, String path, String what) {
        String where = path.isEmpty() ? "" : "at " + path + ", ";
        return new TreatyException(Status.TYPE, where + type.name + " cannot take " + what);
    }
}

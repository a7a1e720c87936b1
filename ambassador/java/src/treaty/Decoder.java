package treaty;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Turns the library's values into Java's. The library decodes; this walks the result. */
final class Decoder {
    private final long datum;
    private final long[] word = {0};
    private final long[] length = {0};

    private Decoder(long datum) {
        this.datum = datum;
    }

    static Values values(Catalog catalog, long address, long count) {
        if (count == 0) {
            return Values.NONE;
        }
        Struct array = Struct.copy(Layout.VALUE, address, count);
        Map<String, Object> values = new LinkedHashMap<>();
        for (int i = 0; i < count; i++) {
            Struct value = array.element(i);
            Catalog.Slot slot = catalog.slot(value.getInt("member"));
            try {
                values.put(slot.name(), value(slot, value));
            } catch (TreatyException e) {
                values.put(slot.name(), e);
            }
        }
        return new Values(values);
    }

    /** Null if there is no value. */
    static Object value(Catalog catalog, Struct value) {
        return Form.of(value) == Form.NONE
                ? null
                : value(catalog.slot(value.getInt("member")), value);
    }

    private static Object value(Catalog.Slot slot, Struct value) {
        Datatype type = slot.datatype();
        Form form = Form.of(value);
        if (form == Form.NONE) {
            return null;
        } else if (form == Form.INTEGER) {
            return type.fromInteger(value.getWord("integer"));
        } else if (form == Form.FLOAT) {
            return value.getDouble("numbers");
        } else if (form == Form.POINT && type.isExactPoint) {
            return point(type, value);
        } else if (type.shape == Datatype.Shape.OPAQUE) {
            return C.bytes(value.getWord("data"), value.getWord("size"));
        }
        long[] datum = {0};
        try {
            C.check(
                    C.treaty_datum_decode(
                            datum, type.address, value.getWord("data"), value.getWord("size")));
            return new Decoder(datum[0]).part(type, "");
        } catch (TreatyException e) {
            throw slot.blame(e);
        } finally {
            C.treaty_datum_free(datum[0]);
        }
    }

    private static Object point(Datatype type, Struct value) {
        Object[] coordinates = new Object[type.axes.size()];
        for (int i = 0; i < coordinates.length; i++) {
            double number = value.getDouble("numbers", i);
            coordinates[i] =
                    type.axes.get(i).shape == Datatype.Shape.FLOAT
                            ? (Object) number
                            : (Object) (long) number;
        }
        if (type.shape == Datatype.Shape.ARRAY) {
            return List.of(coordinates);
        }
        Map<String, Object> fields = new LinkedHashMap<>();
        for (String name : type.fields.keySet()) {
            fields.put(name, coordinates[fields.size()]);
        }
        return Collections.unmodifiableMap(fields);
    }

    static String fieldPath(String path, String field) {
        return path.isEmpty() ? field : path + "." + field;
    }

    private Object part(Datatype type, String path) {
        try (Frame frame = new Frame()) {
            long at = frame.text(path);
            return switch (type.shape) {
                case INTEGER, BOOLEAN, ENUMERATED -> {
                    C.check(
                            type.isUnsigned64()
                                    ? C.treaty_datum_get_unsigned(datum, at, word)
                                    : C.treaty_datum_get_integer(datum, at, word));
                    yield type.fromInteger(word[0]);
                }
                case FLOAT -> {
                    double[] number = {0};
                    C.check(C.treaty_datum_get_float(datum, at, number));
                    yield number[0];
                }
                case STRING -> {
                    C.check(C.treaty_datum_get_string(datum, at, word));
                    yield C.takeText(word[0]);
                }
                case BYTES, OPAQUE -> {
                    C.check(C.treaty_datum_get_bytes(datum, at, word, length));
                    yield C.takeBytes(word[0], length[0]);
                }
                case ARRAY -> {
                    C.check(C.treaty_datum_get_length(datum, at, length));
                    yield elements(type.element, path, length[0]);
                }
                case RECORD, VARIANT -> fields(type, path);
            };
        }
    }

    private List<Object> elements(Datatype element, String path, long count) {
        List<Object> elements = new ArrayList<>();
        for (long i = 0; i < count; i++) {
            elements.add(part(element, path + "[" + i + "]"));
        }
        return Collections.unmodifiableList(elements);
    }

    private Map<String, Object> fields(Datatype type, String path) {
        Map<String, Object> fields = new LinkedHashMap<>();
        type.fields.forEach(
                (name, field) -> {
                    String inner = fieldPath(path, name);
                    if (type.shape == Datatype.Shape.RECORD || isSelected(inner)) {
                        fields.put(name, part(field, inner));
                    }
                });
        return Collections.unmodifiableMap(fields);
    }

    private boolean isSelected(String path) {
        try (Frame frame = new Frame()) {
            return C.treaty_datum_get_datatype(datum, frame.text(path), word)
                    != Status.NOT_FOUND.ordinal();
        }
    }
}

package treaty;

import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Map;

/** Turns a decoded value into the Java type that the caller asks for, or says why it cannot. */
final class Conversions {
    private Conversions() {}

    static Class<?> boxed(Class<?> type) {
        return type.isPrimitive() ? MethodType.methodType(type).wrap().returnType() : type;
    }

    /** {@code where} names the value in messages. */
    static Object convert(Object value, Type wanted, String where) {
        if (wanted instanceof ParameterizedType generic) {
            if (generic.getRawType() == List.class && value instanceof List<?> list) {
                Type element = generic.getActualTypeArguments()[0];
                return list.stream().map(item -> convert(item, element, where)).toList();
            }
            return convert(value, generic.getRawType(), where);
        }
        if (!(wanted instanceof Class<?> type)) {
            return value;
        }
        if (value == null) {
            if (type.isPrimitive()) {
                throw new TreatyException(
                        Status.NOT_FOUND,
                        where
                                + " has no value here; use "
                                + boxed(type).getSimpleName()
                                + " if it may be absent");
            }
            return null;
        }
        Object converted = attempt(value, boxed(type), where);
        if (converted == null) {
            throw new TreatyException(
                    Status.TYPE,
                    where
                            + " is "
                            + describe(value)
                            + ", which does not fit "
                            + type.getSimpleName());
        }
        return converted;
    }

    static String describe(Object value) {
        if (value == null || value instanceof Number || value instanceof Boolean) {
            return String.valueOf(value);
        } else if (value instanceof List<?> list) {
            return "a list of " + list.size();
        }
        return value instanceof Map ? "a map" : "a " + value.getClass().getSimpleName();
    }

    private static Object attempt(Object value, Class<?> type, String where) {
        if (type.isInstance(value)) {
            return value;
        } else if (value instanceof Number number) {
            return number(number, type);
        } else if (type.isRecord()) {
            return record(value, RecordType.of(type), where);
        } else if (type.isArray() && value instanceof List<?> list) {
            Object array = Array.newInstance(type.getComponentType(), list.size());
            for (int i = 0; i < list.size(); i++) {
                Array.set(array, i, convert(list.get(i), type.getComponentType(), where));
            }
            return array;
        } else if (type.isEnum()) {
            for (Object constant : type.getEnumConstants()) {
                if (((Enum<?>) constant).name().equals(value)) {
                    return constant;
                }
            }
        }
        return null;
    }

    private static Object number(Number number, Class<?> type) {
        if (type == Double.class) {
            return number.doubleValue();
        } else if (type == Float.class) {
            return number.floatValue();
        } else if (!(number instanceof Long whole)) {
            return null;
        } else if (type == Integer.class && whole == whole.intValue()) {
            return whole.intValue();
        } else if (type == Short.class && whole == whole.shortValue()) {
            return whole.shortValue();
        } else if (type == Byte.class && whole == whole.byteValue()) {
            return whole.byteValue();
        }
        return null;
    }

    /** A map fills the components by name, and a list of the right length in order. */
    private static Object record(Object value, RecordType type, String where) {
        Object[] arguments = new Object[type.components.length];
        if (!(value instanceof Map
                || value instanceof List<?> list && list.size() == arguments.length)) {
            return null;
        }
        for (int i = 0; i < arguments.length; i++) {
            RecordComponent component = type.components[i];
            Object part =
                    value instanceof Map<?, ?> map
                            ? map.get(component.getName())
                            : ((List<?>) value).get(i);
            arguments[i] =
                    convert(part, component.getGenericType(), where + "." + component.getName());
        }
        return type.create(arguments);
    }
}

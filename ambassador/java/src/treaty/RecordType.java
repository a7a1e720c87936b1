package treaty;

import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/** What reflection says of a Java record, found out once. */
final class RecordType {
    private static final ClassValue<RecordType> TYPES =
            new ClassValue<>() {
                @Override
                protected RecordType computeValue(Class<?> type) {
                    return new RecordType(type);
                }
            };

    /** The name of the FOM class that it stands for. */
    final String path;

    /** Null for an object class. */
    final Interaction interaction;

    final RecordComponent[] components;
    private final Method[] accessors;
    private final Constructor<?> constructor;

    private RecordType(Class<?> type) {
        ObjectClass objectClass = type.getAnnotation(ObjectClass.class);
        interaction = type.getAnnotation(Interaction.class);
        String given =
                interaction != null
                        ? interaction.value()
                        : objectClass != null ? objectClass.value() : "";
        path = given.isEmpty() ? type.getSimpleName() : given;
        components = type.getRecordComponents();
        accessors =
                Arrays.stream(components).map(RecordComponent::getAccessor).toArray(Method[]::new);
        try {
            constructor =
                    type.getDeclaredConstructor(
                            Arrays.stream(components)
                                    .map(RecordComponent::getType)
                                    .toArray(Class<?>[]::new));
        } catch (NoSuchMethodException e) {
            throw new AssertionError("every record has a canonical constructor", e);
        }
        constructor.setAccessible(true);
        Method.setAccessible(accessors, true);
    }

    static RecordType of(Class<?> type) {
        return TYPES.get(type);
    }

    /** The components that are not null, by name and in order. */
    static Map<String, Object> toMap(Record record) {
        Map<String, Object> map = new LinkedHashMap<>();
        try {
            for (Method accessor : of(record.getClass()).accessors) {
                Object value = accessor.invoke(record);
                if (value != null) {
                    map.put(accessor.getName(), value);
                }
            }
        } catch (ReflectiveOperationException e) {
            throw unwrap(e);
        }
        return map;
    }

    Object create(Object[] arguments) {
        try {
            return constructor.newInstance(arguments);
        } catch (ReflectiveOperationException e) {
            throw unwrap(e);
        }
    }

    private static RuntimeException unwrap(ReflectiveOperationException e) {
        return e instanceof InvocationTargetException
                        && e.getCause() instanceof RuntimeException cause
                ? cause
                : new IllegalStateException(e);
    }
}

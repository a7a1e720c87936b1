package treaty;

import java.lang.reflect.RecordComponent;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;

/** A part of a federation object model: a file, text, or classes declared as records. */
public final class FomModule {
    private static final Map<Class<?>, String> DATATYPES =
            Map.of(
                    Long.class, "int64",
                    Integer.class, "HLAinteger32BE",
                    Short.class, "HLAinteger16BE",
                    Double.class, "double",
                    Float.class, "HLAfloat32BE",
                    Boolean.class, "boolean",
                    String.class, "string",
                    byte[].class, "bytes",
                    Point2.class, "point2",
                    Point3.class, "point3");

    private final String name;
    private final String text;

    private FomModule(String name, String text) {
        this.name = name;
        this.text = text;
    }

    /** A file in any format that Treaty reads. It is read at the join. */
    public static FomModule file(Path path) {
        return new FomModule(path.toString(), null);
    }

    /** The text of a module. The name is for messages. */
    public static FomModule text(String name, String text) {
        return new FomModule(Objects.requireNonNull(name), Objects.requireNonNull(text));
    }

    /**
     * Declares a class for each record, with a member for each component. See {@link ObjectClass},
     * {@link Interaction} and {@link Member}.
     */
    @SafeVarargs
    public static FomModule of(Class<? extends Record>... records) {
        long[] builder = {0};
        C.check(C.treaty_fom_builder_new(builder));
        try (Frame frame = new Frame()) {
            StringJoiner name = new StringJoiner(", ", "records ", "");
            for (Class<? extends Record> record : records) {
                declare(frame, builder[0], RecordType.of(record));
                name.add(record.getSimpleName());
            }
            long[] xml = {0};
            C.check(C.treaty_fom_builder_write(builder[0], xml));
            return new FomModule(name.toString(), C.takeText(xml[0]));
        } finally {
            C.treaty_fom_builder_free(builder[0]);
        }
    }

    /** The module's text, for federates in other languages; null for a file. */
    public String text() {
        return text;
    }

    /** Sets the modules in the options of a join or a creation. */
    static void fill(Frame frame, Struct options, List<FomModule> modules) {
        Struct array = frame.array(Layout.MODULE, modules.size());
        for (int i = 0; i < modules.size(); i++) {
            FomModule module = modules.get(i);
            array.element(i)
                    .set("name", frame.text(module.name))
                    .set("text", frame.text(module.text));
        }
        options.set("modules", array.address()).set("module_count", modules.size());
    }

    private static void declare(Frame frame, long builder, RecordType type) {
        long path = frame.text(type.path);
        C.check(
                type.interaction == null
                        ? C.treaty_fom_builder_object_class(builder, path)
                        : C.treaty_fom_builder_interaction_class(
                                builder, path, C.bool(type.interaction.receiveOrder())));
        for (RecordComponent component : type.components) {
            Member member = component.getAnnotation(Member.class);
            if (member != null && member.inherited()) {
                continue;
            }
            String where = type.path + "." + component.getName();
            long name = frame.text(component.getName());
            long datatype = frame.text(datatype(where, component.getType(), member));
            if (type.interaction == null) {
                C.check(
                        C.treaty_fom_builder_attribute(
                                builder, path, name, datatype, marks(frame, member)));
            } else if (isMarked(member)) {
                throw new TreatyException(
                        Status.FOM,
                        where + " is a parameter, so it can have no kind, group, bound or order");
            } else {
                C.check(C.treaty_fom_builder_parameter(builder, path, name, datatype));
            }
        }
    }

    private static String datatype(String where, Class<?> type, Member member) {
        if (member != null && !member.datatype().isEmpty()) {
            return member.datatype();
        }
        String datatype = DATATYPES.get(Conversions.boxed(type));
        if (datatype == null) {
            throw new TreatyException(
                    Status.FOM,
                    where
                            + " is a "
                            + type.getSimpleName()
                            + ", which has no datatype of its own: name one with @Member(datatype ="
                            + " ...)");
        }
        return datatype;
    }

    private static boolean isMarked(Member member) {
        return member != null
                && (member.kind() != Kind.OWNED
                        || member.receiveOrder()
                        || !(member.group() + member.min() + member.max()).isEmpty());
    }

    private static long marks(Frame frame, Member member) {
        if (!isMarked(member)) {
            return 0;
        }
        return frame.sized(Layout.MARKS)
                .set("kind", member.kind().ordinal())
                .set("receive_order", member.receiveOrder())
                .set("group", frame.text(member.group()))
                .set("min", member.min().isEmpty() ? 0 : frame.text(member.min()))
                .set("max", member.max().isEmpty() ? 0 : frame.text(member.max()))
                .address();
    }
}

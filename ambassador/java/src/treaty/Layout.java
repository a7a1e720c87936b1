package treaty;

import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Where the fields of the C structs lie, on a 64-bit system. JNA's own structures use reflection on
 * every access, which costs more than the update that they would carry.
 */
final class Layout {
    /** A WORD is a pointer, a size or a 64-bit integer; an INT is a handle or an enumeration. */
    enum Type {
        BOOL,
        INT,
        WORD,
        DOUBLE,
        STRUCT
    }

    record Field(Type type, int offset, int size) {}

    static final Layout MODULE =
            new Layout("treaty_module").words("name", "text", "length", "federate");
    static final Layout CLASS_INFO =
            new Layout("treaty_class_info")
                    .words("name")
                    .ints("parent")
                    .bools("interaction", "receive_order")
                    .words("member_count", "members");
    static final Layout MEMBER_INFO =
            new Layout("treaty_member_info")
                    .words("name")
                    .ints("declared_in")
                    .words("datatype")
                    .ints("kind")
                    .bools("receive_order")
                    .words("group", "min", "max");
    static final Layout MARKS =
            new Layout("treaty_attribute_marks")
                    .words("size")
                    .ints("kind")
                    .bools("receive_order")
                    .words("group", "min", "max");
    static final Layout DATATYPE_INFO =
            new Layout("treaty_datatype_info")
                    .words("name")
                    .ints("kind")
                    .words("opaque_reason", "units", "semantics", "width")
                    .bools("is_signed")
                    .words(
                            "element",
                            "min_length",
                            "max_length",
                            "field_count",
                            "enumerator_count");
    static final Layout FIELD_INFO =
            new Layout("treaty_field_info").words("name", "datatype", "enumerators");
    static final Layout ENUMERATOR_INFO =
            new Layout("treaty_enumerator_info").words("name", "value");
    static final Layout VALUE =
            new Layout("treaty_value")
                    .ints("member", "form")
                    .words("data", "size", "integer")
                    .triples("numbers");
    static final Layout SEND_OPTIONS =
            new Layout("treaty_send_options")
                    .words("size")
                    .doubles("time")
                    .words("rank", "ticket", "user_tag", "user_tag_size", "guards", "guard_count")
                    .bools("has_time", "has_rank");
    static final Layout EVENT =
            new Layout("treaty_event")
                    .ints("kind", "status")
                    .doubles("time")
                    .words("round")
                    .bools("timestamped")
                    .ints("sender")
                    .words("rank", "object")
                    .ints("object_class")
                    .words("name", "values", "value_count")
                    .words("user_tag", "user_tag_size", "ticket", "region");
    static final Layout CALLBACKS =
            new Layout("treaty_callbacks")
                    .words("size", "context")
                    .words("discover", "reflect", "remove", "interaction", "other");
    static final Layout POLICIES =
            new Layout("treaty_policies").words("size", "on_loss", "placement", "routing");
    static final Layout JOIN_OPTIONS =
            new Layout("treaty_join_options")
                    .words("size", "rti", "federation", "name", "fom", "modules", "module_count")
                    .ints("founders")
                    .words("rank")
                    .doubles("lookahead")
                    .words("callbacks", "policies", "leaf", "transport", "keys")
                    .doubles("join_timeout", "timeout")
                    .bools("existing", "not_regulating", "not_constrained")
                    .bools("hear_self", "observer", "signals_interrupt");
    static final Layout CONNECT_OPTIONS =
            new Layout("treaty_connect_options")
                    .words("size", "rti", "transport", "keys")
                    .doubles("timeout")
                    .bools("signals_interrupt");
    static final Layout CREATE_OPTIONS =
            new Layout("treaty_create_options")
                    .words("size", "fom", "modules", "module_count")
                    .ints("founders")
                    .words("policies");
    static final Layout WRITE = new Layout("treaty_write").words("object").struct("value", VALUE);
    static final Layout OUTCOME =
            new Layout("treaty_outcome")
                    .words("ticket")
                    .ints("status")
                    .words("object")
                    .struct("value", VALUE);
    static final Layout RANGE = new Layout("treaty_range").ints("attribute").triples("low", "high");
    static final Layout QUERY =
            new Layout("treaty_query")
                    .words("size")
                    .ints("object_class")
                    .words(
                            "ranges",
                            "range_count",
                            "name_pattern",
                            "attributes",
                            "attribute_count");
    static final Layout ROW = new Layout("treaty_row").words("object", "name", "values");
    static final Layout RESULT =
            new Layout("treaty_result").words("count", "rows").doubles("sum", "min", "max", "mean");
    static final Layout RTI_OPTIONS =
            new Layout("treaty_rti_options")
                    .words("size", "listen", "keys")
                    .bools("insecure")
                    .words("transport")
                    .ints("tree_depth", "clps")
                    .words("placement", "routing", "on_loss", "profile")
                    .doubles("liveness_timeout", "stall_seconds")
                    .words("value_limit", "name_limit", "pending_limit", "backlog_limit")
                    .words("history_limit", "request_limit", "federate_limit", "log", "context");

    final String name;
    final Map<String, Field> fields = new LinkedHashMap<>();
    private int end;

    private Layout(String name) {
        this.name = name;
    }

    /** Every struct has a field of eight bytes, and so that alignment. */
    int size() {
        return align(end, Long.BYTES);
    }

    static int align(int offset, int alignment) {
        return (offset + alignment - 1) & -alignment;
    }

    private Layout bools(String... names) {
        return add(Type.BOOL, 1, names);
    }

    private Layout ints(String... names) {
        return add(Type.INT, Integer.BYTES, names);
    }

    private Layout words(String... names) {
        return add(Type.WORD, Long.BYTES, names);
    }

    private Layout doubles(String... names) {
        return add(Type.DOUBLE, Double.BYTES, names);
    }

    private Layout triples(String... names) {
        return add(Type.DOUBLE, 3 * Double.BYTES, names);
    }

    private Layout struct(String field, Layout inner) {
        return add(Type.STRUCT, inner.size(), field);
    }

    private Layout add(Type type, int size, String... names) {
        for (String field : names) {
            int offset = align(end, Math.min(size, Long.BYTES));
            fields.put(field, new Field(type, offset, size));
            end = offset + size;
        }
        return this;
    }
}

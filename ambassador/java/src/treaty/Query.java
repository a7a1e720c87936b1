package treaty;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * Selects the objects of a class and its subclasses that meet every condition. It never changes:
 * each method returns a new query. For a region, its attributes must be in one group.
 */
public final class Query {
    private record Range(String attribute, double[] low, double[] high) {}

    final String className;
    final String[] attributes;
    private final List<Range> ranges;
    private final String pattern;

    private Query(String className, List<Range> ranges, String pattern, String[] attributes) {
        this.className = className;
        this.ranges = ranges;
        this.pattern = pattern;
        this.attributes = attributes;
    }

    /** All the objects of a class, with no values. */
    public static Query of(String className) {
        return new Query(Objects.requireNonNull(className), List.of(), null, new String[0]);
    }

    /** All the objects of a record's class, with the values that fill the record. */
    public static Query of(Class<? extends Record> record) {
        RecordType type = RecordType.of(record);
        String[] names = new String[type.components.length];
        Arrays.setAll(names, i -> type.components[i].getName());
        return of(type.path).select(names);
    }

    /** Only those whose number is within inclusive bounds. Infinity leaves a side open. */
    public Query within(String attribute, double low, double high) {
        return within(attribute, new double[] {low}, new double[] {high});
    }

    /** Only those whose point is in a box. */
    public Query within(String attribute, Point2 low, Point2 high) {
        return within(
                attribute, new double[] {low.x(), low.y()}, new double[] {high.x(), high.y()});
    }

    /** Only those whose point is in a box. */
    public Query within(String attribute, Point3 low, Point3 high) {
        return within(
                attribute,
                new double[] {low.x(), low.y(), low.z()},
                new double[] {high.x(), high.y(), high.z()});
    }

    private Query within(String attribute, double[] low, double[] high) {
        List<Range> more = new ArrayList<>(ranges);
        more.add(new Range(attribute, low, high));
        return new Query(className, more, pattern, attributes);
    }

    /** Only those whose name matches; {@code *} and {@code ?} are wildcards. */
    public Query named(String wildcards) {
        return new Query(className, ranges, wildcards, attributes);
    }

    /** Returns these attributes of each object. */
    public Query select(String... names) {
        return new Query(className, ranges, pattern, names.clone());
    }

    long toC(Frame frame, Catalog catalog) {
        Catalog.FomClass of = catalog.objectClass(className);
        Struct array = frame.array(Layout.RANGE, ranges.size());
        for (int i = 0; i < ranges.size(); i++) {
            fill(array.element(i), of.slot(ranges.get(i).attribute), ranges.get(i));
        }
        return frame.sized(Layout.QUERY)
                .set("object_class", of.handle)
                .set("ranges", array.address())
                .set("range_count", ranges.size())
                .set("name_pattern", frame.text(pattern))
                .set("attributes", of.handles(frame, attributes))
                .set("attribute_count", attributes.length)
                .address();
    }

    private static void fill(Struct target, Catalog.Slot slot, Range range) {
        int axes = Math.max(1, slot.datatype().axes.size());
        if (range.low.length != axes) {
            throw slot.blame(
                    new TreatyException(
                            Status.ARGUMENT,
                            "the bounds have "
                                    + range.low.length
                                    + " coordinates, but it has "
                                    + axes));
        }
        target.set("attribute", slot.handle());
        for (int i = 0; i < axes; i++) {
            target.setDouble("low", i, range.low[i]).setDouble("high", i, range.high[i]);
        }
    }
}

package treaty;

import java.util.ArrayList;
import java.util.List;

/** Reads and queries that share one round trip. It lives inside one use of the session. */
final class Batch implements AutoCloseable {
    private final Session session;
    private final long handle;
    private final List<Integer> widths = new ArrayList<>();

    Batch(Session session) {
        long[] batch = {0};
        C.check(C.treaty_batch_new(session.handle, batch));
        this.session = session;
        handle = batch[0];
    }

    void add(Query query) {
        try (Frame frame = new Frame()) {
            C.check(C.treaty_batch_query(handle, query.toC(frame, session.catalog)));
        }
        widths.add(query.attributes.length);
    }

    void add(ObjectHandle object, String[] attributes) {
        try (Frame frame = new Frame()) {
            long handles = session.catalog.classOf(object).handles(frame, attributes);
            C.check(C.treaty_batch_read(handle, object.value(), handles, attributes.length));
        }
        widths.add(attributes.length);
    }

    /** The rows for each thing added. */
    List<List<Row>> run() {
        session.block(() -> C.treaty_batch_run(handle));
        List<List<Row>> results = new ArrayList<>();
        long[] result = {0};
        for (int width : widths) {
            C.check(C.treaty_batch_result(handle, results.size(), result));
            results.add(rows(session.catalog, result[0], width));
        }
        return results;
    }

    static List<Row> rows(Catalog catalog, long address, int width) {
        Struct result = Struct.copy(Layout.RESULT, address);
        long count = result.getWord("count");
        Struct array = Struct.copy(Layout.ROW, result.getWord("rows"), count);
        List<Row> rows = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            Struct row = array.element(i);
            rows.add(
                    new Row(
                            new ObjectHandle(row.getWord("object")),
                            row.getText("name"),
                            Decoder.values(catalog, row.getWord("values"), width)));
        }
        return rows;
    }

    @Override
    public void close() {
        C.treaty_batch_free(handle);
    }
}

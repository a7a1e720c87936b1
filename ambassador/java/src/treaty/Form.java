package treaty;

/** Which fields of a C value are in use. In the order of {@code treaty_form}. */
enum Form {
    NONE,
    BYTES,
    INTEGER,
    FLOAT,
    POINT,
    STRING;

    private static final Form[] ALL = values();

    /** Every value that is received has its bytes, whatever form a later release gives it. */
    static Form of(Struct value) {
        int form = value.getInt("form");
        return form < ALL.length ? ALL[form] : BYTES;
    }
}

package treaty;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** A C struct, or the first of an array: either in a {@link Frame}, or copied from the library. */
record Struct(Layout layout, ByteBuffer memory, int start, long address) {
    static Struct copy(Layout layout, long address) {
        return copy(layout, address, 1);
    }

    static Struct copy(Layout layout, long address, long count) {
        ByteBuffer memory = ByteBuffer.wrap(C.bytes(address, count * layout.size()));
        return new Struct(layout, memory.order(ByteOrder.nativeOrder()), 0, address);
    }

    Struct element(int index) {
        int offset = index * layout.size();
        return new Struct(layout, memory, start + offset, address + offset);
    }

    Struct inner(String name, Layout inner) {
        int offset = layout.fields.get(name).offset();
        return new Struct(inner, memory, start + offset, address + offset);
    }

    boolean getBool(String name) {
        return memory.get(offset(name)) != 0;
    }

    int getInt(String name) {
        return memory.getInt(offset(name));
    }

    long getWord(String name) {
        return memory.getLong(offset(name));
    }

    String getText(String name) {
        return C.text(getWord(name));
    }

    double getDouble(String name) {
        return getDouble(name, 0);
    }

    double getDouble(String name, int index) {
        return memory.getDouble(offset(name) + index * Double.BYTES);
    }

    Struct set(String name, long value) {
        Layout.Field field = layout.fields.get(name);
        switch (field.type()) {
            case BOOL -> memory.put(start + field.offset(), (byte) value);
            case INT -> memory.putInt(start + field.offset(), (int) value);
            case WORD -> memory.putLong(start + field.offset(), value);
            default -> throw new AssertionError(name + " is not an integer");
        }
        return this;
    }

    Struct set(String name, boolean truth) {
        return set(name, C.bool(truth));
    }

    Struct setDouble(String name, int index, double value) {
        memory.putDouble(offset(name) + index * Double.BYTES, value);
        return this;
    }

    private int offset(String name) {
        return start + layout.fields.get(name).offset();
    }
}

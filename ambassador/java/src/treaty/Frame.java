package treaty;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.Pointer;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Native memory for the arguments of one call. Frames nest, as calls from listeners do, on a stack
 * that each thread keeps. What does not fit there is allocated, and freed with the frame.
 */
final class Frame implements AutoCloseable {
    private static final class Stack {
        final ByteBuffer memory = ByteBuffer.allocateDirect(1 << 16).order(ByteOrder.nativeOrder());
        final long address = Pointer.nativeValue(Native.getDirectBufferPointer(memory));
        int top;
    }

    private static final ThreadLocal<Stack> STACKS = ThreadLocal.withInitial(Stack::new);

    private final Stack stack = STACKS.get();
    private final int bottom = stack.top;
    private final List<Memory> overflow = new ArrayList<>();

    /** An array of zeroed structs. */
    Struct array(Layout layout, int count) {
        return allocate(layout, Math.multiplyExact(layout.size(), count));
    }

    /** A zeroed struct that starts with its own size. */
    Struct sized(Layout layout) {
        return array(layout, 1).set("size", layout.size());
    }

    /** The same, with the named fields set. */
    Struct sized(Layout layout, Map<String, Object> fields) {
        Struct struct = sized(layout);
        fields.forEach(
                (name, value) -> {
                    if (value instanceof String text) {
                        struct.set(name, text(text));
                    } else if (value instanceof Boolean truth) {
                        struct.set(name, truth);
                    } else if (value instanceof Double number) {
                        struct.setDouble(name, 0, number);
                    } else if (value != null) {
                        struct.set(name, ((Number) value).longValue());
                    }
                });
        return struct;
    }

    long ints(int[] values) {
        Struct block = allocate(null, values.length * Integer.BYTES);
        for (int i = 0; i < values.length; i++) {
            block.memory().putInt(block.start() + i * Integer.BYTES, values[i]);
        }
        return block.address();
    }

    /** A copy of the bytes, followed by a NUL. */
    long bytes(byte[] bytes) {
        Struct block = allocate(null, bytes.length + 1);
        block.memory().put(block.start(), bytes);
        return block.address();
    }

    /** A C string; NULL for null. */
    long text(String text) {
        return text == null ? 0 : bytes(utf8(text));
    }

    /** Refuses text that would arrive cut short or altered. */
    private static byte[] utf8(String text) {
        if (text.codePoints()
                .anyMatch(c -> c == 0 || Character.getType(c) == Character.SURROGATE)) {
            throw new TreatyException(
                    Status.ARGUMENT,
                    "a string holds a NUL or half of a surrogate pair; send such data as bytes");
        }
        return text.getBytes(StandardCharsets.UTF_8);
    }

    private Struct allocate(Layout layout, int size) {
        int start = stack.top;
        if (size > stack.memory.capacity() - start) {
            Memory memory = new Memory(size);
            overflow.add(memory);
            memory.clear();
            return new Struct(
                    layout, memory.getByteBuffer(0, size), 0, Pointer.nativeValue(memory));
        }
        stack.top += Layout.align(size, Long.BYTES);
        for (int i = start; i < stack.top; i += Long.BYTES) {
            stack.memory.putLong(i, 0);
        }
        return new Struct(layout, stack.memory, start, stack.address + start);
    }

    @Override
    public void close() {
        stack.top = bottom;
        overflow.forEach(Memory::close);
    }
}

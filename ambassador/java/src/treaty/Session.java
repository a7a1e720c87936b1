package treaty;

import java.nio.channels.AsynchronousCloseException;
import java.nio.channels.spi.AbstractInterruptibleChannel;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.function.ToIntFunction;

/** Guards the C federate, so that misuse from Java is an exception and never a crash. */
final class Session {
    /** Channels are the JDK's only hook by which Thread.interrupt can reach native code. */
    private final class Wait extends AbstractInterruptibleChannel {
        int run(IntSupplier call) {
            begin();
            int status = call.getAsInt();
            try {
                end(true);
            } catch (AsynchronousCloseException e) {
                // The status says whether the interrupt came in time, and the thread keeps it.
            }
            return status;
        }

        @Override
        protected void implCloseChannel() {
            C.treaty_interrupt(handle);
        }
    }

    final long handle;
    final Catalog catalog;
    final Listeners listeners;
    private final ReentrantLock lock = new ReentrantLock();
    private boolean closed;

    Session(long handle) {
        this.handle = handle;
        catalog = new Catalog(handle);
        listeners = new Listeners(handle, catalog);
    }

    <T> T use(Function<Frame, T> body) {
        enter();
        try (Frame frame = new Frame()) {
            if (closed) {
                throw new TreatyException(Status.STATE, "the federate has left its federation");
            }
            return body.apply(frame);
        } finally {
            lock.unlock();
        }
    }

    /** For a call that returns at once. */
    void call(ToIntFunction<Frame> call) {
        C.check(use(call::applyAsInt));
    }

    /** For a call that waits and may run listeners. Returns false if the federation is idle. */
    boolean await(ToIntFunction<Frame> call) {
        return use(frame -> block(() -> call.applyAsInt(frame)));
    }

    /** The same inside {@link #use}. */
    boolean block(IntSupplier call) {
        Wait wait = new Wait();
        Status status = Status.of(wait.run(call));
        if (inListener() && listeners.haveFailed()) {
            // That interrupt was meant for the outer wait. A listener only reads, so it can repeat.
            while (status == Status.INTERRUPTED && wait.isOpen()) {
                status = Status.of(wait.run(call));
            }
            C.treaty_interrupt(handle);
        }
        TreatyException failure =
                status == Status.OK || status == Status.IDLE ? null : C.failure(status);
        if (!wait.isOpen() || !inListener() && listeners.haveFailed()) {
            // An interrupt that came too late for its wait would end a later one.
            C.treaty_cancel_interrupt(handle);
        }
        if (!inListener()) {
            listeners.rethrow();
        }
        if (failure != null) {
            throw failure;
        }
        return status == Status.OK;
    }

    /** Frees the federate by {@code call}, unless that is done. */
    void leave(ToIntFunction<Frame> call) {
        enter();
        try (Frame frame = new Frame()) {
            if (inListener()) {
                throw new TreatyException(
                        Status.STATE,
                        "a listener cannot make its federate leave; do that once the wait returns");
            }
            if (!closed) {
                int status = call.applyAsInt(frame);
                closed = true;
                C.check(status);
            }
        } finally {
            lock.unlock();
        }
    }

    private boolean inListener() {
        return lock.getHoldCount() > 1;
    }

    private void enter() {
        if (!lock.tryLock()) {
            throw new TreatyException(
                    Status.STATE,
                    "another thread is using this federate; to end its wait, interrupt that"
                            + " thread");
        }
    }
}

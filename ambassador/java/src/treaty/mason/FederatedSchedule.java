package treaty.mason;

import sim.engine.Schedule;
import sim.engine.SimState;

import treaty.Advance;
import treaty.Event;
import treaty.Federate;

import java.io.NotSerializableException;
import java.io.ObjectOutputStream;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;

/**
 * A MASON schedule whose clock is the federation's. Give it to a {@link SimState}, and fill and
 * step it as usual.
 *
 * <p>This is the distributed schedule of HLA_RePast. Before the local events of a time run, it asks
 * for the next message up to that time, again and again, and runs the remote events that each grant
 * brings. So local and remote events run in one order of time, and a remote event may schedule a
 * local one that comes before all others.
 */
public final class FederatedSchedule extends Schedule {
    private static final long serialVersionUID = 1;

    private final transient Federate federate;
    private final transient Queue<Runnable> remoteEvents = new ArrayDeque<>();
    private transient DoubleConsumer endOfTick = tick -> {};

    /** Whether anything has run since the last end of a tick. */
    private boolean inTick;

    /** The federate should be regulating and constrained, as it is by default. */
    public FederatedSchedule(Federate federate) {
        this.federate = Objects.requireNonNull(federate);
        reset();
    }

    /**
     * Adds a listener that runs as part of the schedule, with the clock at the event's time. Unlike
     * one on the federate, it cannot run before the previous tick has ended.
     */
    public void on(Event.Type type, Consumer<Event> listener) {
        Objects.requireNonNull(listener);
        federate.on(type, event -> remoteEvents.add(() -> listener.accept(event)));
    }

    /**
     * Adds an action for displays and data collection. It is given each time at which something
     * ran, once the model has had all local and remote events up to that time and no later one. The
     * federate has moved on by then, so the action should look at the model and not query.
     */
    public void atEndOfTick(DoubleConsumer action) {
        endOfTick = endOfTick.andThen(action);
    }

    /**
     * Lets one round pass at the present time and runs its remote events, among them the outcomes
     * of the claims and adjustments made so far. Call it from a steppable whose ordering lies
     * between the agents' acting and their settling.
     */
    public void nextRound() {
        federate.advanceTo(federate.time());
        runRemoteEvents();
    }

    /**
     * Runs the remote events up to the next local ones, and then those. With nothing scheduled, it
     * waits for remote events to schedule something.
     *
     * @return false once the model is killed, or the whole federation has nothing left to do
     */
    @Override
    public synchronized boolean step(SimState state) {
        awaitLocalEvents(AFTER_SIMULATION);
        return runLocalEvents(state);
    }

    /** Runs everything before {@code end} and advances to it, unless the model is killed first. */
    public synchronized void runUntil(SimState state, double end) {
        if (Double.isNaN(end)) {
            throw new IllegalArgumentException("the end of a run is NaN");
        }
        awaitLocalEvents(end);
        while (nextLocalTime() < end) {
            runLocalEvents(state);
            awaitLocalEvents(end);
        }
    }

    /** A federation cannot go back, so the clock of a late joiner starts at its present. */
    @Override
    public void reset() {
        super.reset();
        if (federate.time() > EPOCH) {
            setTime(federate.time());
        }
    }

    private void awaitLocalEvents(double end) {
        runRemoteEvents();
        while (!(isSealed() && scheduleComplete())) {
            double target = Math.min(nextLocalTime(), end);
            if (target <= federate.time()) {
                return;
            }
            // A request that a timeout or a listener cut short stands, and target may have changed.
            boolean busy =
                    federate.isAdvancing()
                            ? federate.waitForGrant()
                            : federate.advance(Advance.NEXT_MESSAGE_AVAILABLE, target);
            if (!busy) {
                endTick();
                return;
            }
            runRemoteEvents();
        }
    }

    private void runRemoteEvents() {
        double now = federate.time();
        if (now > getTime()) {
            endTick();
            // Until the first event the clock is before the epoch, where models schedule from.
            if (now > EPOCH || !remoteEvents.isEmpty()) {
                setTime(now);
            }
        }
        while (!remoteEvents.isEmpty()) {
            inTick = true;
            remoteEvents.remove().run();
        }
    }

    private boolean runLocalEvents(SimState state) {
        if (nextLocalTime() < federate.time()) {
            throw new IllegalStateException(
                    "a steppable is due at "
                            + nextLocalTime()
                            + ", but the federate is already at "
                            + federate.time()
                            + ": leave advancing to the schedule, and add listeners to it, not to"
                            + " the federate");
        }
        inTick |= !scheduleComplete();
        return super.step(state);
    }

    private void endTick() {
        if (inTick) {
            inTick = false;
            endOfTick.accept(getTime());
        }
    }

    private double nextLocalTime() {
        synchronized (lock) {
            return queue.isEmpty() ? AFTER_SIMULATION : ((Key) queue.getMinKey()).getTime();
        }
    }

    private void setTime(double now) {
        synchronized (lock) {
            time = now;
        }
    }

    private void writeObject(ObjectOutputStream out) throws NotSerializableException {
        throw new NotSerializableException("a federated model cannot be checkpointed on its own");
    }
}

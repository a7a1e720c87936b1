import treaty.Event;
import treaty.Federate;
import treaty.FomModule;
import treaty.ObjectHandle;
import treaty.Point2;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** One of two federates in the {@code step} workload, for tests/bench/java-cost. */
public final class Cost {
    private record Mover(Point2 position) {}

    private static final int REPEATS = 5;

    private final Federate federate;
    private final boolean isPoint;
    private final String attribute;
    private final List<ObjectHandle> objects = new ArrayList<>();
    private long step;
    private long heard;

    private Cost(Federate federate, boolean isPoint, int count) {
        this.federate = federate;
        this.isPoint = isPoint;
        attribute = isPoint ? "position" : "state";
        String className = isPoint ? "Mover" : "Entity";
        federate.publish(className);
        federate.subscribe(className);
        federate.on(Event.Type.REFLECT, this::hear);
        for (int i = 0; i < count; i++) {
            objects.add(federate.register(className, Map.of()));
        }
    }

    /** Takes a module, "bytes" or "point", objects and steps. One copy prints steps per second. */
    public static void main(String[] args) {
        int steps = Integer.parseInt(args[3]);
        Federate.builder()
                .module(FomModule.file(Path.of(args[0])))
                .module(FomModule.of(Mover.class))
                .run(
                        federate -> {
                            Cost cost =
                                    new Cost(
                                            federate,
                                            args[1].equals("point"),
                                            Integer.parseInt(args[2]));
                            cost.stepsPerSecond(steps); // Lets the JIT compile.
                            double[] rates = new double[REPEATS];
                            Arrays.setAll(rates, i -> cost.stepsPerSecond(steps));
                            Arrays.sort(rates);
                            if (federate.name().equals(federate.federates().get(0))) {
                                System.out.println(rates[REPEATS / 2]);
                            }
                        });
    }

    private double stepsPerSecond(int steps) {
        long start = System.nanoTime();
        for (int i = 0; i < steps; i++) {
            step++;
            heard = 0;
            for (ObjectHandle object : objects) {
                federate.set(object, attribute, state(object));
            }
            federate.advanceTo(step);
            if (heard != objects.size()) {
                throw new IllegalStateException("step " + step + " had " + heard + " reflections");
            }
        }
        return steps * 1e9 / (System.nanoTime() - start);
    }

    /** Sixteen bytes that let the receiver check them. */
    private Object state(ObjectHandle object) {
        return isPoint
                ? new Point2(step, object.hashCode())
                : ByteBuffer.allocate(16).putLong(step).putLong(object.value()).array();
    }

    private void hear(Event event) {
        Object sent = state(event.object());
        if (!Objects.deepEquals(sent, event.values().get(attribute, sent.getClass()))) {
            throw new IllegalStateException(
                    "a reflection in step " + step + " is not what was sent");
        }
        heard++;
    }
}

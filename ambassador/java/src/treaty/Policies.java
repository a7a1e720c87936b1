package treaty;

/**
 * How a federation is run, by the names that {@code treaty rti} uses. Null leaves a choice open.
 *
 * @param onLoss "stop" everyone, or carry on and "delete" or "release" a lost federate's objects
 * @param placement where variables are stored; never changes a result
 * @param routing how reads find them; never changes a result
 */
public record Policies(String onLoss, String placement, String routing) {
    /** Leaves every choice open. */
    public static final Policies DEFAULT = new Policies(null, null, null);

    Struct fill(Frame frame, Struct target) {
        return target.set("on_loss", frame.text(onLoss))
                .set("placement", frame.text(placement))
                .set("routing", frame.text(routing));
    }

    long toC(Frame frame) {
        return fill(frame, frame.sized(Layout.POLICIES)).address();
    }
}

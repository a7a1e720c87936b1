import sim.engine.SimState;

import treaty.Event;
import treaty.Federate;
import treaty.FomModule;
import treaty.TreatyException;
import treaty.mason.FederatedSchedule;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** A MASON model of Tileworld agents, which plays by the protocol in doc/tileworld.md. */
@SuppressWarnings("serial") // A federated model is never checkpointed.
public final class Team extends SimState {
    private record Start(int steps, int seed) {}

    private record Report(String toolkit, long score, long claimsLost) {}

    /** After the agents, whose ordering is 0. */
    private static final int SETTLING = 1;

    final Federate federate;
    private final FederatedSchedule clock;

    /** By number, which is also each one's ticket. */
    private final Map<Long, Forager> foragers = new HashMap<>();

    private Start game;

    private Team(Federate federate) {
        super(0, new FederatedSchedule(federate));
        this.federate = federate;
        clock = (FederatedSchedule) schedule;
    }

    /** Takes {@code --first F --agents A}. The rest comes from {@code treaty run}. */
    public static void main(String[] args) {
        Map<String, Integer> options = new HashMap<>(Map.of("--first", 1, "--agents", 8));
        for (int i = 0; i < args.length; i += 2) {
            if (!options.containsKey(args[i])
                    || i + 1 == args.length
                    || !args[i + 1].matches("[1-9][0-9]{0,8}")) {
                System.err.println("Usage: agents [--first F] [--agents A], each 1 or more");
                System.exit(2);
            }
            options.put(args[i], Integer.valueOf(args[i + 1]));
        }
        try {
            Federate.builder()
                    .module(FomModule.file(Path.of(System.getProperty("module"))))
                    .run(
                            federate ->
                                    new Team(federate)
                                            .play(options.get("--first"), options.get("--agents")));
        } catch (TreatyException | IllegalStateException e) {
            System.err.println("agents: " + e.getMessage());
            System.exit(1);
        }
    }

    private void play(int first, int count) {
        start();
        waitForStart();
        for (int number = first; number < first + count; number++) {
            Forager forager = new Forager(federate, number, game.seed);
            foragers.put((long) number, forager);
            clock.scheduleRepeating(1.0, forager);
        }
        clock.on(
                Event.Type.OUTCOME,
                outcome -> {
                    if (outcome.ticket() != 0) {
                        foragers.get(outcome.ticket()).settle(outcome);
                    }
                });
        clock.scheduleOnce(game.steps, SETTLING, state -> report());
        clock.runUntil(this, game.steps + 1.0);
        finish();
    }

    private void waitForStart() {
        federate.publish("MasonAgent");
        federate.publish("Tile");
        federate.publish("Hole", "currentDepth", "isFull");
        federate.publishInteraction("Report");
        federate.subscribeInteraction("Start");
        clock.on(Event.Type.INTERACTION, start -> game = start.values().as(Start.class));
        clock.nextRound();
        if (game == null) {
            throw new IllegalStateException(
                    "no Start came; the agents and the environment must be founders together");
        }
    }

    private void report() {
        clock.nextRound();
        federate.send(
                new Report(
                        "mason",
                        foragers.values().stream().mapToLong(Forager::score).sum(),
                        foragers.values().stream().mapToLong(Forager::claimsLost).sum()));
    }
}

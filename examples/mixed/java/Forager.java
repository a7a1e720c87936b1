import ec.util.MersenneTwisterFast;

import sim.engine.SimState;
import sim.engine.Steppable;

import treaty.Event;
import treaty.ObjectHandle;
import treaty.Point2;
import treaty.Query;
import treaty.Row;
import treaty.Sender;
import treaty.Status;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.function.Predicate;

/**
 * A Tileworld agent: it fetches the nearest tile, takes it to the nearest hole, and otherwise
 * explores. It has its own rank and random numbers, so the order in which MASON steps the agents
 * makes no difference.
 */
@SuppressWarnings("serial") // A federated model is never checkpointed.
final class Forager implements Steppable {
    private static final int SIGHT = 6;
    private static final int OPEN_ROW = 25;

    private final Sender sender;
    private final Sender ticketed;
    private final MersenneTwisterFast random;
    private final ObjectHandle self;
    private final Set<Cell> obstacles = new HashSet<>();
    private Cell position;
    private Cell waypoint;
    private ObjectHandle held;
    private long bonus;
    private long score;
    private long claimsLost;

    Forager(Sender federate, int number, int seed) {
        sender = federate.ranked(-number);
        ticketed = sender.ticketed(number);
        random = new MersenneTwisterFast(new int[] {seed, number});
        position = new Cell(random.nextInt(Cell.SIDE), OPEN_ROW);
        waypoint = position;
        self =
                sender.register(
                        "MasonAgent", Map.of("position", position, "score", 0, "number", number));
    }

    long score() {
        return score;
    }

    long claimsLost() {
        return claimsLost;
    }

    @Override
    public void step(SimState state) {
        Query wanted =
                held == null
                        ? inSight("Tile").select("position", "isHeld")
                        : inSight("Hole").select("position", "currentDepth", "initialDepth");
        List<List<Row>> view =
                ((Team) state)
                        .federate.queryAll(List.of(inSight("Terrain").select("position"), wanted));
        view.get(0).forEach(terrain -> obstacles.add(cellOf(terrain)));

        Map<Cell, Row> goals = new HashMap<>();
        view.get(1).stream()
                .filter(this::isOfUse)
                .forEach(goal -> goals.putIfAbsent(cellOf(goal), goal));
        Row here = goals.get(position);
        if (here == null) {
            moveToward(goals.keySet());
        } else if (held == null) {
            ticketed.claim(here.object(), "isHeld", true);
        } else {
            bonus = here.values().getLong("initialDepth");
            ticketed.adjust(here.object(), "currentDepth", -1);
        }
    }

    /** An attempt on something that has vanished, or on a hole that is full, changes nothing. */
    void settle(Event outcome) {
        if (outcome.status() == Status.LOST_CLAIM) {
            claimsLost++;
        } else if (outcome.status() == Status.OK && held == null) {
            held = outcome.object();
        } else if (outcome.status() == Status.OK) {
            sender.claim(held, "position", Cell.OFF_BOARD);
            held = null;
            score++;
            if (outcome.values().getLong("currentDepth") == 0) {
                sender.claim(outcome.object(), "isFull", true);
                score += bonus;
            }
            sender.set(self, "score", score);
        }
    }

    private Query inSight(String className) {
        return Query.of(className)
                .within(
                        "position",
                        new Point2(position.x() - SIGHT, position.y() - SIGHT),
                        new Point2(position.x() + SIGHT, position.y() + SIGHT));
    }

    private static Cell cellOf(Row row) {
        return row.values().get("position", Cell.class);
    }

    private boolean isOfUse(Row row) {
        return held == null
                ? !row.values().getBoolean("isHeld")
                : row.values().getLong("currentDepth") > 0;
    }

    private void moveToward(Set<Cell> goals) {
        Cell next = goals.isEmpty() ? null : firstStepTo(goals::contains);
        while (next == null) {
            next = firstStepTo(waypoint::equals);
            if (next == null) {
                waypoint = new Cell(random.nextInt(Cell.SIDE), random.nextInt(Cell.SIDE));
            }
        }
        position = next;
        sender.set(self, "position", position);
        if (held != null) {
            sender.claim(held, "position", position);
        }
    }

    /** Searches breadth first, and takes unseen cells to be free. Null if there is no way. */
    private Cell firstStepTo(Predicate<Cell> isGoal) {
        Map<Cell, Cell> firstSteps = new HashMap<>(Map.of(position, position));
        Queue<Cell> frontier = new ArrayDeque<>(List.of(position));
        while (!frontier.isEmpty()) {
            Cell from = frontier.remove();
            for (Cell to : from.neighbours()) {
                Cell first = from.equals(position) ? to : firstSteps.get(from);
                if (!obstacles.contains(to) && firstSteps.putIfAbsent(to, first) == null) {
                    if (isGoal.test(to)) {
                        return first;
                    }
                    frontier.add(to);
                }
            }
        }
        return null;
    }
}

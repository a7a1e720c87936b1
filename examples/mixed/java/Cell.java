import java.util.List;
import java.util.stream.Stream;

/** A place on the board. Its components have the names of the FOM's fields. */
record Cell(int x, int y) {
    static final int SIDE = 50;
    static final Cell OFF_BOARD = new Cell(-1, -1);

    List<Cell> neighbours() {
        return Stream.of(
                        new Cell(x + 1, y),
                        new Cell(x, y + 1),
                        new Cell(x - 1, y),
                        new Cell(x, y - 1))
                .filter(cell -> cell.x >= 0 && cell.x < SIDE && cell.y >= 0 && cell.y < SIDE)
                .toList();
    }
}

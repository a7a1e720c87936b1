/* Path planning: breadth-first search for goals, and Monte Carlo walks for exploring. All in
 * integers, so that every machine agrees. */
#include "planner.h"

enum { DIRECTIONS = 4, WALKS_PER_THINK = 8, WALK_LENGTH = 24, TURN_PERCENT = 20 };

static cell neighbour(cell at, int direction)
{
    static const cell offsets[DIRECTIONS] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    return (cell){at.x + offsets[direction].x, at.y + offsets[direction].y};
}

/* Cells never seen are taken to be open. */
static bool is_open(const planner *self, cell at)
{
    return on_board(at) && !self->blocked[at.y][at.x];
}

void planner_observe(planner *self, cell here, const world *view)
{
    self->now++;
    for (int y = here.y - SIGHT; y <= here.y + SIGHT; y++)
        for (int x = here.x - SIGHT; x <= here.x + SIGHT; x++)
            if (on_board((cell){x, y}))
                self->last_seen[y][x] = self->now;
    for (size_t i = 0; i < view->terrain_count; i++)
        self->blocked[view->terrain[i].y][view->terrain[i].x] = true;
}

/* Spreads out from the goals until it meets `here`. Each cell reached gets the number of cells on
 * its shortest path to a goal, and the others keep their 0. */
static void measure_paths(const planner *self, cell here, const cell *goals, size_t count,
                          short length[SIDE][SIDE])
{
    cell queue[SIDE * SIDE];
    size_t head = 0, tail = 0;
    for (size_t i = 0; i < count; i++) {
        if (!length[goals[i].y][goals[i].x]) {
            length[goals[i].y][goals[i].x] = 1;
            queue[tail++] = goals[i];
        }
    }
    while (head < tail && !length[here.y][here.x]) {
        cell from = queue[head++];
        for (int direction = 0; direction < DIRECTIONS; direction++) {
            cell to = neighbour(from, direction);
            if (is_open(self, to) && !length[to.y][to.x]) {
                length[to.y][to.x] = (short)(length[from.y][from.x] + 1);
                queue[tail++] = to;
            }
        }
    }
}

/* Imagines one walk, and adds up how long ago each of its cells was seen. */
static int64_t imagine_walk(const planner *self, dice *luck, cell at, int direction)
{
    int64_t staleness = 0;
    for (int i = 0; i < WALK_LENGTH; i++) {
        cell ahead = neighbour(at, direction);
        if (!is_open(self, ahead) || chance(luck, TURN_PERCENT)) {
            direction = roll(luck, DIRECTIONS);
        } else {
            at = ahead;
            staleness += self->now - self->last_seen[at.y][at.x];
        }
    }
    return staleness;
}

/* How much new ground lies beyond a move. More walks give a better estimate. */
static int64_t promise(const planner *self, dice *luck, cell to, int direction)
{
    int64_t total = roll(luck, DIRECTIONS); /* Breaks ties */
    for (int walk = 0; walk < self->think * WALKS_PER_THINK; walk++)
        total += imagine_walk(self, luck, to, direction);
    return total;
}

cell planner_next_cell(const planner *self, dice *luck, cell here, const cell *goals, size_t count)
{
    short length[SIDE][SIDE] = {0};
    measure_paths(self, here, goals, count, length);

    cell best = here;
    bool best_is_closer = false;
    int64_t best_promise = -1;
    for (int direction = 0; direction < DIRECTIONS; direction++) {
        cell to = neighbour(here, direction);
        if (!is_open(self, to))
            continue;
        bool is_closer = length[to.y][to.x] && length[to.y][to.x] < length[here.y][here.x];
        int64_t its_promise = promise(self, luck, to, direction);
        if (is_closer == best_is_closer ? its_promise > best_promise : is_closer) {
            best = to;
            best_is_closer = is_closer;
            best_promise = its_promise;
        }
    }
    return best;
}

/* Watches a game: keeps its digest and totals, shows progress and prints the result. */
#include "scoreboard.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "dice.h"
#include "program.h"

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

void scoreboard_begin(scoreboard *self, int steps)
{
    *self = (scoreboard){.steps = steps, .digest = 1, .started = now()};
}

static void digest_pair(scoreboard *self, int first, int second)
{
    self->digest = scramble(self->digest ^ ((uint64_t)(uint32_t)first << 32 | (uint32_t)second));
}

static void digest_board(scoreboard *self, const world *board)
{
    digest_pair(self, (int)board->terrain_count, (int)board->tile_count);
    digest_pair(self, (int)board->hole_count, (int)board->agent_count);
    for (const cell *it = board->terrain; it < board->terrain + board->terrain_count; it++)
        digest_pair(self, it->x, it->y);
    for (const tile *it = board->tiles; it < board->tiles + board->tile_count; it++) {
        digest_pair(self, it->position.x, it->position.y);
        digest_pair(self, it->is_held, 0);
    }
    for (const hole *it = board->holes; it < board->holes + board->hole_count; it++) {
        digest_pair(self, it->position.x, it->position.y);
        digest_pair(self, it->initial_depth, it->current_depth);
        digest_pair(self, it->age, it->is_full);
    }
    for (const body *it = board->agents; it < board->agents + board->agent_count; it++) {
        digest_pair(self, it->position.x, it->position.y);
        digest_pair(self, it->score, 0);
    }
}

static void show_progress(scoreboard *self, int steps_done)
{
    if (now() < self->progress_shown + 0.1 || !isatty(STDERR_FILENO))
        return;
    self->progress_shown = now();
    fprintf(stderr, "\rstep %d of %d, score %" PRId64, steps_done, self->steps, self->score);
}

void scoreboard_watch(scoreboard *self, const world *board)
{
    digest_board(self, board);
    self->score = 0;
    for (size_t i = 0; i < board->agent_count; i++)
        self->score += board->agents[i].score;
    /* A full hole is on the board for exactly one step. */
    for (size_t i = 0; i < board->hole_count; i++)
        self->holes_filled += board->holes[i].is_full;
    show_progress(self, self->boards_seen++);
}

static toolkit *find_or_add_toolkit(scoreboard *self, const char *name)
{
    for (size_t i = 0; i < self->toolkit_count; i++)
        if (strcmp(self->toolkits[i].name, name) == 0)
            return &self->toolkits[i];
    self->toolkits =
        allocated(realloc(self->toolkits, (self->toolkit_count + 1) * sizeof(toolkit)));
    self->toolkits[self->toolkit_count] = (toolkit){.name = allocated(strdup(name))};
    return &self->toolkits[self->toolkit_count++];
}

void scoreboard_report(scoreboard *self, const char *toolkit_name, int64_t score,
                       int64_t claims_lost)
{
    find_or_add_toolkit(self, toolkit_name)->score += score;
    self->reported_score += score;
    self->claims_lost += claims_lost;
}

/* Toolkit names come from other federates, so they are escaped as JSON wherever they are shown. */
static void print_name(const char *name)
{
    for (const unsigned char *c = (const unsigned char *)name; *c; c++)
        printf(*c < ' ' || *c == '"' || *c == '\\' ? "\\u%04x" : "%c", *c);
}

static void print_json(const scoreboard *self, double seconds)
{
    printf("{\"digest\": \"%016" PRIx64 "\", \"score\": %" PRId64 ", \"claims_lost\": %" PRId64
           ", \"holes_filled\": %d, \"seconds\": %.4f, \"toolkits\": {",
           self->digest, self->score, self->claims_lost, self->holes_filled, seconds);
    for (size_t i = 0; i < self->toolkit_count; i++) {
        printf("%s\"", i ? ", " : "");
        print_name(self->toolkits[i].name);
        printf("\": %" PRId64, self->toolkits[i].score);
    }
    puts("}}");
}

static void mark(char picture[SIDE][SIDE], cell at, int symbol)
{
    if (on_board(at))
        picture[at.y][at.x] = (char)symbol;
}

static void print_board(const world *board)
{
    char picture[SIDE][SIDE];
    memset(picture, '.', sizeof picture);
    for (size_t i = 0; i < board->terrain_count; i++)
        mark(picture, board->terrain[i], '#');
    for (size_t i = 0; i < board->hole_count; i++)
        mark(picture, board->holes[i].position, '0' + board->holes[i].current_depth);
    for (size_t i = 0; i < board->agent_count; i++)
        mark(picture, board->agents[i].position, 'a');
    for (size_t i = 0; i < board->tile_count; i++)
        mark(picture, board->tiles[i].position, board->tiles[i].is_held ? 'A' : '=');
    for (int y = 0; y < SIDE; y++)
        printf("%.*s\n", SIDE, picture[y]);
    puts("# terrain   = tile   0-3 hole, by depth   a agent   A agent with a tile");
}

static void print_scores(const scoreboard *self, const world *board, double seconds)
{
    enum { PER_LINE = 8 };
    printf("\nagent:score");
    for (size_t i = 0; i < board->agent_count; i++)
        printf("%s%4zu:%-4d", i % PER_LINE ? "" : "\n", i + 1, board->agents[i].score);
    printf("\n\nscore         %" PRId64, self->score);
    for (size_t i = 0; self->toolkit_count > 1 && i < self->toolkit_count; i++) {
        printf("\n  ");
        print_name(self->toolkits[i].name);
        printf(": %" PRId64, self->toolkits[i].score);
    }
    printf("\nholes filled  %d\n", self->holes_filled);
    printf("claims lost   %" PRId64 "\n", self->claims_lost);
    printf("digest        %016" PRIx64 "\n", self->digest);
    printf("seconds       %.3f\n", seconds);
}

void scoreboard_end(scoreboard *self, const world *board, bool json)
{
    double seconds = now() - self->started;
    if (isatty(STDERR_FILENO))
        fputs("\r\033[K", stderr);
    if (self->reported_score != self->score)
        fail("the agents' scores add up to %" PRId64 ", but their federates report %" PRId64,
             self->score, self->reported_score);
    if (json) {
        print_json(self, seconds);
    } else {
        print_board(board);
        print_scores(self, board, seconds);
    }
    for (size_t i = 0; i < self->toolkit_count; i++)
        free(self->toolkits[i].name);
    free(self->toolkits);
}

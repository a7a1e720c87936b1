/* The board as the federation holds it: its names in the FOM, and reading it by range queries. */
#ifndef TILEWORLD_SHARED_H
#define TILEWORLD_SHARED_H

#include <treaty/treaty.h>

#include "world.h"

/* Where the FOM modules are. */
#ifndef MODULE_FOLDER
#define MODULE_FOLDER "."
#endif

#define COUNT(array) (sizeof(array) / sizeof *(array))

typedef struct {
    treaty_federate *federate;
    treaty_batch *batch;
    struct {
        treaty_class handle;
        treaty_attribute position;
    } terrain;
    struct {
        treaty_class handle;
        treaty_attribute position, is_held;
    } tile;
    struct {
        treaty_class handle;
        treaty_attribute position, initial_depth, current_depth, is_full, age;
    } hole;
    struct {
        treaty_class handle;
        treaty_attribute position, score;
    } agent;
    struct {
        treaty_class handle;
        treaty_parameter steps, seed;
    } start;
    struct {
        treaty_class handle;
        treaty_parameter toolkit, score, claims_lost;
    } report;
} shared_board;

/* Exits with the library's message unless the call succeeded. */
void check(treaty_status status);

/* Joins with the FOM module in the file `module`. */
void shared_join(shared_board *self, const char *module, const treaty_callbacks *callbacks);
void shared_resign(shared_board *self);

/* Reads the whole board. */
void shared_read_all(shared_board *self, world *board);

/* Sensing for many agents takes one round trip: clear the batch, ask for each one's box, run the
 * batch, and take the views, which are numbered from 0. */
void shared_ask_for_view(shared_board *self, cell centre, int reach);
void shared_take_view(shared_board *self, size_t number, world *view);

treaty_value cell_value(treaty_attribute attribute, cell at);

/* A parameter that the protocol requires. */
const treaty_value *parameter_of(const treaty_event *interaction, treaty_parameter parameter);

#endif

/* Wolves, sheep and grass on a square, which is cut into one strip for each part. */
#ifndef EXAMPLES_PREDATOR_PREY_ECOLOGY_H
#define EXAMPLES_PREDATOR_PREY_ECOLOGY_H

#include <treaty/model.h>

/* The id of the one Traffic entity, which counts the moves between parts. */
enum { TRAFFIC = 1 };

void ecology_declare(treaty_model *model);

/* Creates the grass and the first animals of this part's strip. */
void ecology_populate(treaty_model *model);

#endif

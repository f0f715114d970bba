/* Judges a point by the model's own conditions, however the model was posed to the library. */
#ifndef AMPL_VIOLATION_H
#define AMPL_VIOLATION_H

#include "model.h"

#include <stddef.h>

/* A bound (no row), a constraint (no variable), or a complementarity condition (both). */
typedef struct {
    int row, variable; /* -1 for none */
} condition;

typedef struct {
    double residual;
    condition where;
} violation;

/* The condition that x violates most. Where a row is undefined at x, that row with an infinite residual. */
violation worst_violation(const nl_model *model, const double *x);

/* A complementarity condition is read with all the bounds of its variable, as PATH reads it. Pyomo can write
 * one that names a single bound, and so fixes the sign of its row, for a variable that has a second bound of
 * its own. This finds the row that has the other sign by most. */
violation worst_sign(const nl_model *model, const double *x);

/* Such as "profit complements supply"; empty for neither a row nor a variable. */
void name_condition(const nl_model *model, condition named, char *name, size_t size);

#endif

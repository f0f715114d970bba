/* Poses a model as a box problem: lower_j <= x_j <= upper_j complementary to G_j(x), for every unknown. */
#ifndef AMPL_PAIRING_H
#define AMPL_PAIRING_H

#include "model.h"

#include <stddef.h>

typedef enum {
    PAIR_COMPLEMENT, /* G is the row that the model pairs with this variable */
    PAIR_EQUATION,   /* G is an equation's row less its right-hand side, and must be zero */
    PAIR_CONSTANT,   /* a fixed variable that no row needs: G is zero */
    PAIR_INEQUALITY, /* an added unknown that occurs nowhere else; G is a row less one end of its range */
    PAIR_BOUND       /* the same, where G is a variable less one of its bounds */
} pair_kind;

typedef struct {
    pair_kind kind;
    int source;      /* the row or the variable */
    double constant; /* what G subtracts from it */
} pair;

/* The model's variables come first, in their order. */
typedef struct {
    int count;
    pair *pairs;
    double *lower, *upper;
} box_problem;

/* What to do with the bounds of a variable that is paired with an equation. */
typedef enum {
    BOUNDS_IN_PAIRS, /* keep them, as PATH does; the equation may then fail where the variable is at one */
    BOUNDS_APART     /* give each a pair of its own: the solutions are then exactly the model's */
} bound_treatment;

/* True, with a sentence in `why`, for a model that is no square complementarity problem. */
bool pairing_refuses(const nl_model *model, char *why, size_t size);

/* For a model that is not refused. */
box_problem pairing_create(const nl_model *model, bound_treatment treatment);
void pairing_free(box_problem *box);

#endif

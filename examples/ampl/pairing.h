/* Poses a model as a box problem: lower_j <= z_j <= upper_j complementary to G_j(z), for every unknown. */
#ifndef AMPL_PAIRING_H
#define AMPL_PAIRING_H

#include "model.h"
#include "violation.h"

/* What the model's own complementarity conditions leave unpaired. */
typedef struct {
    int equations;
    int movable, fixed; /* variables */
    int paired_twice;   /* such a variable, or -1 */
} census;

census pairing_census(const nl_model *model);

/* An unknown and its G = factor (value - constant). The value is that of `row`; without a row, that of
 * `stands_for.variable`; without either, G is zero. */
typedef struct {
    int variable; /* the model's, or -1 for an added unknown that no G depends on */
    interval bounds;
    int row;
    double factor, constant;
    bool is_equation;     /* the model wants G = 0, which the pair does not enforce at a bound */
    condition stands_for; /* in the model */
    int auxiliary;        /* a variable that is no unknown because it equals G, or -1 */
} pair;

typedef struct {
    int count;
    pair *pairs;
    int *unknown_of;  /* each variable, or -1 for an auxiliary one */
    int leftover_row; /* an equation that no variable is left for, or -1 */
} box_problem;

typedef enum {
    /* As PATH poses it. A variable at a bound then excuses its equation, and nothing enforces a leftover
     * equation, so a solution may not be the model's. */
    POSE_RELAXED,
    /* Such bounds and equations get pairs of their own. The solutions are exactly the model's, but the
     * added unknowns make the Jacobian singular. */
    POSE_EXACT
} posing;

/* For a model that is not refused. */
box_problem pairing_create(const nl_model *model, posing how);
void pairing_free(box_problem *box);

#endif

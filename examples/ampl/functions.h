/* Describes a box problem to the library: G, its Jacobian, the bounds and the names. */
#ifndef AMPL_FUNCTIONS_H
#define AMPL_FUNCTIONS_H

#include "pairing.h"

#include <ncp/ncp.h>

typedef struct {
    const nl_model *model;
    box_problem box;
    double *x, *values, *entries; /* the model's variables, rows and Jacobian, at the latest evaluation */
    int undefined_row;            /* the latest one, or -1 */
} box_functions;

box_functions functions_create(const nl_model *model, posing how);
void functions_free(box_functions *functions);

/* The solver keeps the pointer to `functions`. */
ncp_status functions_attach(box_functions *functions, ncp_solver *solver);

/* The model's variables x for the unknowns z, where G has the values g. */
void functions_to_model(const box_functions *functions, const double *z, const double *g, double *x);

#endif

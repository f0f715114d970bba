/* A model in AMPL's .nl format. Only model.c sees the AMPL Solver Library (ASL), whose headers redefine
 * printf, exit and more. */
#ifndef AMPL_MODEL_H
#define AMPL_MODEL_H

#include <stdbool.h>

typedef struct {
    double lower, upper;
} interval;

typedef struct {
    interval range; /* where its value must lie; a complementarity condition with one bound fixes the sign */
    int partner;    /* the variable that the row complements, or -1 */
    int first, end; /* its entries of the Jacobian */
    bool is_linear; /* then it is `constant` plus its linear terms */
    double constant;
} model_row;

typedef struct {
    int variables, rows, nonzeros;
    int first_linear_variable; /* from here on, the variables occur in linear terms only */
    int integer_variable;      /* one that is, or -1 */
    int sos_variable;          /* a member of a special ordered set, or -1 */
    int objective;             /* one that depends on a variable, or -1 */
    double *start;
    interval *bounds;
    model_row *row;
    int *column;         /* of each entry of the Jacobian */
    double *coefficient; /* of each entry's linear term */
    struct ASL *asl;
} nl_model;

/* `stub` may end in ".nl". Fails on a file that is missing, cut short or damaged. */
nl_model model_read(const char *stub);
void model_free(nl_model *model);

/* Each returns -1, or a row that is undefined at x. */
int model_values(const nl_model *model, const double *x, double *values);
int model_jacobian(const nl_model *model, const double *x, double *entries);

/* From stub.row and stub.col; without them, AMPL's _scon[1] and _svar[1]. */
const char *model_row_name(const nl_model *model, int row);
const char *model_variable_name(const nl_model *model, int variable);
const char *model_objective_name(const nl_model *model, int objective);

/* Writes stub.sol whole, or fails and leaves none. */
void model_write_solution(const nl_model *model, const char *message, int result_code, const double *x);

#endif

/* How a solve ended, as the message and the result code that AMPL, Pyomo and JuMP read. */
#ifndef AMPL_VERDICT_H
#define AMPL_VERDICT_H

#include "common.h"
#include "violation.h"

#include <ncp/ncp.h>

/* AMPL's solve_result_num: below RESULT_FIRST_UNSOLVED the point is a solution. */
enum { RESULT_FIRST_UNSOLVED = 200, RESULT_FIRST_FAILURE = 500, RESULT_REFUSED = 520 };

typedef struct {
    ncp_status status;         /* NCP_OK only if the model's own conditions hold */
    violation worst;           /* after NCP_DOMAIN, a row that is undefined */
    double error_estimate;     /* the library's */
    condition wrong_sign;      /* see worst_sign() */
    int leftover_row;          /* an equation beyond the number of variables, or -1 */
    char cause[SENTENCE_SIZE]; /* the library's message */
    ncp_int iterations, jacobians, evaluations, factorizations;
} outcome;

typedef struct {
    int code;
    char message[4 * SENTENCE_SIZE];
} verdict;

verdict verdict_of_refusal(const char *why);
verdict verdict_of_solve(const nl_model *model, const outcome *result);

/* The same, in a form that Pyomo shows to its user. */
verdict verdict_for_pyomo(verdict plain);

#endif
